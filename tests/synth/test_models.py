import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.qc import snr, spectra
from rsfrank.synth import PAPER_MODELS, plane_waves, poststack, unmigrated


def hankel_values(data, dt, freq, nfft=256):
    """Singular values of the block Hankel matrix at one frequency, relative to the first."""
    values = np.fft.rfft(data.astype(float), nfft)[..., round(freq * dt * nfft)]
    rows = [size // 2 + 1 for size in values.shape]
    matrix = sliding_window_view(values, rows).reshape(-1, np.prod(rows))
    singular = np.linalg.svd(matrix, compute_uv=False)
    return singular / singular[0]


@pytest.mark.parametrize("name", ["bai-linear", "bai-hyperbolic"])
def test_bai_models_match_the_authors(shared, name):
    theirs = io.read(shared / "oracle" / f"{name}-clean.rsf")
    ours = PAPER_MODELS[name]()
    assert snr(ours.data, theirs.data) > 50
    assert ours.dt == theirs.axes[0].d


def test_high_frequency_model_lies_in_its_band():
    model = PAPER_MODELS["bai-highfreq"]()
    power = (spectra(model.data) ** 2).sum(axis=(0, 1))
    freqs = np.fft.rfftfreq(300, model.dt)
    assert power[(freqs > 57) & (freqs < 103)].sum() > 0.999 * power.sum()


@pytest.mark.parametrize(
    ("name", "shape"),
    [("trickett2008", (31, 31, 128)), ("quiaro", (20, 20, 200)), ("cheng", (30, 30, 250))],
)
def test_three_events_make_rank_three(name, shape):
    model = PAPER_MODELS[name]()
    values = hankel_values(model.data, model.dt, 25)
    assert model.data.shape == shape
    assert values[2] > 0.1
    assert values[3] < 1e-5


def test_trickett2015_is_flat_on_the_left_and_along_axis_3():
    data = PAPER_MODELS["trickett2015"]().data
    assert data.shape == (100, 100, 100)
    assert (data == data[0]).all()
    ranks = [(hankel_values(data[0, at : at + 15], 0.004, 40) > 0.02).sum() for at in (0, 40, 85)]
    assert ranks[0] == 1 < ranks[1] < 5 < ranks[2]


def test_vsp_first_arrival_is_the_straight_ray():
    model = PAPER_MODELS["vsp"]()
    assert model.data.shape[:2] == (205, 205)
    assert model.data[102, 102].argmax() == round(1600 / 2400 / model.dt)
    assert model.data[102, 0].argmax() == round(np.hypot(1600, 102 * 16.67) / 2400 / model.dt)


@pytest.mark.parametrize("grid", [(12,), (9, 8), (5, 6, 7), (4, 5, 4, 5)])
@pytest.mark.parametrize("nfft", [128, 200])
def test_plane_waves_have_one_rank_per_dip(grid, nfft):
    dips = np.random.default_rng(0).uniform(-1.5, 1.5, (3, len(grid)))
    values = hankel_values(plane_waves((*grid, 128), 0.004, dips), 0.004, 40, nfft)
    assert values[2] > 1e-3
    assert values[3] < 1e-6


def test_dips_are_samples_per_trace_with_axis_2_first():
    peaks = plane_waves((3, 5, 64), 0.004, [(2, -3)], [0.12]).argmax(axis=-1)
    assert peaks[1].tolist() == [26, 28, 30, 32, 34]
    assert peaks[:, 2].tolist() == [33, 30, 27]


@pytest.mark.parametrize("wrong", [{"dips": [(1, 1)]}, {"times": [1, 2]}, {"amplitudes": [1, 2]}])
def test_plane_waves_refuse_lists_that_disagree(wrong):
    with pytest.raises(InputError, match="event"):
        plane_waves((5, 64), 0.004, **{"dips": [(1,)], **wrong})


@pytest.mark.parametrize("shape", [(1, 1, 8), (1, 40, 64), (7, 3, 300)])
@pytest.mark.parametrize("model", [poststack, unmigrated])
def test_a_stack_takes_any_size(model, shape):
    cube = model(shape)
    assert cube.dtype == np.float32
    assert cube.shape == shape
    assert np.abs(cube).max() == pytest.approx(1)


def test_poststack_is_continuous_but_for_its_fault():
    line = poststack((1, 80, 128))[0, :, 54:74]
    jump = (np.diff(line, axis=0) ** 2).sum(axis=1)
    assert abs(jump.argmax() - 48) <= 2
    assert jump.max() > 5 * np.median(jump)


def test_unmigrated_is_poststack_on_the_left_and_of_higher_rank_on_the_right():
    plain, crossed = poststack((15, 90, 100)), unmigrated((15, 90, 100))
    gain = np.linalg.norm(crossed[:, :30]) / np.linalg.norm(plain[:, :30])
    assert crossed[:, :30] == pytest.approx(gain * plain[:, :30], abs=1e-6)
    assert 0.05 < np.sum((crossed / gain - plain) ** 2) / np.sum(plain**2) < 0.3
    ranks = [np.sum(hankel_values(cube[:, 70:85], 0.004, 30) > 0.1) for cube in (plain, crossed)]
    assert ranks[1] >= ranks[0] + 3

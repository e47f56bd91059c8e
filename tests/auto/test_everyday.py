"""rule=auto on what earlier processing leaves, and what it says and gives besides the traces."""

import warnings

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d
from scipy.signal import butter, sosfiltfilt

import rsfrank
from reference import snr, with_noise
from rsfrank import io
from rsfrank.synth.events import render

DT = 0.004
X, TIME = np.arange(100)[:, None], np.arange(400)


def auto(data, **options):
    return rsfrank.autorank(data, DT, dim=data.ndim, **options)


def folds(delays=0.0, space=(100,), samples=400):
    """Dense reflections with an rms of 1. Delays are in seconds."""
    rng, x = np.random.default_rng(5), np.indices(space).sum(axis=0)
    tops = np.arange(0.06, samples * DT - 0.06, 0.03)
    arrivals = [t + 0.02 * np.cos(x / 21 - t) + delays for t in tops]
    clean = render(arrivals, rng.normal(size=len(tops)), samples, DT, 22)
    return clean / clean.std()


def white(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def high_cut(data):
    return gaussian_filter1d(data, 1.2, axis=-1)


LEFT_BY_PROCESSING = {
    "a mute and then a filter": lambda x: high_cut(x * (TIME > 90 + X // 2)),
    "a quiet top": lambda x: x * np.where(TIME > 90, 1, 0.003),
    "a quiet bottom": lambda x: x * np.where(TIME < 260, 1, 0.003),
    "a quiet side": lambda x: x * np.where(X < 72, 1, 1e-5),
}


@pytest.mark.parametrize("step", LEFT_BY_PROCESSING)
def test_a_quiet_zone_does_not_switch_the_filter_off(step):
    clean, apply = folds(), LEFT_BY_PROCESSING[step]
    assert snr(auto(apply(with_noise(clean, 0))), apply(clean)) > 12


@pytest.mark.parametrize("growth", [0.5, 2, 3])
def test_high_cut_noise_that_changes_with_time(growth):
    clean, noise = folds(), high_cut(white(100, 400)) * np.linspace(1, growth, 400)
    assert snr(auto(clean + 0.55 * noise / noise.std()), clean) > 14


@pytest.mark.filterwarnings("ignore::rsfrank.DataWarning")
def test_distant_changes_to_a_record_change_little(shared):
    line = np.array(io.read(shared / "field/high-cut-stack.rsf").data[:, :300])
    middle = np.s_[400:480, 60:200]

    def removed(data, first=0):
        return np.sum((data - auto(data))[400 - first : 480 - first, middle[1]] ** 2)

    changed = (
        removed(np.vstack([line, line[:1]])),
        removed(np.hstack([line, 1e-4 * line])[300:], 300),
    )
    np.testing.assert_allclose(changed, removed(line[300:], 300), rtol=0.1)


@pytest.mark.parametrize("space", [(60,), (14, 12), (5, 6, 7), (4, 4, 5, 6)])
@pytest.mark.parametrize("missing", [0, 0.3])
def test_statics_are_kept_removed_and_reported(space, missing):
    delays = 0.003 * white(*space)
    live = np.random.default_rng(1).random(space) >= missing
    smooth, ragged = folds(0.0, space, 200), folds(delays, space, 200)
    noisy, mask = with_noise(ragged, 5), live if missing else None
    kept, shifts = auto(noisy, mask=mask, shifts=True)
    assert snr(kept[live], ragged[live]) > 13
    assert snr(auto(noisy, mask=mask, statics="remove"), smooth) > snr(ragged, smooth) + 4
    # What is smooth from trace to trace may go to the fit instead.
    assert np.corrcoef(shifts.mean(axis=-1)[live], delays[live])[0, 1] > 0.8
    assert shifts[live].std() == pytest.approx(delays[live].std(), rel=0.3)


@pytest.mark.parametrize(("db", "least"), [(10, 0.85), (0, 0.6)])
@pytest.mark.parametrize("statics", ["keep", "remove"])
def test_a_fault_keeps_its_step(db, least, statics):
    clean = folds(0.011 * (X[:, 0] >= 47))
    step, result = clean[47] - clean[46], auto(with_noise(clean, db), statics=statics)
    assert (result[47] - result[46]) @ step > least * step @ step


def test_a_narrow_channel_is_kept():
    arrival = 0.8 + 0.02 * np.cos(X[:, 0] / 21 - 0.8)
    channel = 3 * render([arrival], [abs(X[:, 0] - 40) < 2], 400, DT, 22)
    noisy = with_noise(folds(), 10)
    assert np.sum((auto(noisy + channel) - auto(noisy)) * channel) > 0.8 * np.sum(channel**2)


@pytest.mark.filterwarnings("ignore::rsfrank.DataWarning")
@pytest.mark.parametrize("gain", [0.5, 0.7, 1.3, 1.5])
def test_a_channel_with_the_wrong_gain_is_no_worse_off_than_under_drr(gain):
    even = folds()
    recorded = even * np.where(X == 50, gain, 1)
    noisy = with_noise(recorded, 5)
    rival = rsfrank.drr(noisy, DT)[50]
    assert snr(auto(noisy)[50], recorded[50]) > snr(rival, recorded[50])
    assert snr(auto(noisy, statics="remove")[50], even[50]) > snr(rival, even[50])


def test_the_traces_at_the_source_keep_their_peaks(shared):
    shot = io.read(shared / "field/land-shot-raw.rsf").data[100:180, :800]
    peaks = np.abs(auto(shot, leakcheck=False)).max(axis=1) / np.abs(shot).max(axis=1)
    np.testing.assert_allclose(peaks[38:43], 1, atol=0.1)


def test_a_filled_trace_takes_its_neighbours_offset():
    live, offset = X[:, 0] != 33, 4 * np.sin(X / 17)
    result = auto(with_noise(folds(), 10) + offset, mask=live)
    assert result[33].mean() == pytest.approx(offset[33, 0], abs=0.1)


def test_strength_is_even_up_to_one():
    noisy = with_noise(folds(), 0)
    shares = [auto(noisy, strength=each, removed=True)[1] for each in (0.25, 0.5, 0.75, 1)]
    np.testing.assert_allclose(np.divide(shares, shares[-1]), [0.25, 0.5, 0.75, 1], atol=0.1)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_no_strength_passes_every_bit(dtype):
    data = white(600, 50).astype(dtype)  # two patches
    np.testing.assert_array_equal(auto(data, strength=0), data)
    live = np.arange(600) % 7 > 0
    np.testing.assert_array_equal(auto(data, strength=0, mask=live)[live], data[live])


@pytest.mark.parametrize("rule", ["auto", "trickett"])
def test_the_share_removed_is_that_of_the_noise(rule):
    noisy = with_noise(folds(space=(600,), samples=100), 3)
    _, noise, share = auto(noisy, rule=rule, noise=True, removed=True, leakcheck=False)
    assert share == pytest.approx(np.sum(noise**2) / np.sum(noisy**2), rel=0.01)


def test_the_program_writes_shifts_in_the_time_unit_and_says_what_it_removed(shell, tmp_path):
    noisy = with_noise(folds(0.003 * white(40), (40,), 150), 5)
    io.write(tmp_path / "in.rsf", noisy, d1=4, unit1="ms")
    said = shell(
        "<in.rsf sfautorank statics=remove shifts=s.rsf removed=r.rsf verb=y >o.rsf"
    ).stderr
    out, shifts, share = auto(noisy, statics="remove", shifts=True, removed=True)
    for name, expected in (("o", out), ("s", 1000 * shifts), ("r", share)):
        np.testing.assert_allclose(io.read(tmp_path / f"{name}.rsf").data, expected, atol=1e-4)
    assert f"removed {share:.1%} of the energy" in said


@pytest.mark.parametrize("options", [{"statics": "remove"}, {"shifts": True}])
def test_another_rule_refuses_statics(options):
    with pytest.raises(rsfrank.InputError, match="use rule=auto"):
        auto(white(9, 40), rule="trickett", **options)


def heard(data, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        auto(data, **options)
    return " ".join(str(each.message) for each in caught)


def test_noise_that_is_left_in_draws_a_warning_that_says_where_and_what_to_set():
    fading = white(60, 700) * np.exp(-np.arange(700) / 60)  # It passes for the source's own.
    said = heard(fading)
    assert "incoherent noise was left in: at " in said and "Axis 2" in said and "strength=" in said
    assert "left in" not in heard(fading, strength=3)


@pytest.mark.parametrize("db", [0, 20, 100])
def test_an_ordinary_section_draws_none(db):
    assert not heard(with_noise(folds(0.002 * white(100)), db))


def test_common_mode_noise_names_its_program():
    assert "sfrrcommon" in heard(with_noise(folds(), 10) + 2 * white(1, 400))


@pytest.mark.filterwarnings("ignore::rsfrank.DataWarning")
def test_hum_on_many_traces_is_not_kept_for_being_alike():
    rng, clean = np.random.default_rng(2), folds()
    hum = (
        3
        * np.sin(2 * np.pi * 50 * DT * TIME + 6 * rng.random((100, 1)))
        * (rng.random((100, 1)) < 0.4)
    )
    assert snr(auto(with_noise(clean, 6) + hum), clean) > 15


def test_an_aliased_shot_keeps_its_steep_events():
    offsets = 0.055 * np.arange(44)
    tops = np.arange(0.2, 1.5, 0.13)
    clean = render(
        [np.hypot(t, offsets / (1.6 + t)) for t in tops], (-1) ** np.arange(len(tops)), 400, DT, 32
    )
    assert snr(auto(with_noise(clean, 10)), clean) > 13


def test_the_ringing_beside_a_filtered_mute_vouches_for_nothing():
    def processed(data):
        return sosfiltfilt(
            butter(4, [8, 50], "band", fs=1 / DT, output="sos"), data * (TIME > 30 + 2 * X)
        )

    clean = folds()
    assert snr(auto(processed(with_noise(clean, 0))), processed(clean)) > 12

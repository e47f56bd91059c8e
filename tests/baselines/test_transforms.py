import numpy as np
import pytest

from rsfrank.baselines.blending import blend, firing_times, pseudo_deblend
from rsfrank.baselines.dips import local_dips
from rsfrank.baselines.seislet import inverse_seislet, seislet, seislet_threshold
from rsfrank.baselines.threshold import fk_threshold, threshold
from rsfrank.qc import snr
from rsfrank.synth import PAPER_MODELS, Noise, plane_waves
from rsfrank.synth.events import render


def test_threshold_keeps_the_share_asked_for_and_the_phase():
    values = np.array([1, -2, 3j, -5j])
    assert threshold(values, 50, "hard").tolist() == [0, 0, 3j, -5j]
    assert threshold(values, 50) == pytest.approx([0, 0, 1j, -3j])
    assert (threshold(values, 100) == values).all()
    assert not threshold(np.zeros(4), 50).any()


@pytest.mark.parametrize(
    ("model", "pclip", "printed"),
    [("bai-linear", 10, 6.03), ("bai-linear", 20, 4.31), ("bai-hyperbolic", 20, 7.05)],
)
def test_fk_thresholding_gives_bais_figures(model, pclip, printed):
    clean = PAPER_MODELS[model]().data
    noisy = Noise(std=0.2).add(clean, 0.004)
    assert snr(fk_threshold(noisy, pclip), clean) == pytest.approx(printed, abs=0.3)


@pytest.mark.parametrize("dip", [(-2.2,), (1.3, -0.6), (0.4, 0.9, -1.1)])
@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_dips_of_a_plane_wave(dip, scale):
    data = plane_waves((7,) * len(dip) + (64,), 0.004, [dip])
    dips = local_dips(data * np.float32(scale), (8, 3, 3, 3), niter=10)
    assert dips[(slice(None), *[3] * len(dip), 32)] == pytest.approx(dip, abs=0.02)


def curved_events():
    """A section of parallel parabolas, and its dip between each trace and the next."""
    x = np.arange(64.0)
    arrivals = [0.004 * (top + 0.02 * (x - 32) ** 2) for top in (20, 45, 70, 90)]
    return render(arrivals, (1, -1, 0.7, 1), 128, 0.004, 30), 0.04 * (x - 31.5)


def test_dips_follow_curved_events():
    data, expected = curved_events()
    assert local_dips(data, (15, 3))[0, 4:-4, 60] == pytest.approx(expected[4:-4], abs=0.05)


@pytest.mark.parametrize("grid", [(1,), (2,), (3,), (13,), (16,), (6, 1), (7, 10), (3, 4, 5)])
def test_seislet_is_invertible_whatever_the_dips(grid):
    random = np.random.default_rng(0)
    data = random.standard_normal((*grid, 30))
    dips = random.uniform(-2, 2, (len(grid), *data.shape)).astype(np.float32)
    assert snr(inverse_seislet(seislet(data, dips), dips), data) > 100


def test_seislet_without_dips_is_the_5_3_wavelet():
    data = np.random.default_rng(0).standard_normal((33, 4))
    detail = (data[1::2] - (data[:-1:2] + data[2::2]) / 2) / np.sqrt(2)
    np.testing.assert_allclose(seislet(data, np.zeros((1, 33, 4)))[1::2], detail, atol=1e-5)


def test_a_plane_wave_collapses_into_one_trace():
    data = plane_waves((12, 21, 128), 0.004, [(1.3, -0.6)])
    dips = np.stack([np.full_like(data, 1.3), np.full_like(data, -0.6)])
    power = (seislet(data, dips) ** 2).sum(axis=-1)
    assert power[0, 0] > 0.999 * power.sum()


def test_estimated_dips_make_seislet_thresholding_better():
    clean, _ = curved_events()
    noisy = Noise(snr=0).add(clean, 0.004)
    dips = local_dips(noisy, (20, 8))
    following, flat = (snr(seislet_threshold(noisy, p, 10), clean) for p in (dips, 0 * dips))
    assert following > max(flat + 2, 6)


def test_blending_sums_overlapping_shots():
    times = np.array([0, 2])
    record = blend(np.array([[1.0, 2, 3], [10, 20, 30]]), times)
    assert record.tolist() == [1, 2, 13, 20, 30]
    assert pseudo_deblend(record, times, 3).tolist() == [[1, 2, 13], [13, 20, 30]]


def test_pseudo_deblending_is_the_adjoint():
    random = np.random.default_rng(0)
    times = firing_times(12, 50)
    gather, record = random.standard_normal((12, 50)), random.standard_normal(times[-1] + 50)
    expected = np.vdot(gather, pseudo_deblend(record, times, 50))
    assert blend(gather, times) @ record == pytest.approx(expected)


def test_waits_are_uniform_about_the_delay():
    waits = np.diff(firing_times(20000, 1000, delay=0.7, jitter=0.5))
    assert np.percentile(waits, [0, 25, 50, 100]) == pytest.approx([350, 525, 700, 1050], abs=8)

"""agc= balances amplitudes for the filter, and gives them back."""

import numpy as np
import pytest

import rsfrank
from reference import planes, relative_error, snr, with_noise
from rsfrank.engine.filtering import frequency
from rsfrank.engine.filtering.gain import envelope
from rsfrank.synth import plane_waves

DT = 0.004
FIVE = ["mssa", "drr", "odrr", "autorank", "rpca"]


def ungained(space):
    """Parallel events, and a decay of 40 dB in time and 30 dB along each spatial axis.

    Events that interfere would change the envelope from trace to trace, which no gap can show.
    """
    clean = np.tile(planes(space, 1, samples=32), 8)
    decay = np.logspace(0, -2, clean.shape[-1])
    for axis, traces in enumerate(space):
        decay = decay * np.logspace(0, -1.5, traces).reshape(-1, *[1] * (len(space) - axis))
    return clean, decay.astype(np.float32)


class Unchanged(rsfrank.Method):
    def __call__(self, slices, solver):
        return rsfrank.Filtered(slices, np.ones((*slices.shape[:2], 1)))


def test_the_envelope_is_the_mean_magnitude_of_live_samples_under_a_triangle():
    trace = np.random.default_rng(0).uniform(1, 2, 90) * (-1) ** np.arange(90)
    trace[:20] = trace[50:56] = 0
    triangle = np.maximum(21 - np.abs(np.subtract.outer(np.arange(90), np.arange(90))), 0)
    expected = triangle @ np.abs(trace) / (triangle @ (trace != 0))
    assert envelope(trace, 20) == pytest.approx(expected)


def test_a_filter_that_passes_everything_returns_its_input():
    clean, decay = ungained((50,))
    data = with_noise(clean, 0) * decay
    data[:, :30] = data[7] = data[9, 100:200] = 0
    data[3, 150] = 10 * data[3, 140:160].max()
    found = rsfrank.denoise(data, DT, method=Unchanged(), agc=0.1, solver="dense", niter=1)
    np.testing.assert_allclose(found, data, rtol=1e-5)


@pytest.mark.parametrize("name", FIVE)
@pytest.mark.parametrize("space", [(40,), (12, 12)])
def test_the_gain_of_a_trace_does_not_matter(name, space):
    data, run = with_noise(planes(space, 2, 128), 5), getattr(rsfrank, name)
    gains = np.float32(2.0) ** np.random.default_rng(0).integers(-20, 20, (*space, 1))
    gains = gains.astype(np.float32)
    found, removed = run(data * gains, DT, agc=0.2, noise=True)
    np.testing.assert_array_equal(found / gains, run(data, DT, agc=0.2))
    assert relative_error((found + removed) / gains, data) < 1e-6


def test_agc_saves_the_weak_parts_of_an_ungained_record():
    clean, decay = ungained((60,))
    decay = decay * np.random.default_rng(0).uniform(0.5, 2, (60, 1))
    data = with_noise(clean, 5) * decay
    with_gain = snr(rsfrank.drr(data, DT, rank=1, agc=0.2) / decay, clean)
    assert with_gain > 12
    assert with_gain > snr(rsfrank.drr(data, DT, rank=1) / decay, clean) + 5


@pytest.mark.parametrize("name", FIVE)
@pytest.mark.parametrize("space", [(60,), (14, 14)])
def test_filled_traces_get_their_neighbours_amplitude(name, space):
    clean, decay = ungained(space)
    live = np.random.default_rng(0).random(space) > 0.2
    data = with_noise(clean, 25) * decay
    options = {"rank": 1} if name in FIVE[:3] else {}
    run = getattr(rsfrank, name)
    found = run(data * live[..., None], DT, mask=live, keep=True, agc=0.2, **options)
    np.testing.assert_array_equal(found[live], data[live])
    assert snr((found / decay)[~live], clean[~live]) > 15


def test_long_gaps_within_traces_get_their_neighbours_amplitude():
    clean, decay = ungained((40,))
    mask = np.ones(clean.shape, bool)
    mask[5:35:6, 40:220] = False
    found = rsfrank.mssa(clean * decay * mask, DT, rank=1, mask=mask, keep=True, agc=0.15)
    assert snr((found / decay)[~mask], clean[~mask]) > 15


def test_a_gap_with_no_recorded_trace_on_its_lines_is_reached():
    live = np.ones((5, 5, 1), bool)
    live[2] = live[:, 2] = False
    assert envelope(np.full((5, 5, 40), 3.0) * live, 10, live) == pytest.approx(3)


@pytest.mark.parametrize("name", FIVE)
def test_mutes_and_dead_traces_stay_zero_and_do_not_bend_the_gain(name):
    clean, decay = ungained((40,))
    data = with_noise(clean, 15) * decay
    data[:, :50] = data[[5, 20]] = 0
    found = getattr(rsfrank, name)(data, DT, agc=0.2)
    assert not found[data == 0].any()
    assert snr((found / decay)[data != 0], clean[data != 0]) > 12


@pytest.mark.parametrize("size", [1e3, 1e30])
def test_a_spike_casts_no_shadow(size):
    data = with_noise(planes((4,), samples=256), 5)
    spiked = data.copy()
    spiked[1, 100], spiked[2, 0], spiked[3, 50:52] = size, -size, size
    assert envelope(spiked, 100) == pytest.approx(envelope(data, 100), rel=0.25)


def test_noise_free_events_in_silence_and_empty_data_are_safe():
    clean = plane_waves((40, 500), DT, [(1,), (-0.5,)])
    assert snr(rsfrank.drr(clean, DT, agc=0.5), clean) > 20
    live = np.arange(40) > 5
    assert not rsfrank.drr(0 * clean, DT, agc=0.5, mask=live).any()


@pytest.mark.parametrize("masked", [False, True])
def test_blocks_and_threads_do_not_change_the_result(monkeypatch, masked):
    clean, decay = ungained((70,))
    data = with_noise(clean, 10) * decay
    mask = np.random.default_rng(1).random(70) > 0.4 if masked else None
    options = {"rank": 1, "w2": 12, "agc": 0.2, "mask": mask, "niter": 3}
    expected = rsfrank.drr(data, DT, threads=1, **options)
    np.testing.assert_array_equal(rsfrank.drr(data, DT, threads=2, **options), expected)
    monkeypatch.setattr(frequency, "BLOCK_TILES", 2)
    assert relative_error(rsfrank.drr(data, DT, **options) / decay, expected / decay) < 1e-4


def test_a_program_takes_agc_and_refuses_too_short_a_window(shell, tmp_path):
    clean, decay = ungained((30,))
    rsfrank.io.write(tmp_path / "in.rsf", clean * decay, d1=DT)
    shell("< in.rsf sfdrr agc=0.2 > out.rsf")
    expected = rsfrank.drr(clean * decay, DT, agc=0.2)
    np.testing.assert_array_equal(rsfrank.io.read(tmp_path / "out.rsf").data, expected)
    refused = shell("< in.rsf sfdrr agc=0.004", check=False)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "such as agc=0.5" in refused.stderr

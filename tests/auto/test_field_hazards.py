"""rule=auto on what recorded data hold: erratic noise, offsets, statics and steep decay."""

import itertools
import warnings

import numpy as np
import pytest
from scipy.ndimage import uniform_filter

import rsfrank
from reference import snr, with_noise
from rsfrank.synth import poststack
from rsfrank.synth.events import render
from rsfrank.synth.noise import field_noise

DT = 0.004
SHAPES = {"line": (56,), "cube": (18, 20)}
line_and_cube = pytest.mark.parametrize("space", SHAPES.values(), ids=SHAPES)


def auto(data, **options):
    return rsfrank.autorank(data, DT, **options)


def reflections(offsets, count=8, shifts=0.0, seed=0, samples=300):
    """Hyperbolas under a velocity that rises with time. Offsets are in km, shifts in seconds."""
    rng = np.random.default_rng(seed)
    times = np.sort(rng.uniform(0.08, samples * DT - 0.1, count))
    arrivals = [np.hypot(t0, offsets / (1.7 + 1.2 * t0)) + shifts for t0 in times]
    amplitudes = rng.uniform(0.5, 1, count) * rng.choice([-1, 1], count)
    return render(arrivals, amplitudes, samples, DT, 28)


def spread(space):
    return 0.15 + 0.012 * np.sqrt(np.sum(np.indices(space) ** 2, axis=0))


@pytest.fixture
def gather(space):
    """A clean gather, the same in white noise, and the SNR that the filter reaches there."""
    clean = reflections(spread(space))
    noisy = with_noise(clean, 5).astype(np.float32)
    reached = snr(auto(noisy), clean)
    assert reached > 17
    return clean, noisy, reached


@line_and_cube
@pytest.mark.parametrize("size", [10, 30, 3000, 1e6, 1e30])
def test_spikes_cost_almost_nothing_and_the_large_ones_are_counted(gather, size):
    clean, noisy, reached = gather
    noisy.flat[[3 * 300 + 70, 17 * 300 + 150, 40 * 300 + 222]] = size, -size, size
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert snr(auto(noisy), clean) > reached - 0.5
    assert [str(each.message).startswith("3 ") for each in caught] == [True] * (size > 100)


@line_and_cube
@pytest.mark.filterwarnings("ignore:.*corrupt")
@pytest.mark.parametrize("size", [5, 1000])
@pytest.mark.parametrize("where", [0, 9])
def test_hum_on_one_trace_or_along_one_line(gather, size, where):
    clean, noisy, reached = gather
    noisy[where] += size * np.sin(2 * np.pi * 50 * DT * np.arange(300))
    others = np.arange(len(clean)) != where
    filtered = auto(noisy)
    assert snr(filtered[others], clean[others]) > reached - 1.5
    assert snr(filtered[where], clean[where]) > 3


@line_and_cube
def test_a_common_offset_is_kept_and_changes_nothing_else(gather):
    _, noisy, _ = gather
    shifted = auto(noisy + np.float32(32768)) - np.float32(32768)
    assert abs(shifted.mean()) < 0.02
    assert snr(shifted - shifted.mean(), auto(noisy)) > 25


@line_and_cube
@pytest.mark.parametrize("size", [0.1, 2, 500])
def test_a_different_offset_on_each_trace_is_removed(gather, space, size):
    clean, noisy, reached = gather
    offsets = size * np.random.default_rng(1).standard_normal((*space, 1))
    assert snr(auto(noisy + offsets), clean) > reached - 1.5


def test_a_smooth_trend_of_offsets_is_signal():
    clean = reflections(spread((56,))) + np.linspace(-3, 5, 56)[:, None]
    noise = 0.1 * np.random.default_rng(0).standard_normal(clean.shape)
    assert np.std(auto(clean + noise) - clean) < 0.04


@pytest.mark.parametrize("count", [8, 60])
@pytest.mark.parametrize("kind", ["statics", "uneven offsets", "statics in a cube"])
@pytest.mark.parametrize("seed", range(3))
def test_irregular_gathers_come_out_no_worse_than_they_went_in(kind, count, seed):
    rng = np.random.default_rng(seed)
    space = (12, 12) if "cube" in kind else (24,)
    if "statics" in kind:
        clean = reflections(spread(space), count, rng.normal(0, 0.004, space), seed)
    else:
        clean = reflections(np.sort(rng.uniform(0.1, 1.3, space)), count, seed=seed)
    assert snr(auto(with_noise(clean, 20)), clean) > 20


@pytest.mark.parametrize("source", [-1.5, 27.0, 27.5], ids=["end on", "on a trace", "between"])
def test_an_ungained_shot_keeps_its_near_offsets(source):
    distance = np.hypot(np.arange(56) - source, 0.7)
    decay = 1 / np.outer(distance, 0.08 + np.arange(300) * DT) ** 1.3
    clean = reflections(0.02 * distance) * decay
    noisy = clean + 0.1 * decay.min() * np.random.default_rng(0).standard_normal(clean.shape)
    filtered = auto(noisy)
    assert snr(filtered, clean) > 40
    assert snr(filtered / decay, clean / decay) > snr(noisy / decay, clean / decay)


@pytest.mark.parametrize("db", [20, 40, 60])
@pytest.mark.parametrize("seed", range(3))
def test_a_fault_is_kept_under_steep_decay(db, seed):
    decay = np.outer(np.linspace(1, 12, 64), np.linspace(1, 8, 250)) ** -1.5
    clean = poststack((1, 64, 250), seed=seed)[0] * decay
    # A steady misfit 25 dB under the signal cannot be told from noise that has the signal's band,
    # so the error goes no lower than about 0.2 %.
    assert snr(auto(with_noise(clean, db)), clean) > min(db, 50)


def test_a_loud_incoherent_zone_of_a_raw_shot_is_not_left_blank():
    rng = np.random.default_rng(0)
    distance = np.hypot(np.arange(120) - 60, 2)
    decay = 1 / np.outer(distance, 0.08 + np.arange(300) * DT) ** 1.5
    scattered = uniform_filter(rng.standard_normal(decay.shape), (1, 3))
    shot = decay * (reflections(0.01 * distance, 30) + 30 * scattered * (distance < 12)[:, None])
    assert np.std((auto(shot) / decay)[52:68]) > 0.4 * np.std((shot / decay)[52:68])


@line_and_cube
@pytest.mark.filterwarnings("ignore:signal was removed")
def test_noise_that_neighbours_share(space):
    clean = reflections(spread(space))
    noise = uniform_filter(np.random.default_rng(0).standard_normal(clean.shape), 3)
    assert snr(auto(clean + noise * clean.std() / noise.std()), clean) > 6


@line_and_cube
@pytest.mark.filterwarnings("ignore:.*corrupt")
@pytest.mark.parametrize("seed", range(2))
def test_field_like_noise_against_a_tuned_robust_filter(space, seed):
    clean = poststack((*(1, *space)[-2:], 200), seed=seed).reshape(*space, 200)
    noisy = clean + clean.std() * field_noise(clean.shape, DT, seed)
    tuned = max(
        snr(rsfrank.odrr(noisy, DT, rank=rank, w1=w1, robust=True), clean)
        for rank, w1 in itertools.product((2, 4, 6), (32, 64))
    )
    filtered = auto(noisy)
    assert snr(filtered, clean) > tuned
    np.testing.assert_array_equal(auto(noisy, robust=True), filtered)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", ["white", "field-like", "migrated"])
def test_strength_is_monotonic(kind):
    clean = poststack((1, 70, 200))[0]
    white = np.random.default_rng(0).standard_normal(clean.shape)
    noise = {
        "white": white,
        "field-like": field_noise(clean.shape, DT, 0),
        "migrated": uniform_filter(white, (5, 3)),
    }[kind]
    noisy = clean + 0.5 * clean.std() * noise / noise.std()
    strengths = (0, 0.25, 0.5, 0.8, 1, 1.25, 2, 4)
    removed = np.array([np.std(noisy - auto(noisy, strength=each)) for each in strengths])
    assert removed[0] < 0.01 * noisy.std()
    assert np.all(np.diff(removed) > 0)


@pytest.mark.parametrize("strength", [-1, np.nan, 1e9, "2"])
def test_a_bad_strength_is_refused(strength):
    with pytest.raises(rsfrank.InputError, match="strength"):
        auto(np.ones((9, 40)), strength=strength)


def test_strength_under_another_rule_is_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="strength= is ignored"):
        auto(reflections(spread((12,))), rule="trickett", strength=2)


@pytest.mark.parametrize("traces", [16, 24, 40, 64])
@pytest.mark.parametrize("seed", [0, 3])
def test_a_clean_faulted_line_comes_back_however_narrow(traces, seed):
    clean = poststack((1, traces, 128), seed=seed)[0]
    assert snr(auto(clean), clean) > 35


@pytest.mark.parametrize("seed", range(2))
def test_widespread_noise_that_stays_under_the_signal_is_not_taken_for_a_fault(seed):
    rng = np.random.default_rng(seed)
    clean = reflections(0.2 * spread((120,)), 80, seed=seed, samples=400)
    bursts = uniform_filter(rng.standard_normal(clean.shape), (7, 101), mode="wrap") > 0
    spikes = np.fft.rfft(bursts * rng.standard_normal(clean.shape))
    noise = np.fft.irfft(spikes * np.abs(np.fft.rfft(clean)).mean(axis=0))
    assert snr(auto(clean + 0.4 * clean.std() * noise / noise.std()), clean) > 18

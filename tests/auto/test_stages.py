"""Each stage of rule=auto on its own, against an answer that is known."""

import itertools

import numpy as np
import pytest
from scipy.ndimage import grey_opening, uniform_filter1d
from scipy.optimize import nnls

from reference import snr
from rsfrank.auto import cells, evidence, misfit, noise, patch
from rsfrank.auto.conditioning import trace_offsets
from rsfrank.auto.estimate import Weighted, best_estimate, wiener
from rsfrank.auto.frame import Frames
from rsfrank.auto.loop import fit_coherent
from rsfrank.auto.prediction import unpredicted
from rsfrank.auto.shrinkage import noise_edge, shrink
from rsfrank.auto.statics import Trims
from rsfrank.auto.sure import Sure, least_risk
from rsfrank.auto.tuning import TUNING
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.settings import Settings
from rsfrank.synth.events import render

DT = 0.004
X = np.arange(64)


def frames_for(shape, solver="auto"):
    settings = Settings(dim=len(shape), solver=solver)
    return Frames.of(shape, Grid.of(shape, DT, settings), settings, "c" * (len(shape) - 1), TUNING)


def white(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape, np.float32)


def layers(delays=0.0, samples=300, count=30):
    """Gently dipping layers with an rms of 1. Delays are in seconds."""
    rng = np.random.default_rng(1)
    tops = np.linspace(0.05, samples * DT - 0.08, count)
    clean = render([t + 4e-4 * X + delays for t in tops], rng.normal(size=count), samples, DT, 25)
    return (clean / clean.std()).astype(np.float32)


def fitted(data):
    frame = frames_for(data.shape).fit
    return fit_coherent(data, np.ones(data.shape, bool), frame, TUNING), frame


def test_the_table_holds_forty_numbers_at_most():
    assert sum(np.size(value) for value in TUNING) <= 40


def test_a_ramp_is_exactly_off_and_on_at_its_ends():
    found = cells.ramp(np.array([0, 2, 4, 8, 1e30], np.float32), 4)
    np.testing.assert_allclose(found, [0, 0, 0.5, 1, 1], atol=1e-6)


def test_the_scatter_of_smoothed_noise_is_the_stated_constant():
    data = white(60, 2000)
    level = np.log(cells.local_power(frames_for(data.shape).fit.stft(data)))
    assert level[..., 2:-2].var() == pytest.approx(cells.LOG_SCATTER, rel=0.1)


def test_shrinkage_follows_its_equation():
    data = (layers() + white(64, 300))[:20, :40]
    frame = frames_for(data.shape, "dense").fit
    spectra, embedding = frame.stft(data), frame.solver.embedding
    found, ranks = shrink(spectra, np.ones((1, *spectra.shape[1:]), np.float32), frame, TUNING)
    u, s, v = np.linalg.svd(embedding.matrices(spectra[:, 0].T.copy()), full_matrices=False)
    edge = TUNING.margin * noise_edge(embedding, frame.solver.backend)
    kept = s * np.maximum(1 - (edge / s) ** TUNING.damping, 0)
    np.testing.assert_allclose(found[:, 0].T, embedding.average(u * kept[:, None] @ v), atol=1e-4)
    np.testing.assert_array_equal(ranks[0, 0], np.count_nonzero(kept, axis=1))
    assert ranks.any()


def test_the_loop_measures_the_noise_by_position():
    deviation = np.linspace(0.3, 0.9, 64, dtype=np.float32)
    fit, _ = fitted(layers() + deviation[:, None] * white(64, 300))
    np.testing.assert_allclose(np.sqrt(fit.variance.mean(axis=(1, 2))), deviation, rtol=0.15)


def test_weights_shun_a_burst_but_not_a_zone_beside_silence():
    variance, coverage = np.ones((120, 3, 4), np.float32), np.ones((120, 3, 1), np.float32)
    variance[:40], variance[90] = 1e-12, 100
    weights = noise.cell_weights(variance, coverage, TUNING)
    assert weights[90].max() < 0.03
    assert np.delete(weights, 90, axis=0).min() > 0.25


@pytest.mark.parametrize(("mixed_over", "least", "most"), [(1, 0.99, 1.05), (3, 2, 4.01)])
def test_noise_is_taken_to_be_shared_only_if_it_is(mixed_over, least, most):
    fit, _ = fitted(layers() + 2 * uniform_filter1d(white(64, 300), mixed_over, axis=0))
    assert least < np.median(fit.shared) < most


def test_the_loop_finds_delays_and_gains():
    delays, gains = 0.003 * white(64), 1 + 0.2 * white(64, seed=1)
    fit, _ = fitted(layers(delays) * gains[:, None] + 0.3 * white(64, 300))
    for found, true in zip(fit.trims, (delays / DT, np.log(gains)), strict=True):
        # What is smooth along the line may go to the fit instead.
        error = np.diff(found.mean(axis=(1, 2)) - true)
        assert error.std() < 0.3 * np.diff(true).std()


def test_noise_alone_earns_no_trims():
    fit, _ = fitted(layers() + white(64, 300))
    assert max(each.std() for each in fit.trims) < 0.03


def test_a_step_is_structure_and_jitter_is_not():
    step = 3.0 * (X >= 30)
    delay = (step + 0.4 * white(64)).astype(np.float32)[:, None, None]
    kept = Trims(delay, 0 * delay).structure(np.ones_like(delay), TUNING).delay.ravel()
    assert np.std(kept - step) < 0.2
    assert kept[30] - kept[29] == pytest.approx(3, abs=0.5)


def test_a_neighbour_predicts_signal_at_any_delay_and_gain_but_not_noise():
    stft = frames_for((64, 300)).fit.stft
    ragged = layers(0.008 * white(64)) * np.exp(white(64, 1, seed=1))
    for data, least, most in ((ragged, 0, 0.03), (white(64, 300), 0.7, 1)):
        left, _ = unpredicted(data, stft(data), stft)
        assert least <= left.sum() / cells.local_power(stft(data)).sum() < most


def test_the_steady_floor_is_an_opening():
    variance = np.exp(3 * white(3, 40, 6))
    steady, flat = evidence.noise_floors(variance, np.ones((3, 40, 1)), TUNING)
    opened = grey_opening(variance, (1, 2 * TUNING.span + 1, 1), mode="nearest")
    np.testing.assert_allclose(steady, np.minimum(TUNING.slack * opened, variance), rtol=1e-6)
    assert (flat <= steady).all()


def test_a_steady_fall_dies_away_and_a_cliff_or_a_burst_does_not():
    at = np.arange(40)

    def belief(level):
        return evidence.dies_away(np.tile(level.astype("f4")[:, None], (30, 1, 4)), TUNING)

    assert belief(np.exp(-0.4 * at))[:, :10].min() == 1
    for level in (np.where(at < 20, 1, 1e-8), 1 + 1e4 * (abs(at - 12) < 2), np.exp(0.4 * at)):
        assert belief(level).max() < 1e-6


@pytest.mark.parametrize(("signs", "expected"), [((1, 1, 1), 1), ((1, -1, 1), 0), ((0, 2, 0), 0)])
def test_three_traces_that_agree_are_a_channel(signs, expected):
    data = layers() + 0.3 * white(64, 300)
    data[30:33] += 3 * render([0.6 + 4e-4 * X[30:33]], [np.array(signs)], 300, DT, 25)
    fit, _ = fitted(data)
    steady, _ = evidence.noise_floors(fit.variance, fit.coverage, TUNING)
    assert evidence.shared_by_three(fit, steady, TUNING)[31].max() == pytest.approx(
        expected, abs=0.1
    )


def test_misfit_is_signal_on_uneven_offsets_and_not_in_even_noise():
    moveout = np.cumsum(0.012 * np.random.default_rng(0).random(64)) - 0.2
    uneven = render([0.3 + t + moveout * t for t in np.arange(0, 0.8, 0.05)], [1] * 16, 300, DT, 25)
    for data, least, most in ((uneven, 0.9, 1), (layers() + white(64, 300), 0, 0.02)):
        fit, frame = fitted(data := data.astype(np.float32))
        share = misfit.signal_share(data, fit, frame.stft, TUNING)
        assert least <= np.average(share, weights=fit.variance) <= most


def test_the_least_risk_is_scipys_answer():
    roots, targets = 30 * white(20, 6, 4).astype(float), white(20, 4, seed=1).astype(float)
    gram = roots.transpose(0, 2, 1) @ roots
    penalised = np.linalg.cholesky(gram + np.eye(4) - 1 / 4)
    expected = [
        nnls(r.T, np.linalg.solve(r, t))[0] for r, t in zip(penalised, targets, strict=True)
    ]
    np.testing.assert_allclose(least_risk(gram, targets), expected, atol=1e-6)


def test_sure_finds_wieners_gain_in_each_place_without_the_answer():
    stft = frames_for((400, 400)).fit.stft
    deviation = np.where(np.arange(400) < 200, 2, 0.5).astype(np.float32)[:, None]
    data = deviation * white(400, 400) + white(400, 400, seed=1)
    sure = Sure(data, white(400, 400, seed=2), np.ones(1, "f4"), stft, [50, 20, 20])
    (result,), _ = sure.blend([sure.inputs])
    for rows, gain in ((slice(100), 0.8), (slice(300, 400), 0.2)):
        assert np.sum((result * data)[rows]) / np.sum(data[rows] ** 2) == pytest.approx(
            gain, abs=0.03
        )


def test_chance_earns_no_weight():
    stft = frames_for((40, 80)).fit.stft
    unrelated = [0.1 * white(40, 80, seed=seed) for seed in range(2, 42)]
    sure = Sure(white(40, 80), white(40, 80, seed=1), np.ones(1, "f4"), stft, [40, 9, 99])
    weights = [sure.blend([(each, each)])[1][0] for each in unrelated]
    assert np.mean(np.array(weights) > 0) < 0.35  # and not a half


def test_the_wiener_filter_halves_a_wave_whose_pilot_equals_the_noise():
    flat = np.tile(white(1, 40), (16, 1))
    frame = frames_for(flat.shape).fit
    level = 16 * cells.power(frame.stft(flat))[:1]
    np.testing.assert_allclose(wiener(flat, flat, level, frame), flat / 2, atol=1e-4)


def test_the_blend_beats_each_tile_size_and_the_gate_clears_the_gaps():
    clean, added = layers(count=3), white(64, 300)
    frames = frames_for(clean.shape)
    ones = np.ones(frames.fit.stft(clean).shape, np.float32)

    def score(frames, **changes):
        weighted = Weighted(clean + added, added, ones, ones[..., :1])
        return snr(best_estimate(weighted, frames, TUNING._replace(**changes)).data, clean)

    blended = score(frames)
    assert blended > score(frames, gate=0) + 0.5
    assert blended > max(score(frames._replace(final=[each])) for each in frames.final) - 0.1


def test_a_gap_takes_its_share_of_mwni(monkeypatch):
    live = (X % 3 > 0)[:, None]
    clean = layers()
    monkeypatch.setattr(patch, "fill_gaps", lambda data, *_: clean / np.abs(clean * live).max())

    def score(share):
        options = patch.Options(tuning=TUNING._replace(gap_fill=share, gap_passes=1))
        result = patch.denoise_patch(clean * live, live, frames_for(clean.shape), options)
        return snr(result.data[::3], clean[::3])

    scores = [score(share) for share in (1e-3, TUNING.gap_fill, 1)]
    assert all(a < b for a, b in itertools.pairwise(scores))


def test_an_offset_is_read_where_the_trace_is_quiet():
    data = 0.01 * white(30, 400) + 0.5
    data[:, 20:40] += 100 * np.abs(white(30, 1, seed=1))
    offsets, kept = trace_offsets(data, np.ones(data.shape, bool), TUNING)
    np.testing.assert_allclose([offsets, kept], 0.5, atol=0.003)


def test_hum_is_narrowband_and_a_wavelet_is_not():
    stft = frames_for((64, 300)).fit.stft
    hum = np.sin(2 * np.pi * 50 * DT * np.arange(300) + 6 * white(64, 1))
    assert evidence.is_broadband(stft(hum), TUNING).max() < 0.1
    assert evidence.is_broadband(stft(layers()), TUNING).mean() > 0.8

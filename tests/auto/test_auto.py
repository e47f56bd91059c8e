"""rule=auto. benchmarks/quality.py compares it with a far wider search."""

import itertools

import numpy as np
import pytest
from scipy.ndimage import median_filter

import rsfrank
from reference import planes, relative_error, snr, with_noise
from rsfrank.auto import loop, survey
from rsfrank.auto.frame import Frame, smoothed
from rsfrank.auto.risk import Risk
from rsfrank.auto.scales import Scales
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.local.smoothing import running_median
from rsfrank.synth import PAPER_MODELS, Noise, plane_waves, poststack
from rsfrank.synth.events import render

DT = 0.004
MODELS = {
    "faulted line": lambda: poststack((1, 90, 160))[0],
    "narrow faulted line": lambda: poststack((1, 40, 128), seed=2)[0],
    "faulted cube": lambda: poststack((20, 24, 96)),
    "planes": lambda: planes((20, 18), samples=96),
    "5-D planes": lambda: planes((5, 5, 6, 6)),
}
each_model = pytest.mark.parametrize("model", MODELS)


def auto(data, dt=DT, **options):
    return rsfrank.autorank(data, dt, dim=data.ndim, **options)


def mean_snr(clean, dt, **noise):
    return np.mean([snr(auto(Noise(seed=s, **noise).add(clean, dt), dt), clean) for s in (1, 2, 3)])


@pytest.mark.parametrize(("name", "least"), [("bai-linear", 15.0), ("bai-hyperbolic", 16.0)])
def test_bais_models(name, least):
    model = PAPER_MODELS[name]()
    assert mean_snr(model.data, model.dt, std=0.2) >= least


def test_the_f3_crop(shared):
    crop = rsfrank.io.read(shared / "field/f3-cube.rsf").data[32:72, 32:72, 32:160]
    assert mean_snr(crop, DT, snr=0) >= 12.5


@each_model
@pytest.mark.parametrize("db", [-10, 20])
def test_it_matches_the_best_of_several_fixed_ranks(model, db):
    clean = MODELS[model]()
    noisy = with_noise(clean, db)
    fixed = (
        rsfrank.odrr(noisy, DT, rank=rank, dim=clean.ndim, w1=w1)
        for rank, w1 in itertools.product((2, 4, 8), (32, 0))
    )
    found = snr(auto(noisy), clean)
    assert found > db
    assert found > max(snr(each, clean) for each in fixed) - 0.3


@each_model
def test_clean_data_come_back_and_pure_noise_does_not(model):
    clean = MODELS[model]()
    assert snr(auto(clean), clean) >= 35
    for kind in ({}, {"band": (5, 10, 50, 70)}, {"ramp": (0.5, 2)}):
        noise = Noise(std=1, **kind).add(0 * clean, DT)
        assert np.sum(auto(noise) ** 2) <= 0.01 * np.sum(noise**2)


STRIPE, EDGES = {"ramp": (1, 1, 1, 6, 1, 1, 1)}, {"ramp": (4, 1, 1, 4)}
BURST = {"ramp": (1, 1, 1, 5, 1, 1, 1), "rampaxis": 1}


@pytest.mark.parametrize("model", ["faulted line", "faulted cube", "5-D planes"])
@pytest.mark.parametrize("where", [STRIPE, EDGES, BURST], ids=["stripe", "edges", "burst"])
def test_noise_that_lies_on_few_traces_or_samples(model, where):
    clean = MODELS[model]()
    noisy = Noise(snr=0, **where).add(clean, DT)
    fixed = max(snr(rsfrank.odrr(noisy, DT, rank=r, dim=clean.ndim), clean) for r in (2, 4, 8))
    assert snr(auto(noisy), clean) > fixed - 0.3
    assert np.sum(auto(noisy - clean) ** 2) <= 0.01 * np.sum((noisy - clean) ** 2)


@pytest.mark.parametrize("dips", [np.linspace(-3, 3, 7), (6, -4.5, 2.5)], ids=["fan", "aliased"])
def test_events_that_fill_the_wavenumbers_are_not_taken_for_noise(dips):
    clean = plane_waves((40, 320), DT, [(dip,) for dip in dips], [0.64] * len(dips))
    assert snr(auto(clean), clean) >= 35
    assert snr(auto(with_noise(clean, 15)), clean) > 18


@pytest.mark.parametrize("traces", [24, 70])
@pytest.mark.parametrize("db", [30, 60, 100])
def test_many_events_that_cross_at_one_point_are_kept_in_faint_noise(traces, db):
    clean = plane_waves((traces, 320), DT, np.linspace(-3, 3, 7)[:, None].tolist(), [0.64] * 7)
    assert snr(auto(with_noise(clean, db)), clean) > min(db, 45)


def test_an_event_on_a_few_traces_of_a_quiet_patch_is_not_taken_for_corruption():
    arrival = np.linspace(0.2, 0.3, 120)
    clean = render([arrival], [np.exp(-np.arange(120) / 0.8)], 128, DT, 30)
    assert snr(auto(clean), clean) >= 35


def test_gaps_in_clean_data_are_not_taken_for_signal():
    clean, live = planes((20, 24), samples=96), np.random.default_rng(0).random((20, 24)) > 0.3
    noisy = with_noise(clean, 20)
    assert snr(auto(noisy * live[..., None], mask=live), clean) > snr(auto(noisy), clean) - 4


def test_the_loop_measures_the_noise_by_frequency_and_position():
    clean = poststack((32, 64, 256))
    noise = Noise(snr=5, band=(10, 15, 60, 70), ramp=(1, 3)).add(clean, DT) - clean
    frame = Scales(clean.shape, Grid.of(clean.shape, DT, Settings()), Settings(), "cc").loop()
    fit = loop.fit_coherent(clean + noise, np.ones_like(clean), frame, loop.PASSES)
    deviation = np.sqrt(fit.variance.mean(axis=(0, 2, 3)))
    np.testing.assert_allclose(deviation, noise.std(axis=(0, 2)), rtol=0.15)
    spectrum, hertz = fit.variance.mean(axis=(0, 1, 2)), frame.frequencies / DT
    assert spectrum[(hertz > 25) & (hertz < 50)].min() > 0.8 * spectrum.max()
    assert spectrum[hertz > 90].max() < 0.01 * spectrum.max()
    emphasis = np.mean(np.abs(np.fft.rfft(clean)) ** 2, axis=(0, 1)) ** 2
    dominant = np.average(np.fft.rfftfreq(256), weights=emphasis)
    assert 1 / loop.signal_band(fit, frame)[1] == pytest.approx(dominant, rel=0.1)


@pytest.mark.parametrize(("samples", "window"), [(200, 40), (77, 25), (9, 9), (1, 1)])
def test_a_frame_gives_the_data_back_and_keeps_the_variance_of_noise(samples, window):
    frame = Frame(Tiling.covering(samples, window, 0.5), (Tiling(900, 900, 1),), "c", "auto", 1)
    noise = np.random.default_rng(0).standard_normal((900, samples), np.float32)
    spectra = frame.spectra(noise)
    np.testing.assert_allclose(frame.traces(spectra), noise, atol=1e-5)
    np.testing.assert_allclose(np.mean(np.abs(spectra) ** 2, axis=(0, 1)), 1, atol=0.15)


def test_the_scatter_of_smoothed_noise_is_the_constant_that_the_loop_uses():
    frame = Frame(Tiling.covering(2000, 128, 0.5), (Tiling(60, 60, 1),), "c", "auto", 1)
    noise = np.random.default_rng(0).standard_normal((60, 2000), np.float32)
    level = np.log(smoothed(np.abs(frame.spectra(noise)) ** 2, *loop.CELL_RADII))
    assert level.var() == pytest.approx(loop.LOG_SCATTER, rel=0.1)


def test_the_running_median_equals_scipys():
    values = np.random.default_rng(0).standard_normal((7, 9, 4))
    expected = median_filter(values, (5, 1, 1), mode="mirror")
    expected = median_filter(expected, (1, 5, 1), mode="mirror")
    np.testing.assert_array_equal(running_median(values, 1), expected)


def test_the_risk_finds_wieners_gain_without_the_answer():
    signal, noise, probe = np.random.default_rng(0).standard_normal((3, 400, 300))
    estimator = Risk(2 * signal + noise, probe, np.ones_like(probe))
    _, weights = estimator.blend([estimator.inputs, [-each for each in estimator.inputs]])
    assert weights[0] - weights[1] == pytest.approx(4 / 5, abs=0.01)


def test_patches_leave_no_seams_and_every_tile_gets_a_rank(monkeypatch):
    clean = planes((70, 60), samples=300)
    noisy = with_noise(clean, 5)
    monkeypatch.setattr(survey, "PATCH_TRACES", (0, 30))
    monkeypatch.setattr(survey, "PATCH_SAMPLES", (0, 180))
    filtered, noise, ranks = auto(noisy, noise=True, ranks=True)
    np.testing.assert_allclose(filtered + noise, noisy, atol=1e-6)
    error = np.sqrt(np.mean((filtered - clean) ** 2, axis=(1, 2)))[3:-3]
    assert error.max() < 1.5 * np.median(error) < 0.1 * clean.std()
    assert ranks.shape == rsfrank.drr(noisy, DT, ranks=True)[1].shape
    assert ranks.max(axis=(2, 3)).min() >= 1
    assert ranks[..., 55:].mean() < 0.5  # above 107 Hz there is only noise


def test_given_tile_sizes_are_obeyed_and_reported(capsys):
    noisy = with_noise(planes((30, 24), samples=128), 0)
    auto(noisy, w1=50, w2=11, w3=0, verb=True)
    assert "of 50x11x30, " in (said := capsys.readouterr().err)
    assert said.count("x30") == 1
    auto(noisy, w2=11, verb=True)
    assert capsys.readouterr().err.count("x11x") == 3


@pytest.mark.parametrize("outside", ["zero", "keep"])
def test_the_band(outside):
    noisy = with_noise(planes((40,)), 0)
    expected = np.fft.rfft(noisy * (outside == "keep"))
    expected[:, 5:17] = np.fft.rfft(auto(noisy))[:, 5:17]
    found = auto(noisy, fmin=20, fmax=62.5, outside=outside)
    assert relative_error(np.fft.rfft(found), expected) < 1e-5


@pytest.mark.parametrize("shape", [(2, 1), (2, 3), (3, 9), (2, 2, 5), (50, 2), (3, 2, 2, 2, 17)])
def test_tiny_data_keep_what_their_traces_share(shape):
    rng = np.random.default_rng(0)
    clean = np.broadcast_to(np.cos(np.arange(shape[-1])), shape).astype(np.float32)
    noisy = clean + 0.01 * rng.standard_normal(shape, np.float32)
    assert relative_error(auto(noisy), clean) < 0.2

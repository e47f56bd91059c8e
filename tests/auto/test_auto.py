"""rule=auto. benchmarks/quality.py compares it with a far wider search."""

import itertools

import numpy as np
import pytest

import rsfrank
from reference import planes, relative_error, snr, with_noise
from rsfrank.auto import survey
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

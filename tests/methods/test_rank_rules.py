"""The published ways of choosing a rank."""

import numpy as np
import pytest

import rsfrank
from reference import complex_noise, planes, relative_error, untiled, with_noise
from rsfrank.linalg import Embedding, Solver
from rsfrank.methods.trickett import Trickett, noise_level
from rsfrank.synth.papers import quiaro

DT = 0.004


def matrices(shape, rank, sigma, count=20):
    """Low-rank matrices in independent noise; the weakest value is 3 times the noise's."""
    left = np.linalg.qr(complex_noise((count, shape[0], max(rank, 1)), 1))[0][..., :rank]
    right = np.linalg.qr(complex_noise((count, shape[1], max(rank, 1)), 2))[0][..., :rank]
    values = np.linspace(6, 3, rank) * np.sum(np.sqrt(shape))
    return (
        sigma * (left * values @ right.swapaxes(-1, -2) + complex_noise((count, *shape)))
    ).astype("c8")


@pytest.mark.parametrize("shape", [(64, 64), (32, 128), (128, 32), (100, 121), (24, 24)])
@pytest.mark.parametrize("rank", [0, 3])
def test_trickett_noise_estimate_is_within_5_percent(shape, rank):
    parts = Solver.of(Embedding.of(shape, "ee")).decompose(matrices(shape, rank, 2.5), 16)
    estimates = noise_level(parts)
    assert np.mean(np.abs(estimates / 2.5 - 1)) < 0.05
    # The published divisor, a - sum w, suits square matrices. On oblong ones it overstates the
    # noise by a known factor for each strong component.
    a, b = sorted(shape)
    bias = np.sqrt((1 - rank / b) / (1 - rank / a))
    assert np.mean(estimates) == pytest.approx(2.5 * bias, rel=0.015)


@pytest.mark.parametrize(("shape", "rank"), [((32, 128), 0), ((64, 64), 5), ((100, 100), 20)])
def test_trickett_finds_the_rank_even_beyond_its_first_count(shape, rank):
    solver = Solver.of(Embedding.of(shape, "ee"))
    kept = Trickett(cap=0)(matrices(shape, rank, 0.1)[None], solver).weights
    assert (kept.sum(axis=-1) == rank).all()


def test_capping_keeps_the_values_near_the_largest():
    noise = matrices((64, 64), 0, 1)
    kept = Trickett(cap=0.75)(noise[None], Solver.of(Embedding.of((64, 64), "ee"))).weights[0]
    values = np.linalg.svd(noise, compute_uv=False)
    assert (kept.sum(axis=-1) == np.sum(values > 0.75 * values[:, :1], axis=1)).all()


@pytest.mark.parametrize("rule", ["trickett", "snr", "ratio"])
def test_clean_planes_pass(rule):
    data = planes((14, 13), 3)
    found = rsfrank.autorank(data, DT, rule=rule, **untiled(data))
    assert relative_error(found, data) < 1e-3


@pytest.mark.parametrize("amplitude_snr", [2, 0.5, 0.25])
def test_the_snr_rule_finds_three_events_on_the_slides_cube(amplitude_snr):
    clean = quiaro().data
    right = 0
    for seed in range(10):
        noisy = with_noise(clean, 20 * np.log10(amplitude_snr), seed)
        right += (rsfrank.autorank(noisy, DT, rule="snr", ranks=True)[1] == 3).all()
    assert right >= 8


def test_the_ratio_rule_cuts_at_the_largest_drop():
    data = with_noise(planes((9, 10), samples=32), 10)
    _, ranks = rsfrank.autorank(data, DT, rule="ratio", ranks=True)
    slices = np.moveaxis(np.fft.rfft(data.astype(float)), -1, 0)
    values = np.linalg.svd(Embedding.of((9, 10)).matrices(slices), compute_uv=False)[:, :13]
    assert (ranks[0, 0, 0] == 1 + np.argmax(values[:, :-1] / values[:, 1:], axis=1)).all()

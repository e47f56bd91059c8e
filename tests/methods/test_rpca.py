import numpy as np
import pytest

import rsfrank
from reference import complex_noise, planes, relative_error, snr, with_erratic_traces, with_noise
from rsfrank.linalg import Embedding, Solver
from rsfrank.methods.rpca import Rpca, estimate_noise
from rsfrank.synth.papers import cheng

DT = 0.004


def corrupted(shape, sigma, count=8):
    signal = complex_noise((count, shape[0], 2), 1) @ complex_noise((count, 2, shape[1]), 2)
    outliers = 20 * complex_noise(signal.shape, 3) * (np.abs(complex_noise(signal.shape, 4)) > 1.7)
    return signal + outliers + sigma * complex_noise(signal.shape, 5)


@pytest.mark.parametrize("solver", ["auto", "dense"])
def test_without_the_refit_it_is_the_minimiser_of_equation_4(solver):
    data, mu, weight = corrupted((20, 26), 0.3, 2), 2.5, 0.22
    low_rank = np.zeros(data.shape, complex)
    for _ in range(400):
        residual = data - low_rank
        sparse = residual * np.maximum(1 - weight * mu / np.abs(residual), 0)
        u, s, vh = np.linalg.svd(data - sparse, full_matrices=False)
        low_rank = u * np.maximum(s - mu, 0)[:, None] @ vh
    method = Rpca(lambda_=weight, mu=mu, refit=False)
    found = method(data[None], Solver.of(Embedding.of((20, 26), "ee"), solver))
    assert relative_error(found.slices[0], low_rank) < 1e-3
    assert relative_error(found.sparse[0], sparse) < 1e-3


@pytest.mark.parametrize("sigma", [0.1, 0.5, 2])
def test_the_noise_level_is_found_under_signal_and_outliers(sigma):
    data = corrupted((40, 40), sigma).reshape(8, -1)
    found, _ = estimate_noise(data, Solver.of(Embedding.of((40, 40), "ee")))
    np.testing.assert_allclose(found, sigma, rtol=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_the_papers_erratic_noise_example(seed):
    clean = cheng().data
    noisy = with_noise(clean, 10 * np.log10(3), seed)
    erratic = with_erratic_traces(np.zeros_like(clean), 1, seed=seed)
    noisy += erratic * np.linalg.norm(clean) / np.linalg.norm(erratic) * (10**0.67 - 1 / 3) ** 0.5
    assert snr(noisy, clean) == pytest.approx(-6.7, abs=0.1)
    assert snr(rsfrank.rpca(noisy, DT, fmin=1, fmax=40), clean) > 11.9


@pytest.mark.parametrize("space", [(60,), (24, 24), (8, 8, 8)])
def test_the_sparse_part_is_the_erratic_noise(space):
    clean = planes(space, 2)
    erratic = with_erratic_traces(np.zeros_like(clean), 10)
    data = with_noise(clean, 20) + erratic
    filtered, sparse = rsfrank.rpca(data, DT, sparse=True, dim=data.ndim)
    assert snr(sparse, erratic) > 20
    assert snr(filtered, clean) > 18


def test_sigma_is_in_the_units_of_the_data():
    clean = planes((24, 24), 2, samples=100)
    noisy = with_noise(clean, 0)
    told = rsfrank.rpca(noisy, DT, sigma=float(clean.std()))
    assert relative_error(told, rsfrank.rpca(noisy, DT)) < 0.05


def test_signal_is_found_in_a_small_matrix():
    clean = planes((8, 8), 2)
    assert snr(rsfrank.rpca(with_noise(clean, 20), DT), clean) > 20


def test_clean_data_survive():
    clean = planes((30, 30), 3)
    assert snr(rsfrank.rpca(clean, DT), clean) > 35

import itertools
from functools import partial

import numpy as np
import pytest

from rsfrank.baselines.prediction import predict, project
from rsfrank.errors import InputError

METHODS = [partial(predict, lenf=4, eps=0.01), partial(project, lenf=4, eps=0.03, passes=2)]


def exponentials(grid, count=2):
    wavenumbers = np.random.default_rng(3).uniform(-3, 3, (count, len(grid)))
    return np.exp(1j * np.tensordot(wavenumbers, np.indices(grid), 1)).sum(axis=0)[None]


def white(*shape):
    return np.random.default_rng(0).standard_normal((*shape, 2)) @ [1, 1j]


def slow_error_operators(values, lenf, prewhitening):
    """For each corner of the box: the samples predicted, and the matrix that gives their errors."""
    index = np.arange(values.size).reshape(values.shape)
    offsets = list(itertools.product(range(lenf + 1), repeat=values.ndim))
    boxes = np.array(
        [
            [index[tuple(np.add(at, offset))] for offset in offsets]
            for at in np.ndindex(*np.subtract(values.shape, lenf))
        ]
    )
    equations = np.vstack([values.ravel()[boxes], values.ravel()[boxes[:, ::-1]].conj()])
    load = prewhitening * np.linalg.norm(equations) ** 2 / len(offsets)
    for corner in itertools.product((0, lenf), repeat=values.ndim):
        target = offsets.index(corner)
        known = np.delete(equations, target, axis=1)
        normal = known.conj().T @ known + load * np.eye(len(offsets) - 1)
        weights = np.linalg.solve(normal, known.conj().T @ equations[:, target])
        matrix = np.zeros((len(boxes), values.size), complex)
        np.put_along_axis(matrix, boxes, np.insert(-weights, target, 1)[None], axis=1)
        yield boxes[:, target], matrix


@pytest.mark.parametrize("grid", [(12,), (7, 9), (6, 7, 6)])
def test_prediction_is_least_squares(grid):
    values = white(*grid)
    total, count = np.zeros(values.size, complex), np.zeros(values.size)
    for targets, matrix in slow_error_operators(values, 2, 0.05):
        total[targets] += values.ravel()[targets] - matrix @ values.ravel()
        count[targets] += 1
    np.testing.assert_allclose(predict(values[None], 2, 0.05).ravel(), total / count, atol=1e-10)


@pytest.mark.parametrize("grid", [(12,), (7, 9), (6, 7, 6)])
def test_projection_solves_its_normal_equations(grid):
    values = white(*grid)
    targets, errors = map(np.concatenate, zip(*slow_error_operators(values, 2, 1e-3), strict=True))
    gram = errors.conj().T / np.bincount(targets)[targets] @ errors
    noise = np.linalg.solve(gram + 0.1 * np.eye(values.size), gram @ values.ravel())
    signal = project(values[None], 2, 0.1, passes=1)
    np.testing.assert_allclose(signal.ravel(), values.ravel() - noise, atol=1e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("grid", [(40,), (15, 16), (20, 1), (7, 8, 6)])
def test_plane_waves_pass_and_noise_does_not(method, grid):
    clean = exponentials(grid)
    noise = 0.4 * white(1, *grid)
    assert np.linalg.norm(method(clean) - clean) < 0.02 * np.linalg.norm(clean)
    assert np.linalg.norm(method(clean + noise) - clean) < 0.8 * np.linalg.norm(noise)


@pytest.mark.parametrize("method", METHODS)
def test_slices_scale_and_do_not_affect_each_other(method):
    one = white(1, 9, 8).astype(np.complex64)
    scales = np.array([1e-20, 0, 1e20], np.float32)[:, None, None]
    np.testing.assert_allclose(method(one * scales), method(one) * scales, rtol=1e-3)


def test_one_trace_cannot_be_predicted():
    with pytest.raises(InputError, match="one trace"):
        predict(white(4, 1), 4, 0.01)

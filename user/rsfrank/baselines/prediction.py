"""F-xy prediction and projection filtering of frequency slices, for any number of space axes.

Both rest on one fact: in a frequency slice, plane waves are sums of complex exponentials, so the
sample in any corner of a small box is a fixed linear combination of the others in it. Arrays are
batches of slices, (slices, ..., n3, n2).
"""

import itertools
import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rsfrank.errors import InputError

MAX_STEPS = 200
TOLERANCE = 1e-4


def predict(slices: np.ndarray, lenf: int, eps: float) -> np.ndarray:
    """F-xy prediction, or deconvolution (Canales 1984; Chase 1992).

    The output is what least squares can predict of each sample from `lenf` traces along each axis.
    It is averaged over every direction that the edges allow: forwards and backwards on a line, four
    quadrants on a grid. `eps` is the pre-whitening, as a fraction of the mean power.
    """
    box = _box(slices.shape[1:], lenf)
    windows = _windows(slices, box)
    errors = windows @ _error_filters(windows, box, eps)
    signal = slices.copy()
    for column, (reach, share) in enumerate(_reaches(slices.shape[1:], box)):
        signal[(slice(None), *reach)] -= share * errors[..., column].reshape(-1, *share.shape)
    return signal


def project(slices: np.ndarray, lenf: int, eps: float, passes: int) -> np.ndarray:
    """F-xy projection (Soubaras 1994, 2000).

    Prediction leaves its own filtered noise in the signal. Projection instead takes the signal s
    nearest to the data d that the prediction-error filters A annihilate:

        minimise |A s|^2 + eps |d - s|^2,    so that    d - s = (A^H A + eps)^-1 A^H A d,

    which is the error filter deconvolved by itself. Noise biases filters fitted to d, so on each of
    `passes` passes after the first they are fitted to the last s. A smaller `eps` is harsher.
    """
    box = _box(slices.shape[1:], lenf)
    signal = slices
    for _ in range(passes):
        filters = _error_filters(_windows(signal, box), box, prewhitening=1e-3)
        signal = _nearest_predictable(slices, filters, box, eps)
    return signal


def _box(grid: tuple[int, ...], lenf: int) -> tuple[int, ...]:
    """The filter's extent. It is shortened on small tiles, where it would fit the noise too."""
    box = tuple(min(lenf, max(size // 3, 1), size - 1) + 1 for size in grid)
    if math.prod(box) == 1:
        raise InputError("one trace cannot be predicted; give data and tiles of several traces")
    return box


def _corners(box: tuple[int, ...]) -> list[tuple[int, ...]]:
    return list(itertools.product(*(sorted({0, side - 1}) for side in box)))


def _reaches(grid: tuple[int, ...], box: tuple[int, ...]) -> list[tuple[tuple, np.ndarray]]:
    """For each corner of the box: the samples that it visits, and its share in each of them."""
    reaches = [
        tuple(slice(at, at + n - side + 1) for at, n, side in zip(corner, grid, box, strict=True))
        for corner in _corners(box)
    ]
    visits = np.zeros(grid)
    for reach in reaches:
        visits[reach] += 1
    return [(reach, 1 / visits[reach]) for reach in reaches]


def _windows(slices: np.ndarray, box: tuple[int, ...]) -> np.ndarray:
    """(slices, positions of the box, samples in it)."""
    view = sliding_window_view(slices, box, axis=tuple(range(1, slices.ndim)))
    return view.reshape(len(slices), -1, math.prod(box)).astype(np.complex128)


def _error_filters(windows: np.ndarray, box: tuple[int, ...], prewhitening: float) -> np.ndarray:
    """(slices, samples in the box, corners): the filters of least output that are 1 at a corner."""
    covariance = windows.conj().swapaxes(1, 2) @ windows
    # A plane wave read backwards and conjugated is the same wave, which doubles the equations.
    covariance = covariance + covariance[:, ::-1, ::-1].conj()
    identity = np.eye(windows.shape[-1])
    power = np.einsum("sii->s", covariance).real / len(identity)
    covariance /= np.where(power > 0, power, 1)[:, None, None]
    corners = [np.ravel_multi_index(corner, box) for corner in _corners(box)]
    filters = np.linalg.solve(covariance + prewhitening * identity, identity[None, :, corners])
    return filters / filters[:, corners, range(len(corners))][:, None]


def _nearest_predictable(
    slices: np.ndarray, filters: np.ndarray, box: tuple[int, ...], eps: float
) -> np.ndarray:
    """Solves (A^H A + eps) s = eps d by preconditioned conjugate gradients, over wavenumbers."""
    grid = slices.shape[1:]
    axes = tuple(range(-len(grid), 0))
    kernels = np.moveaxis(filters, 2, 0).reshape(-1, len(slices), *box)
    response = np.fft.fftn(kernels.conj(), grid, axes).conj()
    # Errors count only where the box lies inside the slice, so its edges need no assumption. The
    # shares give each sample a total weight of one, which filters the edges as hard as the middle.
    weights = np.zeros((len(kernels), 1, *grid))
    for weight, (_, share) in zip(weights, _reaches(grid, box), strict=True):
        weight[(0, *map(slice, share.shape))] = share
    diagonal = eps + (np.abs(response) ** 2).mean(axis=0)

    def normal(spectrum: np.ndarray) -> np.ndarray:
        errors = weights * np.fft.ifftn(response * spectrum, axes=axes)
        return eps * spectrum + (response.conj() * np.fft.fftn(errors, axes=axes)).sum(axis=0)

    def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return (a.conj() * b).real.sum(axis=axes, keepdims=True)

    residual = eps * np.fft.fftn(slices.astype(np.complex128), axes=axes)
    signal = np.zeros_like(residual)
    direction = residual / diagonal
    size = dot(residual, direction)
    target = TOLERANCE**2 * size
    for _ in range(MAX_STEPS):
        # A slice that has converged stands still, so its result does not depend on its batch.
        active = size > target
        if not active.any():
            break
        image = normal(direction)
        step = active * size / np.where(active, dot(direction, image), 1)
        signal += step * direction
        residual -= step * image
        previous, size = size, dot(residual, residual / diagonal)
        direction = residual / diagonal + active * size / np.where(active, previous, 1) * direction
    return np.fft.ifftn(signal, axes=axes)

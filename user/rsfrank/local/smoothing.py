"""Running means, medians and minima. Edges are mirrored."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

BAND_ROWS = 24  # rows of the smoothing matrix that are multiplied at a time


def smooth(data: np.ndarray, rect: Sequence[int]) -> np.ndarray:
    """Triangle smoothing of float32 data with radii (rect1, rect2, ...), time first.

    The weights are (r - |k|) / r^2 and the edges are mirrored, which makes the operator symmetric.
    """
    for axis, radius in zip(range(data.ndim - 1, -1, -1), rect, strict=False):
        length = data.shape[axis]
        if radius == 1 or length == 1:
            continue
        source = data.reshape(-1, length, math.prod(data.shape[axis + 1 :]))
        target = np.empty_like(source)
        # Products with blocks of a banded matrix are three times as fast as SciPy's correlate1d.
        for rows, columns, weights in _triangle_blocks(length, radius):
            if source.shape[2] == 1:
                np.matmul(source[:, columns, 0], weights.T, out=target[:, rows, 0])
            else:
                np.matmul(weights, source[:, columns], out=target[:, rows])
        data = target.reshape(data.shape)
    return data


@lru_cache(maxsize=64)
def _triangle_blocks(length: int, radius: int) -> list[tuple[slice, slice, np.ndarray]]:
    lags = np.arange(1 - radius, radius)
    mirrored = np.pad(np.arange(length), radius - 1, mode="symmetric")
    blocks = []
    for start in range(0, length, BAND_ROWS):
        rows = np.arange(start, min(start + BAND_ROWS, length))[:, None]
        columns = mirrored[rows + lags + radius - 1]
        first, last = columns.min(), columns.max()
        weights = np.zeros((len(rows), last - first + 1), np.float32)
        np.add.at(weights, (rows - start, columns - first), (radius - np.abs(lags)) / radius**2)
        blocks.append((slice(start, start + len(rows)), slice(first, last + 1), weights))
    return blocks


def running_median(values: np.ndarray, trailing: int = 0, step: int = 1) -> np.ndarray:
    """The median of five traces, `step` apart, along each axis but the `trailing` last ones."""
    low, high = np.minimum, np.maximum
    for axis in range(values.ndim - trailing):
        line = np.moveaxis(values, axis, 0)
        padded = line[np.pad(np.arange(len(line)), 2 * step, "reflect")]
        a, b, c, d, e = (padded[first * step :][: len(line)] for first in range(5))
        # Comparisons of whole arrays are ten times faster than sorting each window.
        lower, upper = high(low(a, b), low(d, e)), low(high(a, b), high(d, e))
        values = np.moveaxis(high(low(lower, upper), low(high(lower, upper), c)), 0, axis)
    return values


def running(extreme: np.ufunc, values: np.ndarray, radius: int, axis: int) -> np.ndarray:
    """The `np.minimum` or `np.maximum` of the values that lie within `radius` along an axis."""
    line = np.moveaxis(values, axis, 0)
    line, covered = line[np.pad(np.arange(len(line)), radius, "edge")], 1
    while covered <= 2 * radius:
        shift = min(covered, 2 * radius + 1 - covered)
        line, covered = extreme(line[shift:], line[:-shift]), covered + shift
    return np.ascontiguousarray(np.moveaxis(line, 0, axis))


def coarsened(values: np.ndarray, steps: Sequence[int]) -> np.ndarray:
    """Triangle-weighted sums at nodes about `steps` apart, with a step for every axis."""
    return _along_axes(
        values, [_hats(n, -(-n // step)) for n, step in zip(values.shape, steps, strict=True)]
    )


def interpolated(nodes: np.ndarray, shape: Sequence[int]) -> np.ndarray:
    """Linear interpolation from those nodes, which is the adjoint of `coarsened`."""
    return _along_axes(nodes, [_hats(n, m).T for n, m in zip(shape, nodes.shape, strict=True)])


def _along_axes(values: np.ndarray, matrices: Sequence[np.ndarray]) -> np.ndarray:
    # Each product moves the first axis to the end, so it is one large call of BLAS.
    values = values.astype(np.float32, copy=False)
    for matrix in matrices:
        values = values.reshape(matrix.shape[1], -1).T @ matrix.T
    return values.reshape([len(matrix) for matrix in matrices])


@lru_cache(maxsize=64)
def _hats(length: int, nodes: int) -> np.ndarray:
    at = np.clip((np.arange(length) + 0.5) * nodes / length - 0.5, 0, nodes - 1)
    return np.maximum(1 - np.abs(at - np.arange(nodes)[:, None]), 0).astype(np.float32)

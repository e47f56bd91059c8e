"""Triangle smoothing, and division made stable by it (shaping regularisation, Fomel 2007)."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rsfrank.qc.snr import energy

BAND_ROWS = 24  # rows of the smoothing matrix that are multiplied at a time
# The division stops once the squared residual has fallen to this share of its first or its last
# value. The test is that of Madagascar's sf_conjgrad (api/c/conjgrad.c), and the figure is what
# sf_divn gives it, so that sfrrsimilarity stops at the same step as sfsimilarity.
TOLERANCE = 1e-6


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


def divide(
    numerator: np.ndarray, denominator: np.ndarray, rect: Sequence[int], niter: int
) -> np.ndarray:
    """The smooth ratio c that best satisfies denominator * c = numerator.

    With S the smoothing, a the numerator and B the denominator scaled to unit rms, c = S p where
    (I + S (B^2 - I) S) p = S B a, solved by at most `niter` steps of conjugate gradients.
    """
    scale, level = _rms(denominator), _rms(numerator)
    ratio = np.zeros(numerator.shape, np.float32)
    if scale == 0 or level == 0:
        return ratio
    b = (denominator / scale).astype(np.float32)
    excess = b * b - 1
    residual = smooth(b * (numerator / level).astype(np.float32), rect)
    direction = residual.copy()
    first = size = energy(residual)
    for _ in range(niter if first else 0):
        shaped = smooth(direction, rect)
        image = direction + smooth(excess * shaped, rect)
        step = size / float(np.einsum("i,i", direction.ravel(), image.ravel(), dtype=np.float64))
        ratio += step * shaped
        residual -= step * image
        previous, size = size, energy(residual)
        if size < TOLERANCE * max(first, previous):
            break
        direction = residual + (size / previous) * direction
    return ratio * (level / scale)


def _rms(data: np.ndarray) -> float:
    return math.sqrt(energy(data) / data.size)

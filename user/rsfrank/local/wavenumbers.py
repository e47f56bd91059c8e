"""The Fourier transform over the spatial axes of a tile.

Tiles are small, so a matrix product along each axis is faster than an FFT, and it can evaluate the
waves anywhere. Traces have the shape (trace, slice) and spectra the shape (slice, wavenumber).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rsfrank.engine.planning.tiles import hann


class Transform:
    """A linear map from traces to spectra that acts along each axis in turn, and its adjoint."""

    def __init__(self, matrices: Sequence[np.ndarray]) -> None:
        """Each matrix has a row per position and a column per wavenumber."""
        self._forward = [_single(matrix) for matrix in matrices]
        self._adjoint = [_single(matrix.conj()) for matrix in matrices[::-1]]

    def __call__(self, traces: np.ndarray) -> np.ndarray:
        # Each product moves the first axis to the end, so it is one large call of BLAS.
        values = traces
        for matrix in self._forward:
            values = values.reshape(len(matrix), -1).T @ matrix
        return values.reshape(traces.shape[-1], -1)

    def adjoint(self, spectra: np.ndarray) -> np.ndarray:
        values = spectra
        for matrix in self._adjoint:
            values = matrix @ values.reshape(-1, matrix.shape[1]).T
        return values.reshape(-1, len(spectra))


@lru_cache(maxsize=32)
def unitary(shape: tuple[int, ...]) -> Transform:
    """The discrete Fourier transform of a tile. Its adjoint is its inverse."""
    return Transform([np.fft.fft(np.eye(n), norm="ortho") for n in shape])


class WrappedTiles:
    """The Fourier transforms of all the tiles of (*space, ...). Its adjoint is its inverse.

    The tiles overlap by half, and wrap round a `shape` that is larger than `space`, so that events
    can run on beyond its edges. An axis that is no longer than a tile is taken whole.
    """

    def __init__(self, space: Sequence[int], tile: int) -> None:
        self._hops = [tile // 2 * (n > tile) for n in space]
        self.shape = tuple(
            hop * math.ceil((n + 0.75 * tile) / hop) if hop else math.ceil(1.5 * n)
            for n, hop in zip(space, self._hops, strict=True)
        )
        tapers = [hann(tile) if n > tile else np.ones(math.ceil(1.5 * n)) for n in space]
        self._matrices = [_single(np.fft.fft(np.diag(t**0.5), None, 0, "ortho")) for t in tapers]

    def __call__(self, values: np.ndarray) -> np.ndarray:
        for axis, (hop, matrix) in enumerate(zip(self._hops, self._matrices, strict=True)):
            before, after = values.shape[:axis], values.shape[axis + 1 :]
            tiles = values.reshape(math.prod(before), -1, hop or len(matrix), math.prod(after))
            if hop:
                tiles = np.concatenate([tiles, np.roll(tiles, -1, 1)], axis=2)
            values = (matrix @ tiles).reshape(*before, -1, *after)
        return values

    def adjoint(self, waves: np.ndarray) -> np.ndarray:
        for axis, (hop, matrix) in enumerate(zip(self._hops, self._matrices, strict=True)):
            before, after = waves.shape[:axis], waves.shape[axis + 1 :]
            tiles = waves.reshape(math.prod(before), -1, len(matrix), math.prod(after))
            tiles = matrix.conj().T @ tiles
            if hop:
                tiles = tiles[:, :, :hop] + np.roll(tiles[:, :, hop:], 1, 1)
            waves = tiles.reshape(*before, -1, *after)
        return waves


def _single(matrix: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(matrix, np.complex64 if matrix.dtype.kind == "c" else np.float32)

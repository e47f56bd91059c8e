"""The Fourier transform over the spatial axes of a tile.

Tiles are small, so a matrix product along each axis is faster than an FFT, and it can evaluate the
waves anywhere. Traces have the shape (trace, slice) and spectra the shape (slice, wavenumber).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np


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


def _single(matrix: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(matrix, np.complex64 if matrix.dtype.kind == "c" else np.float32)

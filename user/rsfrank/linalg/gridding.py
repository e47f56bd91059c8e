"""Interpolation from a lattice to scattered traces, and its adjoint."""

from __future__ import annotations

from typing import Any

import numpy as np

from rsfrank.linalg import kernel


class Stencil:
    """Each trace is a weighted sum of lattice points. Both arguments are (trace, tap).

    Complex values come in rows, one for each trace or point. Without the C kernel, SciPy does the
    same with a sparse matrix.
    """

    def __init__(self, points: np.ndarray, weights: np.ndarray, size: int) -> None:
        self._points = np.ascontiguousarray(points, np.intc)
        self._weights, self._size = np.ascontiguousarray(weights, np.float32), size
        if not 0 <= points.min() <= points.max() < size:
            raise ValueError("a point lies outside the lattice")

    def __call__(self, lattice: np.ndarray) -> np.ndarray:
        if not kernel.BUILDS:
            return np.asarray(self._matrix() @ lattice.view(np.float32)).view(np.complex64)
        traces = np.empty((len(self._points), lattice.shape[1]), np.complex64)
        self._apply(lattice, traces, spread=False)
        return traces

    def adjoint(self, traces: np.ndarray) -> np.ndarray:
        if not kernel.BUILDS:
            return np.asarray(self._matrix().T @ traces.view(np.float32)).view(np.complex64)
        lattice = np.zeros((self._size, traces.shape[1]), np.complex64)
        self._apply(lattice, traces, spread=True)
        return lattice

    def _apply(self, lattice: np.ndarray, traces: np.ndarray, spread: bool) -> None:
        from rsfrank.linalg import _kernel

        count, slices = traces.shape
        _kernel.stencil(
            self._points, self._weights, lattice, traces, count, slices, self._size, spread
        )

    def _matrix(self) -> Any:
        from scipy.sparse import csr_array

        starts = np.arange(0, self._points.size + 1, self._points.shape[1], dtype=np.intc)
        entries = self._weights.ravel(), self._points.ravel(), starts
        return csr_array(entries, shape=(len(self._points), self._size))

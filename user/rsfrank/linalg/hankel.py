"""Products with Hankel matrices through the FFT, in NumPy. The twin of csrc/hankel.h."""

from __future__ import annotations

import numpy as np
from scipy import fft

from rsfrank.linalg.embedding import Embedding


class HankelProducts:
    """H v and H^H u for a stack of slices, without forming H.

    H v is the correlation y[i] = sum of slice[i + j] v[j], a product of spectra. An axis with one
    row or one column needs no transform: it is a repetition or a sum.
    """

    def __init__(self, embedding: Embedding, slices: np.ndarray) -> None:
        self.embedding = embedding
        windows = zip(embedding.rows, embedding.cols, strict=True)
        self._lengths = {
            axis: fft.next_fast_len(rows + cols - 1)
            for axis, (rows, cols) in enumerate(windows, 1)
            if rows > 1 and cols > 1
        }
        self._spectra = self._forward(slices, embedding.shape)

    def times(self, vectors: np.ndarray) -> np.ndarray:
        return self._correlate(vectors, self.embedding.cols, self.embedding.rows)

    def adjoint_times(self, vectors: np.ndarray) -> np.ndarray:
        return self._correlate(vectors.conj(), self.embedding.rows, self.embedding.cols).conj()

    def average(self, vectors: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The antidiagonal means of the sum of w (H v) v^H: one convolution per vector."""
        total = np.zeros_like(self._spectra)
        for k in np.flatnonzero(weights.any(axis=0)):
            left = self._forward(self.times(vectors[:, k]), self.embedding.rows)
            weighted = vectors[:, k].conj() * weights[:, k, None].astype(np.float32)
            total += left * self._forward(weighted, self.embedding.cols)
        return self._inverse(total, self.embedding.shape) / self.embedding.copies

    def _correlate(
        self, vectors: np.ndarray, window: tuple[int, ...], result: tuple[int, ...]
    ) -> np.ndarray:
        product = self._spectra * self._forward(vectors.conj(), window).conj()
        summed = tuple(axis for axis, n in enumerate(result, 1) if n == 1)
        if summed:
            product = product.sum(axis=summed, keepdims=True)
        return self._inverse(product, result).reshape(len(vectors), -1)

    def _forward(self, stack: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        stack = stack.reshape(-1, *shape)
        for axis, length in self._lengths.items():
            stack = fft.fft(stack, length, axis)
        return stack

    def _inverse(self, stack: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        for axis in reversed(self._lengths):
            crop = (*[slice(None)] * axis, slice(shape[axis - 1]))
            stack = fft.ifft(stack, axis=axis)[crop]
        return stack

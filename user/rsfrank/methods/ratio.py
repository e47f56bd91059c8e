"""Rank by the largest drop between neighbouring singular values."""

from __future__ import annotations

import numpy as np

from rsfrank.linalg import Embedding, Solver
from rsfrank.methods.base import Filtered, Method

HIGHEST_RANK = 64

# Single precision leaves rounding errors of about this share of s_1 in place of zeros.
RESOLUTION = 1e-6


def highest_rank(embedding: Embedding) -> int:
    """Searches stay in the first half: the last values fall towards zero and would always win."""
    return min(max((embedding.short_side - 1) // 2, 1), HIGHEST_RANK)


def resolved(values: np.ndarray) -> np.ndarray:
    """Singular values relative to the first, and no smaller than the data can resolve."""
    first = values[..., :1]
    return np.maximum(values / np.where(first > 0, first, 1), RESOLUTION)


class LargestRatio(Method):
    """Keeps, in each slice, the k values that make s_k / s_{k+1} largest.

    Wu and Bai (2018), as described by Bai et al. (2020).
    """

    def __call__(self, slices: np.ndarray, solver: Solver) -> Filtered:
        most = highest_rank(solver.embedding)
        parts = solver.decompose(slices, most, extra=1)
        values = resolved(parts.values)
        last_kept = np.argmax(values[..., :-1] / values[..., 1:], axis=-1)
        kept = (np.arange(most) <= last_kept[..., None]) & (parts.values[..., :most] > 0)
        return Filtered(parts.rebuild(kept), kept)

    def components(self, embedding: Embedding) -> int:
        return highest_rank(embedding)

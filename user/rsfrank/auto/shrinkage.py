"""Singular values shrunk towards the largest that the measured noise would give."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.auto.noise import NoiseModel
from rsfrank.linalg import Embedding, Solver
from rsfrank.linalg.backend import Backend
from rsfrank.methods.outliers import clipping

HIGHEST_RANK = 32
MARGIN = 1.05  # over the noise's mean largest value
DAMP = 6


class Shrunk(NamedTuple):
    data: np.ndarray
    ranks: np.ndarray  # (window, tile, frequency)


def shrink(data: np.ndarray, noise: NoiseModel, frame: Frame, most: int = HIGHEST_RANK) -> Shrunk:
    """s becomes s (1 - (t / s)^6) above t, and 0 below, where t is just over the noise's edge.

    This is DRR's damping, with the noise itself in place of the first discarded value, so the rank
    follows from the data.
    """
    embedding = frame.plan.embedding
    solver = Solver(embedding, frame.plan.backend())
    edge = MARGIN * noise_edge(embedding, solver.backend)
    ranks = []

    def shrink_window(slices: np.ndarray, window: int) -> np.ndarray:
        floor = edge * noise.deviation(frame, window)
        parts = solver.decompose(slices, min(most, embedding.short_side), 1, floor)
        # Where there are too many values to keep, the first one left out takes the edge's place.
        threshold = np.maximum(floor, parts.values[..., -1])[..., None]
        used = parts.values[..., : np.count_nonzero(parts.values, axis=-1).max()]
        weights = 1 - clipping(used, threshold) ** DAMP
        ranks.append(np.count_nonzero(weights, axis=-1).T)
        return parts.rebuild(weights)

    return Shrunk(frame.apply(data, shrink_window), np.array(ranks))


@lru_cache(maxsize=64)
def noise_edge(embedding: Embedding, backend: Backend) -> float:
    """The mean largest singular value of unit noise. Its entries repeat, so this is simulated."""
    count = 16 * int(np.clip(2**10 // embedding.copies.size, 1, 16))
    pairs = np.random.default_rng(0).standard_normal((count, *embedding.shape, 2), np.float32)
    noise = pairs.view(np.complex64)[..., 0] / np.float32(np.sqrt(2))
    return float(Solver(embedding, backend).decompose(noise, 0, extra=1).values.mean())

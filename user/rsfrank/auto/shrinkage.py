"""Rank reduction with no rank: singular values are shrunk towards the largest that noise gives."""

from __future__ import annotations

from functools import lru_cache, reduce

import numpy as np

from rsfrank.auto.cells import TINY, smoothed
from rsfrank.auto.frame import Frame
from rsfrank.auto.tuning import Tuning
from rsfrank.linalg import Embedding, Solver
from rsfrank.linalg.backend import Backend
from rsfrank.linalg.solver import ParallelMap
from rsfrank.methods.outliers import clipping


def shrink(
    spectra: np.ndarray,
    level: np.ndarray,
    frame: Frame,
    tuning: Tuning,
    parallel_map: ParallelMap = map,
) -> tuple[np.ndarray, np.ndarray]:
    """Each singular value s becomes s (1 - (t / s)^K) above t, and 0 below.

    t is just over the largest value that noise of variance `level` (tile, window, frequency) would
    give. This is the damping of Huang et al. (2016), Geophysics 81, V261, with the noise in place
    of the first discarded value. Where too many values exceed t, the next one replaces it.
    It returns the spectra, and how many values each slice kept.
    """
    solver = frame.solver
    floor = tuning.margin * noise_edge(solver.embedding, solver.backend) * np.sqrt(level + TINY)
    rank, ranks = min(frame.rank, solver.embedding.short_side), np.zeros(level.shape, np.float32)

    def shrink_tiles(tiles: slice) -> np.ndarray:
        parts = solver.decompose(frame.cut(spectra, tiles), rank, 1, floor[tiles])
        threshold = np.maximum(floor[tiles], parts.values[..., -1])[..., None]
        found = np.count_nonzero(parts.values.max(axis=(0, 1, 2)))
        share = clipping(parts.values[..., :found], threshold).astype(np.float32)
        weights = 1 - reduce(np.multiply, [share] * tuning.damping)  # NumPy's power is slower.
        ranks[tiles] = np.count_nonzero(weights, axis=-1)
        return np.moveaxis(parts.rebuild(weights), (1, 2), (-2, -1))

    groups = parallel_map(shrink_tiles, frame.groups())
    return frame.merged((tile for group in groups for tile in group), spectra), ranks


def noise_level(noise_power: np.ndarray, frame: Frame) -> np.ndarray:
    """The variance in each tile's slices, from the power of a sample of the noise in each cell.

    Smoothing steadies it, but is not allowed to lower it: hum and bursts are real peaks.
    """
    level = frame.tile_means(noise_power)
    return np.maximum(level, smoothed(level, 2, 2))


@lru_cache(maxsize=64)
def noise_edge(embedding: Embedding, backend: Backend) -> float:
    """The mean largest singular value of unit noise. Its entries repeat, so this is simulated."""
    count = 16 * int(np.clip(2**10 // embedding.copies.size, 1, 16))
    pairs = np.random.default_rng(0).standard_normal((count, *embedding.shape, 2), np.float32)
    noise = pairs.view(np.complex64)[..., 0] / np.float32(np.sqrt(2))
    return float(Solver(embedding, backend).decompose(noise, 0, extra=1).values.mean())

"""Rank reduction with no rank: singular values are shrunk towards the largest that noise gives."""

from __future__ import annotations

from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import TINY, Frame, power, smoothed
from rsfrank.linalg import Embedding, Solver
from rsfrank.linalg.backend import Backend
from rsfrank.linalg.solver import ParallelMap
from rsfrank.methods.outliers import clipping

MARGIN = 1.08  # The threshold over the noise edge. Fitted on both suites, like DAMP.
DAMP = 6

# Fitted so that leaving out a tile size costs under 0.01 dB on the mean of the suites.
SAMPLED_SLICES, NEARLY_ALL = 16, 0.8


class Shrunk(NamedTuple):
    spectra: np.ndarray
    ranks: np.ndarray  # how many values are kept, (tile, window, frequency)
    kept: np.ndarray  # the sum of their weights


def shrink(
    spectra: np.ndarray, level: np.ndarray, frame: Frame, parallel_map: ParallelMap = map
) -> Shrunk:
    """Each singular value s becomes s (1 - (t / s)^6) above t, and 0 below.

    t is just over the largest value that noise of variance `level` (tile, window, frequency) would
    give. This is the damping of Huang et al. (2016), Geophysics 81, V261, with the noise in place
    of the first discarded value. Where too many values exceed t, the next one replaces it.
    """
    solver = frame.solver
    floor, rank = _threshold(level, frame), min(frame.highest_rank, solver.embedding.short_side)
    ranks, kept = np.zeros((2, *level.shape), np.float32)

    def shrink_tiles(tiles: slice) -> np.ndarray:
        parts = solver.decompose(frame.cut(spectra, tiles), rank, 1, floor[tiles])
        threshold = np.maximum(floor[tiles], parts.values[..., -1])[..., None]
        found = np.count_nonzero(parts.values.max(axis=(0, 1, 2)))
        share = clipping(parts.values[..., :found], threshold).astype(np.float32)
        weights = 1 - reduce(np.multiply, [share] * DAMP)  # NumPy's power is five times slower.
        ranks[tiles], kept[tiles] = np.count_nonzero(weights, axis=-1), weights.sum(axis=-1)
        return np.moveaxis(parts.rebuild(weights), (1, 2), (-2, -1))

    groups = parallel_map(shrink_tiles, frame.groups())
    return Shrunk(frame.merged(tile for group in groups for tile in group), ranks, kept)


def needs_a_higher_rank(data: np.ndarray, level: np.ndarray, frame: Frame) -> bool:
    """Whether nearly all the signal lies in slices that need more than the frame's highest rank.

    A few slices are tried, drawn in proportion to the power that they have above the noise.
    """
    if frame.highest_rank >= frame.solver.embedding.short_side:
        return False
    spectra = frame.spectra(data)
    above = np.cumsum(np.maximum(frame.tile_means(power(spectra)) - level, 0), dtype=float)
    marks = (np.arange(SAMPLED_SLICES) + 0.5) / SAMPLED_SLICES * above[-1]
    drawn = np.unravel_index(np.searchsorted(above, marks), level.shape)
    slices = [spectra[frame.tiles[t][0]][..., w, f] for t, w, f in zip(*drawn, strict=True)]
    floor = _threshold(level[drawn], frame)
    values = frame.solver.decompose(np.stack(slices), 0, frame.highest_rank + 1, floor).values
    return bool(np.mean(values[:, -1] > 0) > NEARLY_ALL)


def _threshold(level: np.ndarray, frame: Frame) -> np.ndarray:
    solver = frame.solver
    return MARGIN * noise_edge(solver.embedding, solver.backend) * np.sqrt(level + TINY)


def noise_level(noise_power: np.ndarray, frame: Frame) -> np.ndarray:
    """The variance in each tile's slices, from the power of a sample of the noise in each cell.

    Smoothing steadies it, but is not allowed to lower it: hum and bursts are real peaks.
    """
    level = frame.tile_means(noise_power)
    return np.maximum(level, smoothed(level, 2, 2))


def absorbed_share(shrunk: Shrunk, frame: Frame) -> np.ndarray:
    """The share of each cell's noise that the shrinkage took into its fit.

    A kept value has a complex amplitude and a real wavenumber along each axis as its freedom. Near
    the threshold the slope of its weight adds more (Candes, Sing-Long and Trzasko, 2013).
    """
    freedom = (1 + len(frame.space) / 2) * shrunk.kept + DAMP / 2 * (shrunk.ranks - shrunk.kept)
    return frame.merged(freedom / (freedom + frame.solver.embedding.copies.size), np.float32)


@lru_cache(maxsize=64)
def noise_edge(embedding: Embedding, backend: Backend) -> float:
    """The mean largest singular value of unit noise. Its entries repeat, so this is simulated."""
    count = 16 * int(np.clip(2**10 // embedding.copies.size, 1, 16))
    pairs = np.random.default_rng(0).standard_normal((count, *embedding.shape, 2), np.float32)
    noise = pairs.view(np.complex64)[..., 0] / np.float32(np.sqrt(2))
    return float(Solver(embedding, backend).decompose(noise, 0, extra=1).values.mean())

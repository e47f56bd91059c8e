"""Rank by estimated signal-to-noise ratio around the dominant frequency.

Quiaro, SNR based automatic rank determination and its application for denoising using MSSA.
"""

from __future__ import annotations

import numpy as np

from rsfrank.linalg import Solver
from rsfrank.methods.base import Filtered, Method
from rsfrank.methods.mssa import Mssa
from rsfrank.methods.ratio import highest_rank, resolved

BINS = 9  # around the dominant frequency


class Quiaro(Method):
    """Filters every frequency of a tile at the rank k that makes SNR_k largest."""

    # One rank serves a whole tile, and the estimate needs as much data as the slides' cube has.
    tile_seconds = 0.8
    tile_traces = (60, 20, 10, 8)

    def __call__(self, slices: np.ndarray, solver: Solver) -> Filtered:
        ranks = 1 + np.argmax(snr_curve(slices, solver), axis=-1)
        filtered = np.empty_like(slices)
        weights = np.zeros((*slices.shape[:2], ranks.max()))
        for rank in np.unique(ranks):
            tiles = ranks == rank
            result = Mssa(rank)(slices[:, tiles], solver)
            filtered[:, tiles], weights[:, tiles, :rank] = result.slices, result.weights
        return Filtered(filtered, weights)


def snr_curve(slices: np.ndarray, solver: Solver) -> np.ndarray:
    """SNR_k = (mean of s_1 ... s_k - s_{k+1}) / s_{k+1}, averaged around the dominant frequency.

    Takes slices (frequency, tile, *space) to curves (tile, k), with k from 1.
    """
    frequencies, tiles = slices.shape[:2]
    amplitude = np.abs(slices).reshape(frequencies, tiles, -1).mean(axis=-1, dtype=float)
    width = min(BINS, frequencies)
    first = np.lib.stride_tricks.sliding_window_view(amplitude, width, 0).sum(-1).argmax(0)
    dominant = slices[first + np.arange(width)[:, None], np.arange(tiles)]

    # Even in pure noise SNR_k climbs with k, and by half way it has passed a weak signal's peak.
    most = min(highest_rank(solver.embedding), max(solver.embedding.short_side // 4, 16))
    values = resolved(solver.decompose(dominant, 0, extra=most + 1).values)
    signal = np.cumsum(values[..., :-1], axis=-1) / np.arange(1, most + 1)
    return np.mean(signal / values[..., 1:] - 1, axis=0)

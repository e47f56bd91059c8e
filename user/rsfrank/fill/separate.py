"""Deblending by inversion: the most coherent gather that blends into the record.

With B the blending and b the record, it repeats m = T(m + B'((b - B m) / fold)). T thresholds local
plane waves, at a level that falls from the strongest event to nearly nothing. Abma and others
(2015), Geophysics 80, WD37-WD44.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from rsfrank.fill.firing import Firing
from rsfrank.linalg.solver import ParallelMap
from rsfrank.local.spectrum import band, dominant_period, windows_of
from rsfrank.local.wavenumbers import WrappedTiles

# These were fitted on marine gathers, stacks and synthetics, blended at random times.
PASSES = 60, 40, 30, 30  # for one to four axes of shots
TILE = 24, 16, 12, 8  # shots along each axis
PERIODS = 3, 5, 2, 4  # in the time windows of successive passes
LAST_THRESHOLD = 2e-4  # over the first
MOMENTUM = 0.6
LEFT_OUT = 1e-6
JOB_SAMPLES = 2**17


def separate(
    record: np.ndarray,
    heard: np.ndarray,
    times: np.ndarray,
    samples: int,
    parallel_map: ParallelMap = map,
) -> np.ndarray:
    """The gather, (*times.shape, samples). Only samples where `heard` is true constrain it."""
    peak = np.abs(record).max()
    if not peak:
        return np.zeros((*times.shape, samples), record.dtype)
    firing, scaled = Firing(times, samples), (record / peak).astype(np.float32)
    scaled[np.abs(scaled) < 1e-10] = 0  # Their squares would be subnormal, which is slow.
    share = (heard / np.maximum(firing.fold(len(record)), 1)).astype(np.float32)
    shots = tuple(slice(n) for n in times.shape)

    def honour_record(gather: np.ndarray) -> np.ndarray:
        left = scaled - firing.blend(gather[shots], len(record))
        gather[shots] += firing.cut(left * share).reshape(*times.shape, samples)
        return gather

    # The shots beyond the gather's edges are free, so its outer ones are not pulled towards zero.
    tiles = WrappedTiles(times.shape, TILE[times.ndim - 1])
    gather = previous = np.zeros((*tiles.shape, samples), np.float32)
    first = honour_record(gather.copy())
    period, passes = dominant_period(first), PASSES[times.ndim - 1]
    frames = [windows_of(samples, each * period) for each in PERIODS]
    bands = [band(frame.slices(first), LEFT_OUT) for frame in frames]
    strongest = max(float(np.abs(tiles(each)).max()) for each in frames[0].slices(first))

    for done in range(passes):
        gather, previous = honour_record(gather + MOMENTUM * (gather - previous)), gather
        frame = frames[done % len(frames)]
        slices = frame.slices(gather, bands[done % len(frames)])
        level = strongest * LAST_THRESHOLD ** ((done + 1) / passes)
        # Tiles move from pass to pass, so that their edges leave no print.
        work = partial(_thresholded, tiles, level, 5 * done)
        jobs = np.array_split(slices, min(2 * math.ceil(slices.size / JOB_SAMPLES), len(slices)))
        gather = frame.from_slices(np.concatenate(list(parallel_map(work, jobs))))
    return np.multiply(honour_record(gather)[shots], peak, dtype=record.dtype)


def _thresholded(tiles: WrappedTiles, level: float, shift: int, slices: np.ndarray) -> np.ndarray:
    """Multiplies each wave c of (frequency, *space, window) by 1 - (level / |c|)^2, or by 0."""
    space = tuple(range(len(tiles.shape)))
    waves = tiles(np.roll(np.moveaxis(slices, 0, -2), shift, space))
    waves *= 1 - (level / np.maximum(np.abs(waves), level)) ** 2
    return np.moveaxis(np.roll(tiles.adjoint(waves), -shift, space), -2, 0)

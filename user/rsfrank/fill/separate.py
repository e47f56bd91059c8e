"""Deblending by inversion: the most coherent gather that blends into the record.

With B the blending and b the record, it repeats m = T(m + B'((b - B m) / fold)). T thresholds local
plane waves, at a level that falls from the strongest event to nearly nothing. Abma and others
(2015), Geophysics 80, WD37-WD44.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from rsfrank.engine.planning.tiles import hann
from rsfrank.fill.firing import Firing
from rsfrank.fill.windows import dominant_period, frequencies, short_time, whole_time, window_length
from rsfrank.linalg.solver import ParallelMap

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

    axes = [_Tiles(n, TILE[times.ndim - 1]) for n in times.shape]
    gather = previous = np.zeros((*(each.length for each in axes), samples), np.float32)
    first = honour_record(gather.copy())
    period, passes = dominant_period(first), PASSES[times.ndim - 1]
    lengths = [window_length(each, period) for each in PERIODS]
    band = {n: frequencies(short_time(first, n), LEFT_OUT) for n in set(lengths)}
    forward = [each.forward for each in axes]
    strongest = max(
        np.abs(_along_axes(forward, each)).max() for each in short_time(first, lengths[0])
    )

    for done in range(passes):
        gather, previous = honour_record(gather + MOMENTUM * (gather - previous)), gather
        length = lengths[done % len(lengths)]
        slices = short_time(gather, length)[: band[length]]
        level = float(strongest) * LAST_THRESHOLD ** ((done + 1) / passes)
        # Tiles move from pass to pass, so that their edges leave no print.
        work = partial(_thresholded, axes, level, 5 * done)
        jobs = np.array_split(slices, min(2 * math.ceil(slices.size / JOB_SAMPLES), len(slices)))
        gather = whole_time(np.concatenate(list(parallel_map(work, jobs))), length, samples)
    return np.multiply(honour_record(gather)[shots], peak, dtype=record.dtype)


class _Tiles:
    """Fourier transforms along one axis, of tiles that overlap by half and wrap round.

    The axis is lengthened by shots that were never fired. Events run on into those, so the outer
    shots are not pulled towards zero. An axis that is no longer than a tile is taken whole.
    """

    def __init__(self, shots: int, tile: int) -> None:
        self._hop = 0 if shots <= tile else tile // 2
        if self._hop:
            self.length, taper = (
                self._hop * math.ceil((shots + 0.75 * tile) / self._hop),
                hann(tile),
            )
        else:
            self.length = math.ceil(1.5 * shots)
            taper = np.ones(self.length)
        self._matrix = np.fft.fft(np.diag(np.sqrt(taper)), axis=0, norm="ortho").astype(
            np.complex64
        )

    def forward(self, values: np.ndarray) -> np.ndarray:
        """Acts on the middle of three axes."""
        if not self._hop:
            return np.asarray(self._matrix @ values)
        halves = values.reshape(len(values), -1, self._hop, values.shape[-1])
        return np.asarray(self._matrix @ np.concatenate([halves, np.roll(halves, -1, 1)], axis=2))

    def inverse(self, waves: np.ndarray) -> np.ndarray:
        tiles = self._matrix.conj().T @ waves.reshape(
            len(waves), -1, len(self._matrix), waves.shape[-1]
        )
        hop = self._hop
        return np.asarray(tiles[:, :, :hop] + np.roll(tiles[:, :, hop:], 1, 1) if hop else tiles)


def _along_axes(
    steps: Sequence[Callable[[np.ndarray], np.ndarray]], values: np.ndarray
) -> np.ndarray:
    for axis, step in enumerate(steps):
        before, after = values.shape[:axis], values.shape[axis + 1 :]
        values = step(values.reshape(math.prod(before), -1, math.prod(after)))
        values = values.reshape(*before, -1, *after)
    return values


def _thresholded(
    axes: Sequence[_Tiles], level: float, shift: int, slices: np.ndarray
) -> np.ndarray:
    """Multiplies each wave c of (frequency, *space, window) by 1 - (level / |c|)^2, or by 0."""
    space = tuple(range(len(axes)))
    values = np.roll(np.moveaxis(slices, 0, -2), shift, space)
    waves = _along_axes([each.forward for each in axes], values)
    waves *= 1 - (level / np.maximum(np.abs(waves), level)) ** 2
    values = _along_axes([each.inverse for each in axes], waves)
    return np.moveaxis(np.roll(values, -shift, space), -2, 0)

"""Looks in a sample of a block's windows for signal that the filter has removed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rsfrank.engine.filtering.block import BlockFilter, Leak, run_taper
from rsfrank.engine.filtering.coherence import Coherence, coherence
from rsfrank.engine.planning.plan import usual_samples
from rsfrank.engine.planning.tiles import Tiling

WINDOW_SECONDS, WINDOW_TRACES = 0.512, 12
FEWEST_SAMPLES, FEWEST_TRACES = 16, 6
LINES = 4  # along each axis, in a block of a cube
# Windows are measured in about this share of a block, which keeps the cost to a few per cent.
SAMPLED, FEWEST_WINDOWS, MOST_WINDOWS = 0.05, 12, 48
SILENCE = 1e-4  # of the stronger windows' peaks; below it lie only the tails of synthetic wavelets
# A check has a fixed cost too. In a long run of small blocks, it is made once in so many samples.
ALWAYS_CHECKED, SAMPLES_PER_CHECK = 16, 600_000

# These were fitted to stay silent, with a margin, on five records with other surveys' noise added.
PLAINLY_ALIGNED, PLAIN_EXCESS = 0.09, 0.2  # the limits for the two measures of `coherence`
NEGLIGIBLE = 0.01  # a loss of a window's energy that is no harm, however coherent
SEVERE = 0.3  # Weak windows count only from this loss on, since any filter takes a little there.
RAGGED = 0.2  # the jitter that shifts of a tenth of a period between pairs of traces give
UNEVEN = 5  # the strongest trace's peak over a usual trace's, beyond which gain is advised
STEADY = 2.5  # mean square over squared mean magnitude: 1.6 for Gaussian noise, far more for events


class _Line(NamedTuple):
    """A line of traces through a block."""

    axis: int
    first: tuple[int, ...]  # the place of its first trace in the cube
    inputs: np.ndarray
    removed: np.ndarray


class _Window(NamedTuple):
    line: _Line
    traces: slice
    times: slice

    def box(self) -> tuple[slice, ...]:
        box = [slice(index, index + 1) for index in self.line.first]
        start = self.line.first[self.line.axis]
        box[self.line.axis] = slice(start + self.traces.start, start + self.traces.stop)
        return (*box, self.times)


def is_due(number: int, block_samples: int) -> bool:
    """Whether the block of this number, from 0, is to be checked."""
    return number < ALWAYS_CHECKED or number % -(-SAMPLES_PER_CHECK // block_samples) == 0


def find_leak(
    block_filter: BlockFilter, tiles: tuple[range, ...], data: np.ndarray, output: np.ndarray
) -> Leak | None:
    """`data` is zero where nothing was recorded, and `output` is the block's tapered output.

    The measures are averaged twice: by the energy removed, for harm to the strongest events, and
    evenly, for harm to the weak parts of an ungained record.
    """
    samples = min(usual_samples(WINDOW_SECONDS, block_filter.grid.dt), data.shape[-1])
    band = _band(block_filter, samples)
    lines = list(_lines(block_filter.space, tiles, data, output))
    if samples < FEWEST_SAMPLES or band.stop - band.start < 2 or not lines:
        return None
    traces = min(WINDOW_TRACES, *(len(line.inputs) for line in lines))
    count = round(min(max(SAMPLED * data.size / (traces * samples), FEWEST_WINDOWS), MOST_WINDOWS))
    windows, evenly = _drawn(lines, traces, samples, count)
    if not windows:
        return None

    both = np.empty((2, len(windows), traces, samples), data.dtype)
    for number, (line, *box) in enumerate(windows):
        both[0, number], both[1, number] = line.inputs[tuple(box)], line.removed[tuple(box)]
    peaks = np.maximum(np.abs(both).max(axis=(0, 2, 3)), np.finfo(both.dtype).tiny)
    both /= peaks[:, None, None]
    found = coherence(both.astype(np.float32, copy=False), band)

    plainness = np.maximum(found.aligned / PLAINLY_ALIGNED, found.excess / PLAIN_EXCESS)
    by_energy = evenly * found.removed * (peaks.astype(float) / peaks.max()) ** 2
    evenly = evenly * (peaks >= SILENCE * np.sort(peaks)[3 * (len(peaks) - 1) // 4])
    averages = (
        (found.loss > NEGLIGIBLE) * by_energy / by_energy.sum(),
        (found.loss > SEVERE) * evenly / evenly.sum(),
    )
    votes = max((plainness * weights for weights in averages), key=np.sum)
    if votes.sum() >= 1:
        for number in np.flatnonzero(votes > 0.1).tolist():
            votes[number] *= not _holds_noisy_channels(windows[number])
    if not votes.sum() >= 1:
        return None
    worst = int(votes.argmax())
    window = windows[worst]
    lost = float(max(found.aligned[worst], found.excess[worst]))
    cause = _cause(window, found, votes)
    return Leak(float(votes.sum()), lost, window.box(), window.line.axis, cause)


def _band(block_filter: BlockFilter, samples: int) -> slice:
    """The bins of a window's FFT that are clear of a constant offset and of the band's edges."""
    settings, per_hertz = block_filter.settings, samples * block_filter.grid.dt
    tile = block_filter.plan.time.size if block_filter.plan else samples
    margin = 2 + samples / tile  # both window and tile blur an edge
    low = settings.fmin * per_hertz + margin if settings.fmin else 2
    high = samples / 2 if settings.fmax is None else settings.fmax * per_hertz
    return slice(round(low), samples // 2 if high >= samples / 2 else round(high - margin))


def _lines(
    space: tuple[Tiling, ...], tiles: tuple[range, ...], data: np.ndarray, output: np.ndarray
) -> Iterator[_Line]:
    """Lines along each axis, through the part of the block where its taper is the larger one."""
    tapers = [run_taper(tiling, run) for tiling, run in zip(space, tiles, strict=True)]
    cores = [np.flatnonzero(taper >= taper.max() / 2) for taper in tapers]
    corner = [tiling.start(run[0]) for tiling, run in zip(space, tiles, strict=True)]
    count = LINES if len(space) > 1 else 1
    for axis, core in enumerate(cores):
        if len(core) < FEWEST_TRACES:
            continue
        along = slice(core[0], core[-1] + 1)
        for number in range(count):
            at = [int(each[len(each) * (2 * number + 1) // (2 * count)]) for each in cores]
            at[axis] = int(core[0])
            where: tuple[int | slice, ...] = (*at[:axis], along, *at[axis + 1 :])
            taper = np.ones(1)
            for each, index in zip(tapers, where, strict=True):
                taper = taper * each[index]
            inputs = data[where]
            removed = np.multiply(
                output[where], (-1 / taper).astype(data.dtype)[:, None], order="C"
            )
            removed += inputs
            if not inputs.all():
                removed *= inputs != 0
            yield _Line(axis, tuple(np.add(corner, at).tolist()), inputs, removed)


def _drawn(
    lines: list[_Line], traces: int, samples: int, count: int
) -> tuple[list[_Window], np.ndarray]:
    """Up to `count` windows, half of them drawn evenly and half in proportion to the energy
    removed, and how many of all the windows each stands for. There is no chance in the draw."""
    times = _starts(lines[0].inputs.shape[-1], samples)
    places, energies = [], []
    for number, line in enumerate(lines):
        firsts = _starts(len(line.inputs), traces)
        varying = line.removed - line.removed[:, ::8].mean(axis=-1, keepdims=True)
        peak = max(float(varying.max()), -float(varying.min()))
        varying /= peak or 1
        energy = _window_sums(_window_sums(np.square(varying, out=varying), times).T, firsts).T
        energies.append((energy.ravel(), peak))
        places += [(number, first) for first in firsts.tolist()]
    largest = max(peak for _, peak in energies) or 1
    energy = np.concatenate([each * (peak / largest) ** 2 for each, peak in energies], dtype=float)
    if not 0 < energy.sum() < np.inf:
        return [], energy
    odds = energy / energy.sum() + 1 / len(energy)
    marks = (np.arange(count) + 0.5) / count * odds.sum()
    repeats = np.bincount(np.searchsorted(np.cumsum(odds), marks))
    drawn = np.flatnonzero(repeats)

    windows = []
    for index in drawn.tolist():
        (number, first), start = places[index // len(times)], int(times[index % len(times)])
        box = slice(first, first + traces), slice(start, start + samples)
        windows.append(_Window(lines[number], *box))
    return windows, repeats[drawn] / odds[drawn]


@lru_cache(maxsize=16)
def _starts(length: int, size: int) -> np.ndarray:
    """Where windows that overlap by about half begin."""
    tiling = Tiling.covering(length, size, 0.5)
    return np.array([tiling.start(window) for window in range(tiling.number)])


def _window_sums(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Roughly the sum in each window along the last axis: from its start to the next but one."""
    sums = np.add.reduceat(values, starts, axis=-1)
    sums[..., :-1] += sums[..., 1:]
    return sums


def _holds_noisy_channels(window: _Window) -> bool:
    """Whether most of what was removed is the steady noise of a few traces, now as quiet as those
    around them. Neighbouring channels of a fibre share such noise, so it is coherent."""
    line, traces = window.line, window.traces
    around = line.inputs[max(traces.start - WINDOW_TRACES, 0) : traces.stop + WINDOW_TRACES]
    usual = np.sort(np.abs(around).mean(axis=-1))[len(around) // 2]
    removed, kept = line.removed[traces], line.inputs[traces] - line.removed[traces]
    magnitude, power = np.abs(removed).mean(axis=-1), np.mean(removed**2, axis=-1)
    is_noisy = (magnitude > usual) & (power < STEADY * magnitude**2)
    is_cleaned = np.abs(kept).mean(axis=-1) < 2 * usual
    return bool(power[is_noisy & is_cleaned].sum() > power.sum() / 2)


def _cause(window: _Window, found: Coherence, votes: np.ndarray) -> str:
    """Amplitudes that fall off over several traces are the spreading of an ungained record. One
    that stands alone is noise."""
    inputs = window.line.inputs
    peaks = np.abs(inputs - inputs.mean(axis=-1, keepdims=True)).max(axis=-1)
    peaks = peaks[peaks > 0]
    usual, loudest = np.median(peaks), int(peaks.argmax())
    if peaks[loudest] / UNEVEN > usual:
        nearby = np.median(peaks[max(loudest - 2, 0) : loudest + 3])
        return "amplitudes" if nearby / 2 > usual else "loud traces"
    return "statics" if np.average(found.jitter, weights=votes) > RAGGED else ""

"""Fills a patch of whole traces, in two passes over its tiles.

The first pass is MWNI from low frequencies up. The second measures the spectra again on the blended
result, in shorter windows, and fits the recorded traces under those.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rsfrank.engine.filtering.traces import mutes
from rsfrank.fill.layout import Layout, Tile, live_span, mute_like_neighbours
from rsfrank.fill.sampling import BetweenNodes, Box, OnNodes, Sampling, cut, margins, near
from rsfrank.fill.slices import Slices
from rsfrank.linalg.solver import ParallelMap
from rsfrank.local.short_time import ShortTime
from rsfrank.local.spectrum import band, dominant_period, windows_of

PERIODS = 6, 4  # in a time window of each pass; fitted with the constants of `prior`
LEFT_OUT = 1e-3, 3e-5  # the share of the energy, at the highest frequencies, that each pass skips
FINEST = 8, 2, 1, 1  # how much finer than the output a working grid may be, for one to four axes
JOB_WAVES = 2**16  # enough to hide Python's overhead, and few enough to stay in cache
FEWEST_WINDOWS = 8  # in a job, since neighbouring windows share their spectra

Sampler = Callable[[Sequence[Box], slice], Sampling]
"""Gives the sampling of some tiles in a run of time windows."""


def fill_gaps(
    data: np.ndarray, recorded: np.ndarray, parallel_map: ParallelMap = map, *, keep: bool = True
) -> np.ndarray:
    """`data`, of shape (*space, time), with its gaps filled.

    `recorded` has the same shape, or 1 along time. Without `keep`, the recorded samples are
    replaced by the fit as well, which leaves out much of their noise.
    """
    known = np.where(recorded, data, 0)
    live = np.asarray(known.any(axis=-1))
    if not live.any():
        return known
    layout = Layout.of(live).only(
        lambda box: live[box].any() and not (keep and recorded[box].all())
    )

    bridged, trusted = (known, recorded) if recorded.shape[-1] == 1 else _bridged(known, recorded)

    def sampler(frame: ShortTime) -> Sampler:
        usable = np.broadcast_to(live[..., None], (*live.shape, frame.windows.number))
        if recorded.shape[-1] > 1:
            # A window that lacks a sample or two says more about its trace than a fill could.
            usable = usable & (frame.window_means(~trusted) < 0.07)
        return lambda boxes, run: OnNodes(layout.waves, boxes, usable[..., run])

    fitted = _Patch(live.shape, layout, sampler, parallel_map).fill(bridged, trusted)
    mute_like_neighbours(fitted, *live_span(((known != 0) | ~recorded) & live[..., None]))
    return np.where(recorded, data, fitted) if keep else fitted


def _bridged(known: np.ndarray, recorded: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Short runs of missing samples drawn in as straight lines, so that their windows can be used.

    It also gives the samples that are then known.
    """
    bridged, trusted, time = known.copy(), ~mutes(~recorded), np.arange(known.shape[-1])
    for trace in map(tuple, np.argwhere(recorded.any(axis=-1) & ~recorded.all(axis=-1))):
        bridged[trace] = np.interp(time, time[recorded[trace]], known[trace][recorded[trace]])
    return bridged * trusted, trusted


def fill_grid(
    traces: np.ndarray,
    positions: np.ndarray,
    space: tuple[int, ...],
    parallel_map: ParallelMap = map,
) -> np.ndarray:
    """The traces at the nodes of a grid, from live ones at `positions`, counted in nodes."""
    finer = refinement(len(traces) / math.prod(space), len(space))
    positions, fine = positions * finer, tuple((n - 1) * finer + 1 for n in space)
    nodes = tuple(np.clip(np.rint(positions), 0, np.array(fine) - 1).astype(int).T)
    first, last = np.full(fine, traces.shape[-1]), np.full(fine, -1)
    own_first, own_last = live_span(traces != 0)
    np.minimum.at(first, nodes, own_first)
    np.maximum.at(last, nodes, own_last)

    layout = Layout.of(first <= last)
    reach = np.maximum(margins(layout.waves.shape), finer / 2)
    layout = layout.only(lambda box: near(positions, box, reach).any())

    def sampling(boxes: Sequence[Box], run: slice) -> Sampling:
        return BetweenNodes(layout.waves, boxes, positions, reach, run.stop - run.start)

    filled = _Patch(fine, layout, lambda *_: sampling, parallel_map).fill(traces, None)
    mute_like_neighbours(filled, first, last)
    return filled[(np.s_[::finer],) * len(space)]


def refinement(traces_per_node: float, axes: int) -> int:
    """Dips that alias on the output's grid can be resolved on a finer one, given enough traces."""
    return min(max(round(math.pow(3 * traces_per_node, 1 / axes)), 1), FINEST[axes - 1])


class _Patch(NamedTuple):
    space: tuple[int, ...]
    layout: Layout
    sampler: Callable[[ShortTime], Sampler]
    parallel_map: ParallelMap

    def fill(self, traces: np.ndarray, recorded: np.ndarray | None) -> np.ndarray:
        """Traces on the grid come with `recorded`, and the caller puts them back. Of those off the
        grid, what the waves leave is added to the nodes around them."""
        if not self.layout.tiles:
            return np.zeros((*self.space, traces.shape[-1]), traces.dtype)
        peak = np.abs(traces).max()
        scaled = (traces / peak).astype(np.float32)
        # An offset that dwarfs the signal, as in raw radar, would set the windows and the noise.
        values = scaled[scaled != 0]
        offset = values.mean() if abs(values.mean()) > values.std() else 0
        if offset:
            scaled[scaled != 0] -= offset
            if not scaled.any():
                return np.full((*self.space, traces.shape[-1]), offset * peak, traces.dtype)
        scaled[np.abs(scaled) < 1e-10] = 0  # Their squares would be subnormal, which is slow.
        period = dominant_period(scaled)
        first = self._pass(scaled, PERIODS[0] * period)
        if recorded is not None:
            np.copyto(first, scaled, where=recorded)
        second = self._pass(scaled, PERIODS[1] * period, first, recorded is None)
        return np.multiply(second + offset, peak, dtype=traces.dtype)

    def _pass(
        self,
        traces: np.ndarray,
        length: float,
        earlier: np.ndarray | None = None,
        restore: bool = True,
    ) -> np.ndarray:
        """MWNI in windows of that length, under the spectra of an `earlier` result if given."""
        waves, frame = self.layout.waves, windows_of(traces.shape[-1], length)
        data = frame.slices(traces)
        data = data[: band(data, LEFT_OUT[earlier is not None])]
        guide = None if earlier is None else frame.slices(earlier, len(data))
        sampler = self.sampler(frame)

        def work(job: tuple[Sequence[Tile], slice]) -> np.ndarray:
            boxes, run = [box for box, _ in job[0]], job[1]
            sampling = sampler(boxes, run)
            slices = Slices(waves, sampling, run.stop - run.start, frame.frequencies)
            recorded = (sampling.recorded(each[..., run]) for each in data)
            if guide is None:
                return np.stack(list(slices.recursive(recorded)))
            fits = slices.refit(recorded, (cut(each[..., run], boxes) for each in guide))
            if restore:
                return np.stack([sampling.restored(*each) for each in fits])
            return np.stack([0 * d if m is None else waves.plain.adjoint(m) for m, d in fits])

        total = np.zeros((len(data), *self.space, data.shape[-1]), np.complex64)
        jobs = list(_jobs(self.layout.tiles, data.shape[-1], waves.count))
        for (tiles, run), result in zip(jobs, self.parallel_map(work, jobs), strict=True):
            by_tile = result.reshape(len(data), *waves.shape, len(tiles), -1)
            for i, (box, taper) in enumerate(tiles):
                total[(slice(None), *box, run)] += by_tile[..., i, :] * taper[..., None]
        return frame.from_slices(total)


def _jobs(
    tiles: Sequence[Tile], windows: int, waves: int
) -> Iterator[tuple[Sequence[Tile], slice]]:
    """Runs of tiles and of windows. They do not depend on the number of threads."""
    wanted = 2 * math.ceil(len(tiles) * windows * waves / (2 * JOB_WAVES))
    groups = min(wanted, len(tiles))
    runs = max(min(wanted // groups, windows // FEWEST_WINDOWS), 1)
    if groups * runs == 1 and windows >= 4:
        runs = 2
    for group, run in itertools.product(range(groups), range(runs)):
        some = tiles[group * len(tiles) // groups : (group + 1) * len(tiles) // groups]
        yield some, slice(run * windows // runs, (run + 1) * windows // runs)

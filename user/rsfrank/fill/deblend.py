"""Continuous records cut into runs of shots, each of which is separated on its own."""

from __future__ import annotations

import dataclasses

import numpy as np

from rsfrank.engine.filtering.block import Block, spans
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.settings import MAX_DIM, Settings
from rsfrank.engine.planning.tiles import Tiling, hann
from rsfrank.engine.running.stream import Source
from rsfrank.errors import DataWarning, InputError, require_whole, warn_caller
from rsfrank.fill.checks import check_receivers
from rsfrank.fill.firing import Firing
from rsfrank.fill.patchwise import PATCH, SHARED, Patchwise, evenly, require_support
from rsfrank.fill.separate import PASSES, separate
from rsfrank.linalg.solver import ParallelMap

LEAST_DITHER = 1.0  # samples
STRETCHES = 32  # of a record, in which its bias is measured
SIGNIFICANT = 4  # standard errors


class Deblend(Patchwise):
    """Records of `shape` hold shots of `samples`, fired at `times`, which have the shots' axes."""

    def __init__(
        self, shape: tuple[int, ...], times: np.ndarray, samples: int, settings: Settings
    ) -> None:
        require_whole("n1", samples, 1)
        if not 0 < times.ndim < MAX_DIM or not times.size:
            raise InputError(f"the times have {times.ndim} axes; give the shots 1 to {MAX_DIM - 1}")
        if times.max() + samples > shape[-1] + 1:
            raise InputError(
                f"the times do not fit the record: the last shot is fired at sample "
                f"{times.max():.10g} and lasts n1={samples}, but the record has {shape[-1]}; "
                "check n1= and the times' unit"
            )
        require_support(times.size * samples, shape[-1], "check n1= and the times", "samples")
        check_receivers(shape, times, samples)
        settings = dataclasses.replace(settings, dim=times.ndim + 1)
        grid = Grid.of((*shape[:-1], *times.shape, samples), 1, settings)
        times = times.reshape(grid.space)
        _check_dither(times, samples)
        # Shots interfere along whole lines, so only the slowest axis is divided.
        (rows, *others), kind = grid.space, len(grid.space) - 1
        shared = SHARED[kind] + 2 * _reach(times, samples)
        width = settings.width(grid.axes[0])
        width = PATCH[kind] if width is None else width or rows
        width = max(width, 2 * shared)
        runs = evenly(rows, width, shared / width) if rows > 1.25 * width else Tiling(rows, rows, 1)
        super().__init__(grid, settings, (runs, *(Tiling(n, n, 1) for n in others)))
        self.rounds_per_block = PASSES[len(others)]

    def patch(self, block: Block, shape: tuple[int, ...], parallel_map: ParallelMap) -> np.ndarray:
        assert block.mask is not None and block.positions is not None
        heard, times, samples = block.mask, block.positions, self.grid.samples
        fold = Firing(times, samples).fold(len(heard))
        record = np.where(heard, block.data - _bias(block.data[heard], fold[heard]), 0)
        return separate(record, heard, times, samples, parallel_map)

    def source(self, records: np.ndarray, times: np.ndarray) -> Source:
        """`records`, of shape (receiver, time), may be mapped from a file. NaN is missing."""
        samples, times = self.grid.samples, times.reshape(self.grid.space)

        def block(receiver: int, tiles: tuple[range, ...]) -> Block:
            (rows, *_) = spans(self.space, tiles)
            start, end = int(times[rows].min()), int(np.ceil(times[rows].max())) + samples
            record = np.zeros(end - start, records.dtype)
            held = records[receiver, start:end]
            record[: len(held)] = held
            # Samples that hold shots of other patches say nothing certain about this one's.
            others = np.delete(times, rows, axis=0).ravel() - start
            others = others[(others > -samples - 1) & (others < len(record))]
            heard = Firing(others, samples).fold(len(record)) == 0
            heard[len(held) :] = False
            heard &= ~np.isnan(record)
            return Block(tiles, np.nan_to_num(record), heard, times[rows] - start)

        return Source("the record", None, records.dtype, block=block)


def _bias(record: np.ndarray, fold: np.ndarray) -> float:
    """The recorder's constant, or 0 if it is not plain. No gather blends into one.

    A mean that belongs to the shots grows with their fold, so that is fitted beside it.
    """
    if len(record) < 4 * STRETCHES:
        return 0.0
    # Means over tapered stretches are nearly free of the waves.
    size = 2 * (len(record) // (STRETCHES + 1))
    means = [
        np.lib.stride_tricks.sliding_window_view(each, size)[:: size // 2] @ hann(size) / (size / 2)
        for each in (record, fold)
    ]
    terms = np.stack([np.ones_like(means[1]), means[1]], axis=1)
    inverse = np.linalg.pinv(terms)
    fit = inverse @ means[0]
    error = np.std(means[0] - terms @ fit) * np.linalg.norm(inverse[0])
    # Where the record falls silent it shows its bias exactly, as its commonest value.
    ordered, few = np.sort(record), len(record) // 50
    widths = ordered[few:] - ordered[:-few]
    silence = float(ordered[widths.argmin() + few // 2])
    if 10 * widths.min() < error and abs(silence - fit[0]) < SIGNIFICANT * error:
        return silence if abs(silence) > widths.min() else 0.0
    return float(fit[0]) if abs(fit[0]) > SIGNIFICANT * error else 0.0


def _reach(times: np.ndarray, samples: int) -> int:
    """The most rows of the slowest axis that lie between two shots that overlap."""
    order = np.argsort(times, axis=None)
    fired, rows, reach = times.ravel()[order], order // (times.size // len(times)), 0
    for lag in range(1, times.size):
        overlapping = fired[lag:] - fired[:-lag] < samples
        if not overlapping.any() or 4 * reach > len(times):
            break
        reach = max(reach, int(np.abs(rows[lag:] - rows[:-lag])[overlapping].max()))
    return reach


def _check_dither(times: np.ndarray, samples: int) -> None:
    waits = np.diff(np.sort(times, axis=None))
    overlapping = waits[waits < samples - 1]
    if len(overlapping) > 1 and overlapping.std() < LEAST_DITHER:
        warn_caller(
            DataWarning(
                "the shots overlap at even intervals, so their interference is as coherent as "
                "their signal and will stay; check the times and their unit"
            )
        )

"""A cluster's work on a file that its workers can read, with little left for the one that writes.

A swath is a run of blocks, one after another along the slowest axis. A worker reads it, filters
it, and adds up its blocks over the core: the traces to which no earlier or neighbouring swath
adds. The margins come back block by block. Every sample is thus summed in the order of the data,
whatever the length of the swaths, and the result is the same to the bit as on one thread.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rsfrank.engine.filtering.block import Block, BlockFilter, spans, tile_runs
from rsfrank.engine.filtering.leakage import is_due
from rsfrank.engine.filtering.traces import filter_block
from rsfrank.engine.running.budget import Budget
from rsfrank.engine.running.schedule import Pending, Pieces, Result, in_order
from rsfrank.engine.running.slab import Box, lengths
from rsfrank.engine.running.source import StoredInput, in_cube, require_recorded

if TYPE_CHECKING:
    from rsfrank.engine.running.cluster import Cluster

# Swaths shorten towards the end, so that this many remain for each thread and all finish together.
SWATHS_PER_THREAD = 3


class Swath(NamedTuple):
    cube: int
    blocks: list[tuple[range, ...]]  # the tiles of each
    numbers: range  # of those blocks in the whole run

    def box(self, block_filter: BlockFilter) -> Box:
        first, last = (spans(block_filter.space, self.blocks[end]) for end in (0, -1))
        return (slice(first[0].start, last[0].stop), *first[1:])

    def read(
        self, block_filter: BlockFilter, inputs: StoredInput
    ) -> tuple[np.ndarray, np.ndarray | None]:
        rows = block_filter.grid.space[0]
        return inputs.take(block_filter, in_cube(self.box(block_filter), self.cube, rows))

    def core(self, block_filter: BlockFilter) -> Box:
        """It may be empty. A later swath along the slowest axis adds after this one anyway."""
        core = []
        for axis, (tiling, run, span) in enumerate(
            zip(block_filter.space, self.blocks[0], self.box(block_filter), strict=True)
        ):
            start = tiling.start(run.start - 1) + tiling.size if run.start else 0
            stop = tiling.start(run.stop) if axis and run.stop < tiling.number else span.stop
            start = min(max(start, span.start), span.stop)
            core.append(slice(start, max(min(stop, span.stop), start)))
        return tuple(core)


class Outcome(NamedTuple):
    results: list[Result]  # Each block brings its margins, and the first the core as well.
    any_recorded: bool


def swath_by_swath(
    block_filter: BlockFilter,
    inputs: StoredInput,
    wanted: frozenset[str],
    budget: Budget,
    cluster: Cluster,
) -> Iterator[Result]:
    """Every block's result, in the order of the data."""
    slowest, *inner = map(tile_runs, block_filter.space, block_filter.tiles_per_block())
    columns = list(itertools.product(*inner))
    is_shared = True

    def swaths() -> Iterator[Swath]:
        done = 0
        for cube in range(block_filter.grid.cubes):
            row = 0
            while row < len(slowest):
                fair = (budget.blocks - done) // (SWATHS_PER_THREAD * max(cluster.threads(), 1))
                rows = slowest[row : row + max(min(budget.swath, fair), 1)]
                end = done + len(rows) * len(columns)
                for first, column in enumerate(columns, done):
                    blocks = [(tiles, *column) for tiles in rows]
                    yield Swath(cube, blocks, range(first, end, len(columns)))
                row, done = row + len(rows), end

    def start(swath: Swath) -> Pending:
        if is_shared:
            return cluster.submit(_read_and_filter, block_filter, swath, wanted, inputs)
        traces = swath.read(block_filter, inputs)
        return cluster.submit(filter_swath, block_filter, swath, wanted, *traces)

    def in_flight() -> int:
        # Results wait on the workers, so our memory is no limit until traces have to be sent.
        fitting = max(budget.in_flight // budget.swath, 1)
        return cluster.in_flight(fitting, fitting_binds=not is_shared)

    held: list[list[Result]] = []
    any_recorded = False
    for swath, outcome in in_order(((each, start(each)) for each in swaths()), in_flight):
        if outcome is None:  # This worker cannot read the file, though the first one could.
            is_shared = False
            outcome = start(swath).result()
        results, any_recorded = outcome.results, any_recorded or outcome.any_recorded
        # Copies free the message that they came in, most of which is the core.
        held.append([each._replace(pieces=_copied(each.pieces)) for each in results[1:]])
        yield results[0]
        if len(held) == len(columns):
            for row in zip(*held, strict=True):
                yield from row
            held = []
    require_recorded(any_recorded)


def filter_swath(
    block_filter: BlockFilter,
    swath: Swath,
    wanted: frozenset[str],
    data: np.ndarray,
    mask: np.ndarray | None,
) -> Outcome:
    whole, core = swath.box(block_filter), swath.core(block_filter)
    shape = (*lengths(core), data.shape[-1])
    sums = {name: np.zeros(shape, data.dtype) for name in wanted - {"ranks"}}
    results = []
    for number, tiles in zip(swath.numbers, swath.blocks, strict=True):
        box = spans(block_filter.space, tiles)
        here = _within(box, whole)
        traces, known = data[here].copy(), None if mask is None else mask[here].copy()
        block = Block(tiles, traces, known, check=is_due(number, traces.size))
        output = filter_block(block_filter, block, wanted)
        inside, margins = _split(box, core)
        pieces: Pieces = {}
        for name, total in sums.items():
            share = output.arrays.pop(name)
            if inside is not None:
                total[_within(inside, core)] += share[_within(inside, box)]
            pieces[name] = [(margin, share[_within(margin, box)].copy()) for margin in margins]
        results.append(Result(swath.cube, tiles, output, pieces))
    if math.prod(shape):
        for name, total in sums.items():
            results[0].pieces[name].append((core, total))
    return Outcome(results, mask is None or bool(mask.any()))


def _read_and_filter(
    block_filter: BlockFilter, swath: Swath, wanted: frozenset[str], inputs: StoredInput
) -> Outcome | None:
    if not inputs.is_readable():
        return None
    return filter_swath(block_filter, swath, wanted, *swath.read(block_filter, inputs))


def _split(box: Box, core: Box) -> tuple[Box | None, list[Box]]:
    """The part of a box that lies in the core, and boxes that make up the rest."""
    inside = tuple(
        slice(max(ours.start, theirs.start), min(ours.stop, theirs.stop))
        for ours, theirs in zip(box, core, strict=True)
    )
    if min(lengths(inside)) <= 0:
        return None, [box]
    margins = [
        (*inside[:axis], side, *box[axis + 1 :])
        for axis, (outer, inner) in enumerate(zip(box, inside, strict=True))
        for side in (slice(outer.start, inner.start), slice(inner.stop, outer.stop))
        if side.start < side.stop
    ]
    return inside, margins


def _within(box: Box, outer: Box) -> Box:
    return tuple(
        slice(span.start - corner.start, span.stop - corner.start)
        for span, corner in zip(box, outer, strict=True)
    )


def _copied(pieces: Pieces) -> Pieces:
    return {name: [(box, part.copy()) for box, part in each] for name, each in pieces.items()}

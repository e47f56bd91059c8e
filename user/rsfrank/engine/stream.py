"""Reads blocks in order, has them filtered, and writes each row as soon as it is complete."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rsfrank.engine.block import Block, BlockFilter, Shares, boxes, spans
from rsfrank.engine.budget import Budget
from rsfrank.engine.findings import Findings
from rsfrank.engine.leakage import is_due
from rsfrank.engine.slab import Slab
from rsfrank.engine.workers import Submit, local_workers
from rsfrank.errors import InputError, require_finite

Read = Callable[[int], np.ndarray]
"""Gives the next so many values, flat."""

Write = Callable[[np.ndarray], object]


class Source(NamedTuple):
    name: str
    read: Read
    dtype: np.dtype = np.dtype(np.float32)
    read_mask: Read | None = None
    mask_per_trace: int = 1  # 1, or the number of samples in a trace
    # Data that are not on the grid make their own blocks, given the cube and the tiles.
    block: Callable[[int, tuple[range, ...]], Block] | None = None


class Stream(NamedTuple):
    """A run that is ready to start."""

    block_filter: BlockFilter
    source: Source
    budget: Budget
    submit: Submit

    def run(
        self,
        sinks: Mapping[str, Write],
        say: Callable[[str], object],
        advance: Callable[[int], object] = int,
    ) -> Findings:
        """Shares are added in the order of the data, so no schedule can change the rounding."""
        verbose = self.block_filter.settings.verb
        if verbose:
            say(self.block_filter.describe())
            say(self.budget.describe())
        block = self.source.block or _Inputs(self.block_filter, self.source, self.budget).block
        outputs = [_Output(name, write, self) for name, write in sinks.items()]
        pending: deque[tuple[int, tuple[range, ...], Callable[[], Shares]]] = deque()
        findings = Findings(self.block_filter)

        def collect() -> None:
            cube, tiles, result = pending.popleft()
            shares = result()
            if verbose and shares.remark:
                say(shares.remark)
            for output in outputs:
                output.add(cube, tiles, shares.arrays[output.name])
            findings.add(cube, shares)
            advance(1)

        for cube in range(self.block_filter.grid.cubes):
            for tiles in boxes(self.block_filter.space, self.block_filter.tiles_per_block()):
                pending.append((cube, tiles, self.submit(block(cube, tiles))))
                if len(pending) >= self.budget.in_flight:
                    collect()
        while pending:
            collect()
        for output in outputs:
            output.finish()
        return findings


@contextmanager
def open_stream(
    block_filter: BlockFilter, source: Source, wanted: frozenset[str], scheduler: Any = None
) -> Iterator[Stream]:
    """Plans the memory and starts the workers, so that a hopeless run is refused at once."""
    settings = block_filter.settings
    if settings.keep and source.read_mask is None and settings.nan != "missing":
        raise InputError("keep=y changes only missing traces; say which they are with mask=")
    streams = (1 + len(wanted) + (source.mask_per_trace > 1)) * source.dtype.itemsize // 4
    if scheduler is None:
        budget = Budget.of(block_filter, streams)
        with local_workers(block_filter, wanted, budget) as submit:
            yield Stream(block_filter, source, budget, submit)
    else:
        from rsfrank.engine.cluster import connect

        with connect(scheduler, settings.threads) as cluster:
            budget = Budget.of(block_filter, streams, cluster.threads)
            yield Stream(
                block_filter, source, budget, partial(cluster.submit, block_filter, wanted)
            )


def _in_cube(box: tuple[slice, ...], cube: int, rows: int) -> tuple[slice, ...]:
    """Cubes follow one another along the slowest axis."""
    return (slice(box[0].start + cube * rows, box[0].stop + cube * rows), *box[1:])


class _Inputs:
    def __init__(self, block_filter: BlockFilter, source: Source, budget: Budget) -> None:
        self.grid, self.space, self.source = block_filter.grid, block_filter.space, source
        self.refuse_nan = block_filter.settings.nan == "error"
        row, rows = self.grid.space[1:], budget.slab_rows
        self.data = Slab(rows, (*row, self.grid.samples), source.dtype, budget.on_disk)
        self.mask = None
        if source.read_mask is not None:
            self.mask = Slab(rows, (*row, source.mask_per_trace), np.dtype(bool), budget.on_disk)
        self.samples_read = self.blocks_read = 0
        self.any_recorded = self.mask is None

    def block(self, cube: int, tiles: tuple[range, ...]) -> Block:
        box = _in_cube(spans(self.space, tiles), cube, self.grid.space[0])
        self._read_up_to(box[0].stop)
        data = self.data.take(box)
        check = is_due(self.blocks_read, data.size)
        self.blocks_read += 1
        return Block(tiles, data, self.mask.take(box) if self.mask else None, check=check)

    def _read_up_to(self, row: int) -> None:
        masks = self.mask.advance(row, self.grid.samples) if self.mask else None
        for piece in self.data.advance(row, self.grid.samples):
            piece[:] = self.source.read(piece.size).reshape(piece.shape)
            if masks and self.source.read_mask:
                mask = next(masks)
                values = self.source.read_mask(mask.size).reshape(mask.shape)
                if not np.isfinite(values).all():
                    raise InputError("the mask has NaN or Inf; use 1 for recorded, 0 for missing")
                mask[:] = values != 0
                self.any_recorded |= bool(mask.any())
                np.copyto(piece, 0, where=~mask)
            if self.refuse_nan:
                require_finite(
                    piece,
                    self.source.name,
                    shape=self.grid.shape,
                    offset=self.samples_read,
                    cure="repair it, or pass nan=missing to fill it in",
                )
            self.samples_read += piece.size
        if not self.any_recorded and self.samples_read == math.prod(self.grid.shape):
            raise InputError("the mask is 0 everywhere, so no trace is live; use 1 for recorded")


class _Output:
    """Adds up the blocks' shares of one output."""

    def __init__(self, name: str, write: Write, stream: Stream) -> None:
        self.name, self.write, self.block_filter = name, write, stream.block_filter
        grid, plan = self.block_filter.grid, self.block_filter.plan
        self.shape = (*grid.space, grid.samples)
        if name == "ranks":
            self.shape = (*(t.number for t in plan.space), plan.time.number * plan.frequencies)
        rows = min(stream.budget.slab_rows, self.shape[0])
        self.slab = Slab(rows, self.shape[1:], stream.source.dtype, stream.budget.on_disk)

    def add(self, cube: int, tiles: tuple[range, ...], share: np.ndarray) -> None:
        box = spans(self.block_filter.space, tiles)
        if self.name == "ranks":
            box = tuple(slice(run.start, run.stop) for run in self.block_filter.rank_tiles(tiles))
        box = _in_cube(box, cube, self.shape[0])
        self._write_up_to(box[0].start)  # no later block starts before this one
        self.slab.add(box, share)

    def finish(self) -> None:
        self._write_up_to(self.block_filter.grid.cubes * self.shape[0])

    def _write_up_to(self, row: int) -> None:
        for piece in self.slab.advance(row, self.shape[-1]):
            self.write(piece)
            piece[:] = 0

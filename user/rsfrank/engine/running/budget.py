"""How many blocks to work on at once, and where to keep the slabs, within `memsize`."""

from __future__ import annotations

import math
from typing import NamedTuple

from rsfrank.engine.filtering.block import BlockFilter
from rsfrank.engine.running.limits import (
    THREAD_ADDRESSES,
    addresses_left,
    default_threads,
    memory_limit,
)
from rsfrank.errors import InputError, warn_caller

MEGABYTE = 2**20
BLOCK_COPIES = 4  # copies of a block's traces while it is filtered, beyond one per input and output
# Python and the allocator's slack need some of a job's limit, and a job that overruns is killed.
USABLE = 0.7
OVERDRAFT = 1.5  # Up to this many times `memsize`, a warning serves better than a refusal.
SWATH_BYTES = 64 * MEGABYTE  # of traces; longer swaths would save only a few per cent more


class Budget(NamedTuple):
    blocks: int  # in the whole run
    threads: int
    in_flight: int  # the most blocks whose traces may wait in memory
    slab_rows: int
    on_disk: bool
    swath: int = 1  # the most blocks in one of a cluster's tasks

    @classmethod
    def of(cls, block_filter: BlockFilter, streams: int, remote_threads: int = 0) -> Budget:
        """`streams` counts the inputs and outputs that are as large as the data."""
        grid, settings = block_filter.grid, block_filter.settings
        extent = _extent(block_filter)
        traces = 4 * math.prod(extent) * grid.samples
        waiting = traces * streams
        working = waiting + BLOCK_COPIES * traces + block_filter.workspace()
        memory = _memory(settings.memsize, working + waiting)
        _require(2 * waiting if remote_threads else working + waiting, memory, settings.memsize)

        slabs = 4 * streams * extent[0] * math.prod(grid.space[1:]) * grid.samples
        if remote_threads:
            threads = remote_threads
            spare = memory / 2
            in_flight = max(int(spare // (2 * waiting)), 1)
        else:
            fitting = min(memory, addresses_left() / 2) / (working + waiting)
            fitting = min(fitting, addresses_left() / 2 / THREAD_ADDRESSES)
            threads = max(int(min(settings.threads or default_threads(), fitting)), 1)
            in_flight = 2 * threads if threads > 1 else 1
            spare = memory - threads * (working + waiting)
        blocks = grid.cubes * math.prod(_blocks_along(block_filter))
        return cls(blocks, threads, in_flight, extent[0], slabs > spare)

    def with_swaths(self, block_filter: BlockFilter, outputs: int) -> Budget:
        """The longest swaths whose rows, and whose margins, fit in memory."""
        grid, space, runs = block_filter.grid, block_filter.space, block_filter.tiles_per_block()
        extent, counts = _extent(block_filter), _blocks_along(block_filter)
        block = 4 * math.prod(extent) * grid.samples
        memory = _memory(block_filter.settings.memsize, 0)
        unshared = math.prod(
            1 if count == 1 else max(2 * run * tiling.step / length - 1, 0)
            for tiling, run, length, count in list(zip(space, runs, extent, counts, strict=True))[
                1:
            ]
        )
        budget = self
        for swath in range(2, counts[0] + 1):
            rows = min(extent[0] + math.ceil((swath - 1) * runs[0] * space[0].step), grid.space[0])
            slab = 4 * rows * math.prod(grid.space[1:]) * grid.samples
            margins = block * math.prod(counts[1:]) * (1 + (swath - 1) * (1 - unshared))
            size = block * rows / extent[0]
            if size > SWATH_BYTES or outputs * (slab + margins + 3 * size) > memory:
                break
            budget = self._replace(slab_rows=rows, on_disk=False, swath=swath)
        return budget

    def describe(self) -> str:
        slabs = "a temporary file" if self.on_disk else "memory"
        return f"blocks: {self.blocks}; threads: {self.threads}; unfinished rows held in {slabs}"


def _extent(block_filter: BlockFilter) -> list[int]:
    """The most traces that a block has along each axis."""
    runs = zip(block_filter.space, block_filter.tiles_per_block(), strict=True)
    return [min(t.size + math.ceil((run - 1) * t.step) + 1, t.length) for t, run in runs]


def _blocks_along(block_filter: BlockFilter) -> list[int]:
    runs = zip(block_filter.space, block_filter.tiles_per_block(), strict=True)
    return [-(-tiling.number // run) for tiling, run in runs]


def _memory(memsize: int | None, one_block: int) -> float:
    """A pipeline has several programs, so by default each takes a quarter of what there is."""
    limit = memory_limit()
    if memsize is None:
        return min(max(limit / 4, one_block), limit)
    return min(memsize * MEGABYTE, max(USABLE * limit, one_block), limit)


def _require(needed: int, memory: float, memsize: int | None) -> None:
    if needed > memory:
        is_ours = memsize is not None and memory == memsize * MEGABYTE
        if is_ours and needed < min(OVERDRAFT * memory, USABLE * memory_limit()):
            size = math.ceil(needed / MEGABYTE)
            warn_caller(UserWarning(f"using about {size} MB, since one tile exceeds memsize="))
            return
        cure = "raise memsize=" if is_ours else "give the job more memory"
        raise InputError(
            f"one tile needs about {math.ceil(needed / MEGABYTE)} MB but the limit is "
            f"{int(memory // MEGABYTE)} MB; use smaller tiles (w1= ... w5=) or {cure}"
        )

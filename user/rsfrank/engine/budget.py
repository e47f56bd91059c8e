"""How many blocks to work on at once, and where to keep the slabs, within `memsize`."""

from __future__ import annotations

import math
import os
from typing import NamedTuple

from rsfrank.engine.block import BlockFilter
from rsfrank.errors import InputError

MEGABYTE = 2**20
BLOCK_COPIES = 4  # of a block's traces while it is filtered, beyond one per input and output


class Budget(NamedTuple):
    blocks: int  # in the whole run
    threads: int
    in_flight: int
    slab_rows: int
    on_disk: bool

    @classmethod
    def of(cls, block_filter: BlockFilter, streams: int, remote_threads: int = 0) -> Budget:
        """`streams` counts the inputs and outputs that are as large as the data."""
        grid, settings = block_filter.grid, block_filter.settings
        runs = list(zip(block_filter.space, block_filter.tiles_per_block(), strict=True))
        extent = [min(t.size + math.ceil((run - 1) * t.step) + 1, t.length) for t, run in runs]
        traces = 4 * math.prod(extent) * grid.samples
        waiting = traces * streams
        working = waiting + BLOCK_COPIES * traces + block_filter.workspace()

        memory = min((settings.memsize or math.inf) * MEGABYTE, physical_memory())
        if settings.memsize is None:
            memory = min(max(memory / 4, working + waiting), memory)
        least = 2 * waiting if remote_threads else working + waiting
        if least > memory:
            raise InputError(
                f"one tile needs about {math.ceil(least / MEGABYTE)} MB but the limit is "
                f"{int(memory // MEGABYTE)} MB; use smaller tiles (w1= ... w5=) or raise memsize="
            )

        if remote_threads:
            threads = remote_threads
            in_flight = int(min(3 * threads, max(memory // (4 * waiting), 1)))
            spare = memory - 2 * in_flight * waiting
        else:
            threads = int(min(settings.threads or default_threads(), memory // (working + waiting)))
            in_flight = 2 * threads if threads > 1 else 1
            spare = memory - threads * (working + waiting)
        slabs = 4 * streams * extent[0] * math.prod(grid.space[1:]) * grid.samples
        blocks = grid.cubes * math.prod(-(-tiling.number // run) for tiling, run in runs)
        return cls(blocks, threads, in_flight, extent[0], slabs > spare)

    def describe(self) -> str:
        slabs = "a temporary file" if self.on_disk else "memory"
        return f"blocks: {self.blocks}; threads: {self.threads}; unfinished rows held in {slabs}"


def physical_memory() -> int:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def default_threads() -> int:
    """OMP_NUM_THREADS, as for Madagascar's own programs, or else every core that we may use."""
    asked = os.environ.get("OMP_NUM_THREADS", "").split(",")[0]
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

"""Has blocks filtered in order, and writes each row as soon as it is complete."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rsfrank.engine.filtering.block import BlockFilter, spans
from rsfrank.engine.filtering.traces import filter_block
from rsfrank.engine.running.budget import Budget
from rsfrank.engine.running.findings import Findings
from rsfrank.engine.running.schedule import Result, block_by_block
from rsfrank.engine.running.slab import Slab
from rsfrank.engine.running.source import Read, Source, StoredInput, in_cube
from rsfrank.engine.running.workers import local_workers
from rsfrank.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Generator

    from rsfrank.engine.running.cluster import Cluster

__all__ = ["Read", "Source", "Stream", "open_stream"]

Write = Callable[[np.ndarray], object]
Advance = Callable[[float], object]


class Stream(NamedTuple):
    """A run that is ready to start."""

    block_filter: BlockFilter
    source: Source
    wanted: frozenset[str]
    budget: Budget
    cluster: Cluster | None = None
    shared: StoredInput | None = None  # if the cluster's workers can read the source

    def run(
        self, sinks: Mapping[str, Write], say: Callable[[str], object], advance: Advance = float
    ) -> Findings:
        """Blocks are added in the order of the data, so no schedule can change the rounding."""
        verbose = self.block_filter.settings.verb
        if verbose:
            say(self.block_filter.describe())
            say(self.budget.describe())
            if self.cluster is not None:
                say("workers read the file" if self.shared else "traces travel with the tasks")
        # Once glibc has seen a large array freed, it keeps smaller ones for reuse instead of
        # returning them to the system, whose page faults would cost a tenth of the run.
        np.empty(30 * 2**20, np.uint8)
        outputs = [_Output(name, write, self) for name, write in sinks.items()]
        findings = Findings(self.block_filter)
        with closing(self._results(advance)) as results:
            for result in results:
                if verbose and result.output.remark:
                    say(result.output.remark)
                for output in outputs:
                    output.add(result)
                findings.add(result.cube, result.output)
                del result  # or its arrays would stay while the next block is filtered
        for output in outputs:
            output.finish()
        if verbose and findings.removed:
            say(f"removed {findings.removed:.1%} of the energy")
        return findings

    def _results(self, advance: Advance) -> Generator[Result, None, None]:
        block_filter, source, wanted, budget, cluster, shared = self
        streamed = partial(block_by_block, block_filter, source, budget)
        if cluster is None:
            with local_workers(block_filter, wanted, budget, advance) as submit:
                yield from streamed(submit, lambda: budget.in_flight)
            return
        if shared is None:
            results = streamed(
                lambda block: cluster.submit(filter_block, block_filter, block, wanted),
                partial(cluster.in_flight, budget.in_flight),
            )
        else:
            from rsfrank.engine.running.swath import swath_by_swath

            results = swath_by_swath(block_filter, shared, wanted, budget, cluster)
        for result in results:
            yield result
            advance(1)


@contextmanager
def open_stream(
    block_filter: BlockFilter, source: Source, wanted: frozenset[str], scheduler: Any = None
) -> Iterator[Stream]:
    """Plans the memory and meets the workers, so that a hopeless run is refused at once."""
    settings = block_filter.settings
    if settings.keep and source.read_mask is None and not settings.names_gaps:
        raise InputError("keep=y changes only missing traces; say which they are with mask=")
    streams = (1 + len(wanted) + (source.mask_per_trace > 1)) * source.dtype.itemsize // 4
    if scheduler is None:
        yield Stream(block_filter, source, wanted, Budget.of(block_filter, streams))
        return

    from rsfrank.engine.running.cluster import connect

    budget = Budget.of(block_filter, streams, 1)
    with connect(scheduler, settings.threads) as cluster:
        shared = StoredInput.of(source)
        if shared is not None and cluster.submit(shared.is_readable).result():
            budget = budget.with_swaths(block_filter, len(wanted))
        else:
            shared = None
        budget = budget._replace(threads=cluster.threads())
        yield Stream(block_filter, source, wanted, budget, cluster, shared)


class _Output:
    """Adds up the blocks' parts of one output."""

    def __init__(self, name: str, write: Write, stream: Stream) -> None:
        self.name, self.write, self.block_filter = name, write, stream.block_filter
        grid, plan = self.block_filter.grid, self.block_filter.plan
        self.shape = (*grid.space, grid.samples)
        if name == "ranks" and plan:
            self.shape = (*(t.number for t in plan.space), plan.time.number * plan.frequencies)
        rows = min(stream.budget.slab_rows, self.shape[0])
        self.slab = Slab(rows, self.shape[1:], stream.source.dtype, stream.budget.on_disk)

    def add(self, result: Result) -> None:
        cube, tiles, output, pieces = result
        box = spans(self.block_filter.space, tiles)
        if self.name == "ranks":
            box = tuple(slice(run.start, run.stop) for run in self.block_filter.rank_tiles(tiles))
        self._write_up_to(cube * self.shape[0] + box[0].start)  # no later block starts before
        whole = [(box, output.arrays[self.name])] if self.name in output.arrays else []
        for where, values in pieces.get(self.name, whole):
            self.slab.add(in_cube(where, cube, self.shape[0]), values)

    def finish(self) -> None:
        self._write_up_to(self.block_filter.grid.cubes * self.shape[0])

    def _write_up_to(self, row: int) -> None:
        for piece in self.slab.advance(row, self.shape[-1]):
            self.write(piece)
            piece[:] = 0

"""Keeping work under way while its results are taken in order."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from rsfrank.engine.filtering.block import Block, BlockFilter, BlockOutput, boxes
from rsfrank.engine.filtering.leakage import is_due
from rsfrank.engine.running.budget import Budget
from rsfrank.engine.running.slab import Box
from rsfrank.engine.running.source import Source, StreamedInput

Pieces = dict[str, list[tuple[Box, np.ndarray]]]
"""For each output, arrays to add to boxes of the cube."""


class Result(NamedTuple):
    """What one block adds to the outputs: its whole output, or else pieces of it."""

    cube: int
    tiles: tuple[range, ...]
    output: BlockOutput
    pieces: Pieces


class Pending(NamedTuple):
    """Work that has been started."""

    result: Callable[[], Any]
    is_ready: Callable[[], bool] = lambda: True  # It may wait a moment before saying no.


def in_order(
    starts: Iterator[tuple[Any, Pending]], in_flight: Callable[[], int]
) -> Iterator[tuple[Any, Any]]:
    """The label and result of each piece of work that `starts` begins.

    `in_flight` is asked again while a result is awaited, since a cluster may grow meanwhile.
    """
    pending: deque[tuple[Any, Pending]] = deque()
    while True:
        pending.extend(itertools.islice(starts, max(in_flight() - len(pending), 0)))
        if not pending:
            return
        if pending[0][1].is_ready():
            yield pending[0][0], pending.popleft()[1].result()


def block_by_block(
    block_filter: BlockFilter,
    source: Source,
    budget: Budget,
    submit: Callable[[Block], Pending],
    in_flight: Callable[[], int],
) -> Iterator[Result]:
    """Reads the source in order, and hands each block with its traces to `submit`."""
    grid, space = block_filter.grid, block_filter.space
    make_block = source.block or StreamedInput(block_filter, source, budget).block
    places = (
        (cube, tiles)
        for cube in range(grid.cubes)
        for tiles in boxes(space, block_filter.tiles_per_block())
    )

    def start(number: int, cube: int, tiles: tuple[range, ...]) -> Pending:
        block = make_block(cube, tiles)
        return submit(block._replace(check=is_due(number, max(block.data.size, 1))))

    starts = ((place, start(number, *place)) for number, place in enumerate(places))
    for (cube, tiles), output in in_order(starts, in_flight):
        yield Result(cube, tiles, output, {})
        del output  # or they would stay while the next block is filtered

"""The unit of work: whole traces under a box of tiles."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.linalg.solver import ParallelMap


class Block(NamedTuple):
    tiles: tuple[range, ...]  # along each spatial axis
    data: np.ndarray  # (*space, time)
    mask: np.ndarray | None  # true where recorded; the last axis has 1 entry or one per sample
    # With this, `data` is not on the grid, and only the filter knows how to read it.
    positions: np.ndarray | None = None
    check: bool = True  # whether the engine is to look for a leak


class Leak(NamedTuple):
    """The window of a block from which signal was most plainly removed."""

    plainness: float  # of the whole block; 1 is just enough for a warning
    share: float  # the coherent fraction of what was removed from the window
    box: tuple[slice, ...]  # (*space, time), counted from the start of the cube
    axis: int  # the one in `space` along which the window lies
    cause: str  # "amplitudes", "loud traces", "statics", or "" if none stands out


class Advice(NamedTuple):
    """Something that a filter has noticed about its own result."""

    text: str  # with {place} where the box is to be named
    weight: float  # Of the blocks that give the same text, the heaviest is quoted.
    box: tuple[slice, ...]  # (*space, time), counted from the start of the cube


class BlockOutput(NamedTuple):
    """A block's tapered part of each output. The parts of all blocks add up to the result.

    `ranks` has an entry per tile, time window and frequency. The others have the block's shape.
    """

    arrays: dict[str, np.ndarray]
    remark: str = ""  # for verb=y
    corrupt: int = 0  # samples set aside, counting only those that the block owns
    leak: Leak | None = None  # The engine looks for this; a filter need not.
    unfilled: tuple[tuple[str, int], ...] = ()  # missing traces of its own that defeat it, by cause
    huge: float | None = None  # the largest sample that was set aside for its size
    suspect: float | None = None  # a constant that looks like a null, but was taken as data
    in_band: tuple[float, ...] = ()  # the band's share of the energy of some traces
    advice: tuple[Advice, ...] = ()
    energy: tuple[float, float] = 0, 0  # its part in that of what was removed, and of the data


class BlockFilter(Protocol):
    """What the stream needs to know of a filter."""

    grid: Grid
    settings: Settings
    space: tuple[Tiling, ...]  # the tiles that blocks are made of
    is_idle: bool  # whether the recorded samples are to pass unchanged

    @property
    def plan(self) -> Plan | None:
        """The tiles and frequencies of `ranks`, if it has any."""

    def __call__(
        self, block: Block, wanted: frozenset[str], parallel_map: ParallelMap
    ) -> BlockOutput: ...

    def tiles_per_block(self) -> tuple[int, ...]:
        """Fixed by the geometry alone, so that threads and memory cannot change a result."""

    def workspace(self) -> int:
        """The bytes needed to filter a block, beyond copies of its traces."""

    def rank_tiles(self, tiles: tuple[range, ...]) -> tuple[range, ...]:
        """The tiles of `plan` whose ranks a block reports."""

    def resolved(self) -> dict[str, Any]:
        """The settings that were left open, as they came out."""

    def describe(self) -> str: ...


def boxes(space: tuple[Tiling, ...], per_block: tuple[int, ...]) -> Iterator[tuple[range, ...]]:
    """Every block's tiles, in the order of the data."""
    (slowest, *others), (run, *runs) = space, per_block
    inner = [tile_runs(tiling, run) for tiling, run in zip(others, runs, strict=True)]
    for tiles in tile_runs(slowest, run):
        for rest in itertools.product(*inner):
            yield (tiles, *rest)


def spans(space: tuple[Tiling, ...], tiles: tuple[range, ...]) -> tuple[slice, ...]:
    return tuple(tiling.span(run) for tiling, run in zip(space, tiles, strict=True))


def owned(space: tuple[Tiling, ...], tiles: tuple[range, ...]) -> tuple[slice, ...]:
    """The traces of a block that it owns. Blocks overlap, but each trace has just one owner."""
    return tuple(slice(tiling.owned(run)) for tiling, run in zip(space, tiles, strict=True))


def placed_tiles(
    space: tuple[Tiling, ...], tiles: tuple[range, ...]
) -> list[tuple[tuple[slice, ...], np.ndarray]]:
    """Where each tile lies in its block, and its taper."""
    placed: list[tuple[tuple[slice, ...], np.ndarray]] = [((), np.ones(()))]
    for tiling, run in zip(space, tiles, strict=True):
        along = [(tiling.start(tile) - tiling.start(run[0]), tiling.taper(tile)) for tile in run]
        placed = [
            ((*where, slice(start, start + tiling.size)), np.multiply.outer(taper, own))
            for where, taper in placed
            for start, own in along
        ]
    return placed


@lru_cache(maxsize=16)
def run_taper(tiling: Tiling, run: range) -> np.ndarray:
    """The weight of a run of tiles in the blend."""
    span = tiling.span(run)
    total = np.zeros(span.stop - span.start)
    if len(run) == tiling.number:
        return total + 1
    for tile in run:
        total[tiling.start(tile) - span.start :][: tiling.size] += tiling.taper(tile)
    return total


def tile_runs(tiling: Tiling, run: int) -> list[range]:
    """The tiles of each block along one axis."""
    return [range(i, min(i + run, tiling.number)) for i in range(0, tiling.number, run)]

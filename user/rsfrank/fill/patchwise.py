"""What the engine needs to know of a filter that works on overlapping patches of its output."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rsfrank.engine.filtering.block import Block, BlockOutput, placed_tiles
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.errors import InputError
from rsfrank.linalg.solver import ParallelMap

# Nodes along each axis, for one to four spatial axes.
PATCH = 384, 56, 20, 10
SHARED = 48, 12, 6, 3  # with the next patch
COPIES = 16  # of a patch's traces, in and out of their short-time spectra
JOB_BYTES = 2**25
MOST_NODES = 4096  # per recorded trace


class Patchwise:
    """A `BlockFilter` whose blocks are single patches. A subclass gives `patch`."""

    copies = COPIES
    plan: Plan | None = None  # It has no ranks to report.
    is_idle = False
    rounds_per_block = 2  # uses of `parallel_map`, for the progress bar

    def __init__(self, grid: Grid, settings: Settings, space: tuple[Tiling, ...]) -> None:
        self.grid, self.settings, self.space = grid, settings, space

    def patch(self, block: Block, shape: tuple[int, ...], parallel_map: ParallelMap) -> np.ndarray:
        """The output's traces in a patch of this spatial shape."""
        raise NotImplementedError

    def outputs(
        self, block: Block, wanted: frozenset[str], parallel_map: ParallelMap
    ) -> BlockOutput:
        """A subclass with more to tell than its traces gives this instead. Nothing is tapered."""
        shape = tuple(tiling.size for tiling in self.space)
        return BlockOutput({"filtered": self.patch(block, shape, parallel_map)})

    def __call__(
        self, block: Block, wanted: frozenset[str], parallel_map: ParallelMap
    ) -> BlockOutput:
        ((_, taper),) = placed_tiles(self.space, block.tiles)
        result = self.outputs(block, wanted, parallel_map)
        for name in result.arrays.keys() - {"ranks"}:
            traces = result.arrays[name]
            result.arrays[name] = traces * taper[..., None].astype(traces.dtype)
        return result

    def tiles_per_block(self) -> tuple[int, ...]:
        return (1,) * len(self.space)

    def workspace(self) -> int:
        nodes = math.prod(tiling.size for tiling in self.space)
        return 4 * self.copies * nodes * self.grid.samples + JOB_BYTES

    def rank_tiles(self, tiles: tuple[range, ...]) -> tuple[range, ...]:
        return tiles

    def resolved(self) -> dict[str, Any]:
        widths = zip(self.grid.axes, self.space, strict=True)
        return {f"w{axis}": tiling.size for axis, tiling in widths}

    def describe(self) -> str:
        number = " x ".join(str(tiling.number) for tiling in self.space[::-1])
        size = " x ".join(str(tiling.size) for tiling in self.space[::-1])
        return f"{number} patches of {size} traces"


def patches(grid: Grid, settings: Settings, spacings: Sequence[float]) -> tuple[Tiling, ...]:
    """`spacings` are those of the recorded traces along each axis, in nodes."""
    kind, tilings = len(grid.space) - 1, []
    for length, axis, spacing in zip(grid.space, grid.axes, spacings, strict=True):
        size = settings.width(axis)
        if size is None:
            size = round(PATCH[kind] * max(spacing / 2, 1))
            size = size if length > 1.25 * size else length
        tilings.append(evenly(length, size or length, SHARED[kind] / PATCH[kind]))
    return tuple(tilings)


def evenly(length: int, widest: int, overlap: float) -> Tiling:
    """The fewest patches of at most that width, made no wider than their overlap needs."""
    number = Tiling.covering(length, widest, overlap).number
    shared = round(widest * overlap)
    return Tiling(length, min(-(-(length + (number - 1) * shared) // number), widest), number)


def require_support(nodes: int, traces: int, cure: str, what: str = "traces") -> None:
    if nodes > MOST_NODES * traces:
        raise InputError(
            f"the output is too large: {nodes} {what} from {traces}, where the limit is "
            f"{MOST_NODES} from each; {cure}"
        )

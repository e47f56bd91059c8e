"""What the engine needs of a filter that subtracts a model from one line of traces at a time."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from rsfrank.engine.filtering.block import Block, spans
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.fill.patchwise import Patchwise, evenly
from rsfrank.linalg.solver import ParallelMap

FEWEST_TRACES = 8
# Of the summed magnitudes, which the first breaks of an ungained record rule less than its energy.
IDLE = 2e-3


def line_axis(shape: tuple[int, ...]) -> int:
    """The RSF number of the axis that lines run along: the first with more than one trace."""
    number = next((k for k, n in enumerate(shape[-2::-1], 2) if n > 1), 0)
    if not number or shape[-number] < FEWEST_TRACES:
        raise InputError(
            f"a line has n{number or 2}={shape[-number] if number else 1}, but coherent noise "
            f"needs {FEWEST_TRACES} traces to show; put the channels on axis 2"
        )
    return number


def magnitude(samples: np.ndarray) -> float:
    return float(np.abs(samples).sum(dtype=float))


class LineFilter(Patchwise):
    """A subclass gives `noise`. A long line is cut into patches, and later axes are looped over."""

    nothing_found = ""  # the warning for a run that removed nothing
    is_idle = False  # whether it was asked to remove nothing

    def __init__(
        self,
        shape: tuple[int, ...],
        dt: float,
        settings: Settings,
        widest: int,
        overlap: float,
        numbered: bool = False,
    ) -> None:
        """With `numbered`, lines make an axis of the grid, so that a block knows which it is."""
        axis = line_axis(shape)
        lines, traces = math.prod(shape[:-axis]), shape[-axis]
        grid = Grid.of(shape, dt, Settings(dim=2))
        grid = grid._replace(dim=axis, axes=(axis,), space=(traces,), cubes=lines)
        space: tuple[Tiling, ...] = (evenly(traces, widest or traces, overlap),)
        if numbered:
            grid = grid._replace(axes=(3, 2), space=(lines, traces), cubes=1)
            space = (Tiling(lines, 1, lines), *space)
        # What these filters remove is meant to be coherent.
        super().__init__(grid, replace(settings, leakcheck=False, outside="keep"), space)

    def noise(
        self, traces: np.ndarray, where: tuple[int | slice, ...], parallel_map: ParallelMap
    ) -> np.ndarray:
        """The noise in (trace, time). `where` has the line, if it is numbered, and the traces."""
        raise NotImplementedError

    def patch(self, block: Block, shape: tuple[int, ...], parallel_map: ParallelMap) -> np.ndarray:
        *line, along = spans(self.space, block.tiles)
        traces = block.data.reshape(shape[-1], -1)
        noise = self.noise(traces, (*(each.start for each in line), along), parallel_map)
        filtered = (traces - noise).reshape(block.data.shape)
        return filtered if block.mask is None else filtered * block.mask

    def warn_if_idle(self, removed: float, kept: float) -> None:
        """Takes the `magnitude` of each whole output."""
        if removed < IDLE * kept and not self.is_idle:
            warn_caller(DataWarning(f"next to nothing was removed: {self.nothing_found}"))

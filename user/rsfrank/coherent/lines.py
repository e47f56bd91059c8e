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
NOTABLE = 0.02  # of the energy that was kept: the least removal that may be called lost signal
TALLIED = 64  # traces at a time, to stay in the cache


def line_axis(shape: tuple[int, ...]) -> int:
    """The RSF number of the axis that lines run along: the first with more than one trace."""
    number = next((k for k, n in enumerate(shape[-2::-1], 2) if n > 1), 0)
    if not number or shape[-number] < FEWEST_TRACES:
        raise InputError(
            f"a line has n{number or 2}={shape[-number] if number else 1}, but coherent noise "
            f"needs {FEWEST_TRACES} traces to show; put the channels on axis 2"
        )
    return number


class Tally:
    """Sums over the traces of one output, which may come a few at a time."""

    def __init__(self, samples: int) -> None:
        self.magnitude = 0.0
        self.energies = np.zeros(samples)  # at each time, without the traces' constants
        self.steps = 0.0  # the energy of the differences along time

    def add(self, samples: np.ndarray) -> None:
        traces = samples.reshape(-1, len(self.energies))
        for first in range(0, len(traces), TALLIED):
            some = traces[first : first + TALLIED].astype(float)
            self.magnitude += float(np.abs(some).sum())
            some -= some.mean(axis=1, keepdims=True)
            self.energies += np.sum(some**2, axis=0)
            self.steps += float(np.sum(np.diff(some) ** 2))

    @property
    def energy(self) -> float:
        return float(self.energies.sum())

    def frequency(self, dt: float) -> float:
        """That of the sinusoid whose differences have the same share of its energy."""
        return math.asin(math.sqrt(min(self.steps / self.energy / 4, 1))) / (math.pi * dt)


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

    def doubt(self, removed: Tally) -> str | None:
        """The warning, if what was removed looks like signal."""
        raise NotImplementedError

    def review(self, removed: Tally, kept: Tally) -> None:
        """Warns of a whole run that removed nothing, or may have removed signal."""
        if self.is_idle:
            return
        if removed.magnitude < IDLE * kept.magnitude:
            warn_caller(DataWarning(f"next to nothing was removed: {self.nothing_found}"))
        elif removed.energy > NOTABLE * kept.energy and (doubt := self.doubt(removed)):
            warn_caller(DataWarning(f"signal may have been removed: {doubt}"))

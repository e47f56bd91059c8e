"""From a method and settings to the filter that is applied to each block."""

from __future__ import annotations

import math
from collections.abc import Callable

from rsfrank.engine.filtering.block import BlockFilter
from rsfrank.engine.filtering.frequency import FrequencyFilter
from rsfrank.engine.filtering.gain import window_samples
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.settings import MAX_DIM, Settings
from rsfrank.errors import warn_caller
from rsfrank.methods.base import Method
from rsfrank.methods.drr import Drr
from rsfrank.methods.mssa import Mssa

Recipe = Callable[[Grid, Settings, bool], BlockFilter]
"""Makes a filter of several passes. The flag says whether a mask asks for reconstruction."""


def prepare(
    method: Method | Recipe,
    shape: tuple[int, ...],
    dt: float,
    settings: Settings,
    masked: bool,
    iterate: bool = True,
) -> BlockFilter:
    """A mask asks a `Method` for the authors' iteration. Without `iterate`, its gaps are filled
    before one pass, as nulls are, which removes more noise."""
    grid = Grid.of(shape, dt, settings)
    if settings.agc:
        window_samples(settings.agc, grid.dt)  # A bad window is refused before any work starts.
    if math.prod(grid.space) == 1:
        cure = f"; dim={grid.dim} leaves out the later axes" if grid.cubes > 1 else ""
        warn_caller(
            UserWarning(f"a single trace has no rank to reduce, so it passes through{cure}")
        )
        method = Method()  # never called, but it gives the frequency loop its defaults
    for axis in range(grid.dim + 1, min(len(shape), MAX_DIM) + 1):
        if settings.width(axis):
            warn_caller(UserWarning(f"w{axis}= is ignored; add dim={axis} to filter that axis"))
    if masked and settings.dim is None and grid.cubes > 1 and len(shape) <= MAX_DIM:
        message = (
            f"the data have {len(shape)} axes, but gaps are filled from only the first {grid.dim}, "
            f"which does far worse; give dim={len(shape)}, or dim={grid.dim} if that is meant"
        )
        warn_caller(UserWarning(message))
    if isinstance(method, Method):
        plan = Plan.of(grid, settings, method)
        _check_that_it_cuts(method, plan)
        return FrequencyFilter(plan, method, masked, iterate)
    return method(grid, settings, masked)


def _check_that_it_cuts(method: Method, plan: Plan) -> None:
    if isinstance(method, Mssa | Drr) and method.rank == plan.embedding.short_side:
        widths = " or ".join(f"w{axis}=" for axis in plan.grid.axes[::-1])
        message = (
            f"rank={method.rank} keeps every singular value of these tiles, so no noise is "
            f"removed and no gap is filled; lower it, or give more traces to {widths}"
        )
        warn_caller(UserWarning(message))

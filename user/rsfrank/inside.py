"""A look inside one tile: its singular values, and what a method does to them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsfrank.engine.block import spans
from rsfrank.engine.cutter import Cutter, time_first
from rsfrank.engine.plan import Plan
from rsfrank.errors import InputError, require_finite, require_whole
from rsfrank.linalg import Solver
from rsfrank.methods.base import Method


class TileSpectrum(NamedTuple):
    frequencies: np.ndarray  # in Hz
    values: (
        np.ndarray
    )  # (frequency, index), falling; white noise of deviation 1 has entries of rms 1
    weights: np.ndarray  # (frequency, index): the factor that the method gives each value


def tile_slices(data: np.ndarray, plan: Plan, tile: Sequence[int]) -> np.ndarray:
    """The slices (frequency, 1, *space) of one tile, numbered from 0 along axes 1, 2, ..."""
    grid = plan.grid
    lengths = grid.shape[::-1]
    tilings = plan.tilings()
    index = dict.fromkeys(range(1, len(lengths) + 2), 0) | dict(enumerate(tile, 1))
    for axis, number in index.items():
        require_whole("tile", number, 0)
        count = tilings[axis].number if axis in tilings else (*lengths, *[1] * axis)[axis - 1]
        if number >= count:
            raise InputError(f"there is no tile {number} along axis {axis}; use 0 to {count - 1}")

    cube = data[tuple(index[axis] for axis in range(len(lengths), grid.dim, -1))]
    tiles = tuple(range(index[axis], index[axis] + 1) for axis in grid.axes)
    traces = cube.reshape(*grid.space, grid.samples)[spans(plan.space, tiles)]
    require_finite(traces, "the tile")
    cutter = Cutter(plan, tiles, np.dtype(float))
    return cutter.cut(cutter.spectra(time_first(traces), index[1])[plan.band])


def look_inside(data: np.ndarray, plan: Plan, method: Method, tile: Sequence[int]) -> TileSpectrum:
    slices = tile_slices(data, plan, tile)
    solver = Solver(plan.embedding, plan.backend())
    values = solver.decompose(slices, 0, extra=plan.embedding.short_side).values[:, 0]
    given = method(slices, solver).weights[:, 0, : values.shape[-1]]
    weights = np.zeros_like(values)
    weights[:, : given.shape[-1]] = given
    frequencies = np.fft.rfftfreq(plan.nfft, plan.grid.dt)[plan.band]
    return TileSpectrum(frequencies, values, weights)

"""Traces at their true positions, in any order, put onto a grid."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsfrank.engine.filtering.block import Block, spans
from rsfrank.engine.filtering.traces import SHORTEST_MUTE, mutes
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.settings import MAX_DIM, Settings
from rsfrank.engine.running.stream import Source
from rsfrank.errors import DataWarning, InputError, require_whole, warn_caller
from rsfrank.fill.checks import check_strays, check_widths
from rsfrank.fill.patch import fill_grid, refinement
from rsfrank.fill.patchwise import COPIES, Patchwise, patches, require_support
from rsfrank.fill.sampling import near
from rsfrank.linalg.solver import ParallelMap

REACH = 4  # A patch is offered the traces within so many nodes of it. Its tiles may take fewer.


class Nodes(NamedTuple):
    """`n` positions along one axis, `d` apart from `o`."""

    n: int
    d: float
    o: float


def nodes_for(x: np.ndarray, axis: int, n: int | None, d: float | None, o: float | None) -> Nodes:
    """What is left out of n, d and o is chosen to span the positions `x`."""
    if n is None and d is None:
        raise InputError(
            f"axis {axis} has no grid, and its positions run from {x.min():g} to {x.max():g}; "
            f"give n{axis}= or d{axis}=, or both and o{axis}="
        )
    if n is not None:
        require_whole(f"n{axis}", n, 1)
    if d is not None and not (math.isfinite(d) and d):
        raise InputError(f"d{axis}={d:g} is no step; give the distance between output traces")
    if o is not None and not math.isfinite(o):
        raise InputError(f"o{axis}={o:g} is no position; give that of the first output trace")
    is_open = None in (n, d, o)
    start, end = (x.max(), x.min()) if d is not None and d < 0 else (x.min(), x.max())
    o = float(start) if o is None else o
    if d is None:
        assert n is not None
        d = float(end - o) / max(n - 1, 1) or 1.0
    n = n or max(round(min(float(end - o) / d, 1e18)), 0) + 1
    if is_open:
        check_strays(x, axis, n, d, o)
    return Nodes(n, d, o)


def require_positions(coord: np.ndarray, traces: int, name: str) -> np.ndarray:
    """`coord` as (trace, axis), with axis 2 first."""
    if coord.size == traces:
        coord = coord.reshape(-1, 1)
    if coord.ndim < 2 or coord.size != traces * coord.shape[-1] or coord.shape[-1] >= MAX_DIM:
        size = " x ".join(map(str, coord.shape[::-1]))
        raise InputError(
            f"{name} is {size}, but there are {traces} traces; give a row of 1 to {MAX_DIM - 1} "
            f"coordinates for each, as in n1=2 n2={traces}"
        )
    coord = coord.reshape(traces, -1).astype(np.float64)
    bad = np.flatnonzero(~np.isfinite(coord).all(axis=1))
    if len(bad):
        raise InputError(
            f"{name} has NaN or Inf for trace {bad[0]} (counting from 0); "
            "give it a position, or leave it out"
        )
    return coord


class Regrid(Patchwise):
    """`coord` and `nodes` start with axis 2. The filter keeps neither, since it goes to workers."""

    def __init__(
        self, coord: np.ndarray, nodes: Sequence[Nodes], samples: int, settings: Settings
    ) -> None:
        shape = tuple(each.n for each in nodes[::-1])
        require_support(math.prod(shape), len(coord), "check n2=, d2= and the others")
        settings = dataclasses.replace(settings, dim=len(nodes) + 1)
        grid = Grid.of((*shape, samples), 1, settings)
        inside = int(_inside(_in_nodes(coord, nodes), shape).sum())
        if not inside:
            raise InputError(_all_outside(coord, nodes))
        if inside < len(coord):
            outside = f"{len(coord) - inside} of the {len(coord)} traces lie outside the grid"
            warn_caller(DataWarning(f"{outside}, and only those close to it are used"))
        density, axes = inside / math.prod(shape), len(grid.space)
        # Patches are laid out before it is known where the traces crowd, so they grow only so far.
        spacing = min(density ** (-1 / axes), 2 * 16 ** (1 / axes))
        super().__init__(grid, settings, patches(grid, settings, [spacing] * axes))
        check_widths(self, [density ** (-1 / axes)] * axes)
        self.copies = math.ceil(COPIES * (refinement(density, axes) ** axes + density / 2))

    def patch(self, block: Block, shape: tuple[int, ...], parallel_map: ParallelMap) -> np.ndarray:
        assert block.positions is not None
        traces = _without_gaps(block.data)
        live = traces.any(axis=-1)
        if not live.any():
            return np.zeros((*shape, self.grid.samples), block.data.dtype)
        return fill_grid(traces[live], block.positions[live], shape, parallel_map)

    def source(self, traces: np.ndarray, coord: np.ndarray, nodes: Sequence[Nodes]) -> Source:
        """`traces` have NaN for gaps. They may be a mapped file: a patch takes only its own."""
        positions, shape = _in_nodes(coord, nodes), self.grid.shape[:-1]
        # An axis of one node only selects traces.
        used = [len(shape) + 1 - axis for axis in self.grid.axes]
        others = [each for each in range(len(shape)) if each not in used]
        chosen = np.flatnonzero((np.abs(positions[:, others]) <= 0.5).all(axis=1))
        positions = positions[:, used]
        chosen = chosen[np.argsort(positions[chosen, 0], kind="stable")]
        rows = positions[chosen, 0]

        def block(_: int, tiles: tuple[range, ...]) -> Block:
            box = spans(self.space, tiles)
            first, last = np.searchsorted(rows, [box[0].start - REACH, box[0].stop + REACH])
            some = chosen[first:last]
            some = some[near(positions[some], box, np.full(len(box), REACH))]
            corner = [span.start for span in box]
            return Block(tiles, np.asarray(traces[some]), None, positions[some] - corner)

        return Source("the traces", None, traces.dtype, block=block)


def _without_gaps(traces: np.ndarray) -> np.ndarray:
    """Traces with NaN made fit to use, or else zero.

    Short gaps are bridged, and times that most traces lack are a mute. Any other gap would pull
    its neighbours towards zero, so its trace is left out.
    """
    missing = np.isnan(traces)
    if not missing.any():
        return traces
    long, time = mutes(missing), np.arange(traces.shape[-1])
    whole, is_live = np.where(missing, 0, traces), ~missing.all(axis=-1)
    for i in np.flatnonzero(missing.any(axis=-1) & is_live):
        whole[i] = np.interp(time, time[~missing[i]], whole[i, ~missing[i]]) * ~long[i]
    is_usual = 2 * long[is_live].sum(axis=0) < is_live.sum()
    is_holed = (long & is_usual).sum(axis=-1) >= SHORTEST_MUTE
    if 2 * (is_holed & is_live).sum() <= is_live.sum():
        whole[is_holed] = 0
    return whole


def _in_nodes(coord: np.ndarray, nodes: Sequence[Nodes]) -> np.ndarray:
    """Positions counted in nodes, slowest axis first."""
    _, steps, origins = np.array(nodes).T
    return np.asarray((coord - origins) / steps)[:, ::-1]


def _inside(positions: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return near(positions, tuple(slice(0, n) for n in shape), np.full(len(shape), 0.5))


def _all_outside(coord: np.ndarray, nodes: Sequence[Nodes]) -> str:
    ranges = [
        f"along axis {axis} they run from {x.min():g} to {x.max():g}, "
        f"and the grid from {o:g} to {o + (n - 1) * d:g}"
        for axis, (x, (n, d, o)) in enumerate(zip(coord.T, nodes, strict=True), 2)
    ]
    return f"every position is outside the grid: {'; '.join(ranges)}; correct n#=, d#= and o#="

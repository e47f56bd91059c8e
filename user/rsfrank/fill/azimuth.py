"""An axis of azimuth, whose last sector is the neighbour of its first."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from rsfrank.engine.filtering.block import Block
from rsfrank.engine.planning.settings import Settings
from rsfrank.fill.finer import Finer
from rsfrank.fill.regrid import Nodes, Regrid, nodes_for
from rsfrank.linalg.solver import ParallelMap

AZIMUTH, FULL_CIRCLE = "azimuth", 360.0
BORROWED = 3  # sectors that a patch takes from beyond each of its ends


def sectors_for(
    axis: int, n: int | None, d: float | None, o: float | None, circle: float = FULL_CIRCLE
) -> Nodes:
    """Given only n or d, the sectors go round the `circle`. The first is north unless `o` says."""
    if n and d is None:
        d = circle / n
    elif d and n is None and math.isfinite(d):
        n = math.ceil(circle / abs(d) - 1e-6)
    return nodes_for(np.array([0, circle]), axis, n, d, o or 0)


def goes_round(n: int, d: float) -> bool:
    return n > 1 and math.isclose(n * abs(d), FULL_CIRCLE, rel_tol=1e-4)


def unwrapped(azimuths: np.ndarray, nodes: Nodes) -> np.ndarray:
    """The same directions, within half a turn of the middle of the sectors."""
    start = nodes.o + (nodes.n - 1) / 2 * nodes.d - FULL_CIRCLE / 2
    return np.asarray((azimuths - start + 1e-9) % FULL_CIRCLE + start - 1e-9)


def regridding(
    coord: np.ndarray,
    keys: Sequence[str],
    wanted: Sequence[tuple[int | None, float | None, float | None]],
    samples: int,
    settings: Settings,
) -> tuple[Regrid, np.ndarray, list[Nodes]]:
    """The filter for columns with these `keys` and n, d and o, and its positions and nodes."""
    coord, nodes, circle = coord.copy(), [], 0
    for axis, (key, x, given) in enumerate(zip(keys, coord.T, wanted, strict=True), 2):
        nodes.append(sectors_for(axis, *given) if key == AZIMUTH else nodes_for(x, axis, *given))
        if key == AZIMUTH:
            x[:] = unwrapped(x, nodes[-1])
            circle = axis * goes_round(nodes[-1].n, nodes[-1].d)
    if circle:
        return _RegridAround(coord, nodes, samples, settings, circle), coord, nodes
    return Regrid(coord, nodes, samples, settings), coord, nodes


def refining(
    shape: tuple[int, ...], up: Sequence[int], settings: Settings, azimuths: dict[int, float]
) -> Finer:
    """The filter for `up`. `azimuths` has the step of any such axis, by its number."""
    plain = Finer(shape, up, settings)
    for axis, step in azimuths.items():
        if axis in plain.grid.axes and goes_round(shape[-axis], step):
            return _FinerAround(shape, up, settings, axis)
    return plain


def _whole(settings: Settings, axis: int) -> Settings:
    return dataclasses.replace(settings, **{f"w{axis}": 0})  # type: ignore[arg-type]


class _RegridAround(Regrid):
    """Each patch has the whole circle, and sees the traces near its ends again beyond the other."""

    def __init__(
        self, coord: np.ndarray, nodes: Sequence[Nodes], samples: int, settings: Settings, axis: int
    ) -> None:
        super().__init__(coord, nodes, samples, _whole(settings, axis))
        self._k = self.grid.axes.index(axis)
        self.copies = math.ceil(self.copies * (1 + 2 * BORROWED / self.grid.space[self._k]))

    def patch(self, block: Block, shape: tuple[int, ...], parallel_map: ParallelMap) -> np.ndarray:
        assert block.positions is not None
        k, along = self._k, np.eye(len(shape), dtype=int)[self._k]
        extra = min(BORROWED, shape[k])
        turns = [block.positions + along * (extra + turn * shape[k]) for turn in (0, -1, 1)]
        positions, wider = np.concatenate(turns), tuple(shape + 2 * extra * along)
        used = np.flatnonzero((positions[:, k] >= -0.5) & (positions[:, k] <= wider[k] - 0.5))
        traces = block.data[used % max(len(block.data), 1)]
        around = block._replace(data=traces, positions=positions[used])
        filled = super().patch(around, tuple(map(int, wider)), parallel_map)
        return filled.take(extra + np.arange(shape[k]), axis=k)


class _FinerAround(Finer):
    """Likewise for traces on the grid. No trace is added between the last sector and the first."""

    def __init__(
        self, shape: tuple[int, ...], up: Sequence[int], settings: Settings, axis: int
    ) -> None:
        super().__init__(shape, up, _whole(settings, axis))
        self._k, self._up = self.grid.axes.index(axis), self.up[len(shape) - axis]
        self.copies = math.ceil(self.copies * (1 + 2 * BORROWED / shape[-axis]))

    def patch(self, block: Block, shape: tuple[int, ...], parallel_map: ParallelMap) -> np.ndarray:
        if block.mask is None:
            return block.data
        k, extra = self._k, BORROWED * self._up
        nodes = np.arange(-extra, shape[k] + extra) % (shape[k] + self._up - 1)
        gap = [(0, (self._up - 1) * (each == k)) for each in range(len(shape) + 1)]
        data, mask = (np.pad(each, gap).take(nodes, axis=k) for each in (block.data, block.mask))
        filled = super().patch(block._replace(data=data, mask=mask), data.shape[:-1], parallel_map)
        return filled.take(extra + np.arange(shape[k]), axis=k)

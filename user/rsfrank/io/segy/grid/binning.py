"""Placing traces on a regular grid by their header values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.header import Axis
from rsfrank.io.segy.grid.keys import LABELS, LINES, MAP_PAIRS, TRACE, label_of, standard_name
from rsfrank.io.segy.grid.lattice import Lattice, fit_lattice

MOST_CELLS_PER_TRACE = 1000
LEAST_CUBE_FILL = 0.05
_ROUNDING = 0.75  # How far whole numbers may lie from the straight line that is fitted to them.

Headers = Mapping[str, np.ndarray]  # One value per trace, by the name of the key.
Placed = tuple[Axis, np.ndarray]  # An axis, and the position of each trace on it.


@dataclass(frozen=True)
class Binning:
    """Spatial axes, and for each occupied cell, in RSF order, the trace that it holds."""

    keys: tuple[str, ...]
    axes: tuple[Axis, ...]
    cells: np.ndarray
    traces: np.ndarray

    @property
    def size(self) -> int:
        """The number of cells, holes included."""
        return math.prod(axis.n for axis in self.axes)

    def between(self, start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        """The occupied cells in a stretch, counted from its start, and their traces."""
        first, last = np.searchsorted(self.cells, [start, stop])
        return self.cells[first:last] - start, self.traces[first:last]


def bin_traces(
    headers: Headers, traces: np.ndarray, keys: Sequence[str], duplicates: str | None
) -> Binning:
    """The grid whose axes 2, 3, ... are `keys`. Numbers ascend, whatever the order in the file.

    `headers` belong to `traces`, which are positions in the file.
    """
    count = len(traces)
    placed = {key: place(key, headers[key]) for key in keys if key != TRACE}
    for pair in MAP_PAIRS:
        names = [key for name in pair for key in placed if standard_name(key) == name]
        if len(names) == 2:
            placed |= _on_the_map(headers, {key: placed[key] for key in names})
    if math.prod(axis.n for axis, _ in placed.values()) > MOST_CELLS_PER_TRACE * count:
        raise InputError(
            f"{count} traces would be lost in a grid of {extent(headers, list(placed))}; "
            "check iline=, xline= and keys=, or give keys=trace for the order of the file"
        )
    if TRACE in keys:
        index = count_within(cells_of(list(placed.values()), count))
        placed[TRACE] = Axis(int(index.max()) + 1, 1.0, 1.0, LABELS[TRACE]), index
    cells = cells_of([placed[key] for key in keys], count)

    order = np.argsort(cells, kind="stable")
    cells = cells[order]
    repeats = np.flatnonzero(cells[1:] == cells[:-1])
    if repeats.size and duplicates is None:
        pair_in_bin = order[repeats[0] : repeats[0] + 2]
        first, second = np.sort(traces[pair_in_bin]) + 1
        where = ", ".join(f"{key} {headers[key][pair_in_bin[0]]:.12g}" for key in reversed(keys))
        raise InputError(
            f"traces {first} and {second} are in the same bin, {where} (duplicates in "
            f"all: {repeats.size}); give duplicates=first or duplicates=last to use one of each, "
            f"keys={','.join([TRACE, *keys])} for gathers, or keys=trace for the order of the file"
        )
    unused = repeats if duplicates == "last" else repeats + 1
    axes = tuple(placed[key][0] for key in keys)
    return Binning(tuple(keys), axes, np.delete(cells, unused), traces[np.delete(order, unused)])


def place(key: str, values: np.ndarray) -> Placed:
    """An axis through all the values, and the position of each on it."""
    distinct, label = np.unique(values), label_of(key)
    # A missing line or midpoint is a hole in the ground cover; a skipped record number is not.
    longest = math.inf if key in LINES else len(distinct) * (1 if key in ("fldr", "ep") else 2)
    if len(distinct) == 1:
        return Axis(1, 1.0, float(distinct[0]), label), np.zeros(len(values), np.int64)
    if (distinct == np.rint(distinct)).all() and max(-float(distinct[0]), distinct[-1]) < 2**53:
        whole = distinct.astype(np.int64)
        step = int(np.gcd.reduce(np.diff(whole)))
        n = int(whole[-1] - whole[0]) // step + 1
        if n <= longest:
            index = (values.astype(np.int64) - whole[0]) // step
            return Axis(n, float(step), float(whole[0]), label), index
    if key == "offset" or values.dtype.kind == "f":  # A step of 12.5 is stored as 12 and 13.
        line = fit_lattice(distinct, np.zeros(len(distinct)))
        if line and line.miss <= _ROUNDING and len(distinct) <= line.size <= longest:
            axis = Axis(line.size, line.spacing(0), line.start(0), label)
            return axis, line.index[np.searchsorted(distinct, values), 0]
    return Axis(len(distinct), 1.0, 1.0, f"{label} index"), np.searchsorted(distinct, values)


def extent(headers: Headers, keys: Sequence[str]) -> str:
    """The range of each key, in words."""
    spans = (f"{key} {headers[key].min():.12g} to {headers[key].max():.12g}" for key in keys[::-1])
    return " by ".join(spans)


def _on_the_map(headers: Headers, apart: dict[str, Placed]) -> dict[str, Placed]:
    """The axes of an x and a y together, if those are better than the axes that they have apart."""
    keys = list(apart)
    cells_apart = math.prod(axis.n for axis, _ in apart.values())
    bins = fit_lattice(*(headers[key] for key in keys))
    if bins and (bins.size < cells_apart or (bins.size == cells_apart and not bins.is_rotated)):
        return {key: (_bin_axis(bins, k, key), bins.index[:, k]) for k, key in enumerate(keys)}
    occupied = len(np.unique(cells_of(list(apart.values()), len(headers[keys[0]]))))
    if occupied < LEAST_CUBE_FILL * cells_apart:
        raise InputError(
            f"the positions {extent(headers, keys)} lie on no regular grid; give keys=trace for "
            "the order of the file, or add coord=FILE and put them on a grid with sfrrinterp"
        )
    return apart


def _bin_axis(bins: Lattice, axis: int, key: str) -> Axis:
    if not bins.is_rotated:
        return Axis(bins.shape[axis], bins.spacing(axis), bins.start(axis), label_of(key))
    azimuth = round(90 - float(np.angle(bins.steps[axis], deg=True)), 1) % 360
    return Axis(bins.shape[axis], bins.spacing(axis), 0.0, f"Distance at azimuth {azimuth:.1f}")


def cells_of(placed: Sequence[Placed], count: int) -> np.ndarray:
    """The cell of each trace, in RSF order."""
    cells = np.zeros(count, np.int64)
    for axis, index in reversed(placed):
        cells = cells * axis.n + index
    return cells


def count_within(groups: np.ndarray) -> np.ndarray:
    """For each trace, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    index = np.empty_like(order)
    index[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return index

"""Placing traces on a regular grid by their header values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import Axis

TRACE = "trace"  # not a header field: the count of a trace among those that share the other keys
LINES = ("xline", "iline")
LABELS = {
    TRACE: "Trace",
    "iline": "Inline",
    "xline": "Crossline",
    "cdp": "CDP",
    "fldr": "Field record",
    "ep": "Source point",
    "tracf": "Channel",
    "offset": "Offset",
}
MOST_CELLS_PER_TRACE = 1000

Headers = Mapping[str, np.ndarray]  # one value per trace, by the name of the key


@dataclass(frozen=True)
class Grid:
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


def make_grid(headers: Headers, count: int, keys: Sequence[str], duplicates: str | None) -> Grid:
    """The grid whose axes 2, 3, ... are `keys`. Numbers ascend, whatever the order in the file."""
    placed = {key: place(key, headers[key]) for key in keys if key != TRACE}
    if math.prod(axis.n for axis, _ in placed.values()) > MOST_CELLS_PER_TRACE * count:
        raise InputError(
            f"{count} traces would be lost in a grid of {extent(headers, list(placed))}; "
            "check iline=, xline= and keys=, or give keys=trace for the order of the file"
        )
    if TRACE in keys:
        index = _count_within(_cells(list(placed.values()), count))
        placed[TRACE] = Axis(int(index.max()) + 1, 1.0, 1.0, LABELS[TRACE]), index
    cells = _cells([placed[key] for key in keys], count)

    traces = np.argsort(cells, kind="stable")
    cells = cells[traces]
    repeats = np.flatnonzero(cells[1:] == cells[:-1])
    if repeats.size and duplicates is None:
        first, second = traces[repeats[0] : repeats[0] + 2]
        where = ", ".join(f"{key} {headers[key][first]}" for key in reversed(keys))
        raise InputError(
            f"traces {first + 1} and {second + 1} are in the same bin, {where} (duplicates in "
            f"all: {repeats.size}); give duplicates=first or duplicates=last to use one of each, "
            f"keys={','.join([TRACE, *keys])} for gathers, or keys=trace for the order of the file"
        )
    unused = repeats if duplicates == "last" else repeats + 1
    axes = tuple(placed[key][0] for key in keys)
    return Grid(tuple(keys), axes, np.delete(cells, unused), np.delete(traces, unused))


def place(key: str, values: np.ndarray) -> tuple[Axis, np.ndarray]:
    """An axis through all the values, and the position of each on it."""
    distinct = np.unique(values).astype(np.int64)
    step = int(np.gcd.reduce(np.diff(distinct))) or 1
    n = int(distinct[-1] - distinct[0]) // step + 1
    label = LABELS.get(key, f"Byte {key}" if key.isdigit() else key)
    # A missing line or midpoint is a hole in the ground cover; a skipped record number is not.
    if key not in LINES and n > len(distinct) * (1 if key in ("fldr", "ep") else 2):
        return Axis(len(distinct), 1.0, 1.0, f"{label} index"), np.searchsorted(distinct, values)
    return Axis(n, float(step), float(distinct[0]), label), (values - distinct[0]) // step


def extent(headers: Headers, keys: Sequence[str]) -> str:
    """The range of each key, in words."""
    return " by ".join(f"{k} {headers[k].min()} to {headers[k].max()}" for k in reversed(keys))


def _cells(placed: Sequence[tuple[Axis, np.ndarray]], count: int) -> np.ndarray:
    cells = np.zeros(count, np.int64)
    for axis, index in reversed(placed):
        cells = cells * axis.n + index
    return cells


def _count_within(groups: np.ndarray) -> np.ndarray:
    order = np.argsort(groups, kind="stable")
    index = np.empty_like(order)
    index[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return index

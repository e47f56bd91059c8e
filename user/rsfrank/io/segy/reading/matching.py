"""Which trace of a file each trace of some data is, when other programs have moved them.

Madagascar's programs leave their names in the history, but not their parameters. So the axes that
sfintbin made are known only by their values, and the order that sfheadersort made is not known.
"""

import math
import re
from collections.abc import Sequence
from itertools import product

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.header import Axis
from rsfrank.io.segy.grid.binning import Binning, cells_of, count_within
from rsfrank.io.segy.grid.keys import LINES, TRACE
from rsfrank.io.segy.reading.survey import Survey

MADAGASCAR_READERS = ("sfsegyread", "sfsuread")
_USUAL_KEYS = (*LINES, "cdp", "cdpt", "fldr", "tracf", "ep", "offset")
_TOLERANCE = 1e-3  # Of a step.


def programs_since_reading(history: str) -> list[str]:
    """The programs in a history, from the last that read SEG-Y or Seismic Unix on."""
    titles = (line for line in history.splitlines() if "=" not in line)
    found = (re.search(r"(?:^|\s)(?:\S*/)?(sf\w+)(?:\s|$)", title) for title in titles)
    names = [match[1] for match in found if match]
    readers = [k for k, name in enumerate(names) if name in ("sfrrsegyread", *MADAGASCAR_READERS)]
    return names[max(readers, default=0) :]


def only_count(axes: Sequence[Axis]) -> bool:
    """Whether the values of these axes are the defaults, which say nothing of the traces."""
    return all(axis.d == 1 and axis.o in (0, 1) for axis in axes)


def have_same_values(ours: Sequence[Axis], theirs: Sequence[Axis]) -> bool:
    """As far as the six digits that Madagascar writes can tell."""
    return [axis.n for axis in ours] == [axis.n for axis in theirs] and all(
        np.allclose([a.o, a.d], [b.o, b.d], 1e-5, _TOLERANCE * abs(b.d))
        for a, b in zip(ours, theirs, strict=True)
    )


def grid_by_values(
    survey: Survey, axes: Sequence[Axis], keys: Sequence[str] | None, name: str
) -> Binning | None:
    """The survey's traces on `axes`, by the fields whose ranges those have, if there are such.

    `keys` name the fields. Without them, fields that would place traces differently are an error.
    """
    traces, names = np.sort(survey.grid.traces), keys or (*_USUAL_KEYS, *survey.grid.keys)
    values = survey.key_values([key for key in names if key != TRACE], traces)
    choices: list[dict[str, np.ndarray | None]] = []
    for number, axis in enumerate(axes):
        wanted = keys[number : number + 1] if keys else list(values)
        places = {key: _places(values[key], axis) for key in wanted if key != TRACE}
        choices.append({key: index for key, index in places.items() if index is not None})
        # Given xkey=-1, sfintbin counts the traces of each gather from 0.
        if TRACE in wanted or (
            not keys and number == 0 < len(axes) - 1 and (axis.o, axis.d) == (0, 1)
        ):
            choices[-1][TRACE] = None

    grids: list[Binning] = []
    for chosen in product(*choices):
        indices = [choice[key] for choice, key in zip(choices, chosen, strict=True)]
        grid = _grid(chosen, axes, indices, traces)
        if grid and not any(_is_same(grid, other) for other in grids):
            grids.append(grid)
    if len(grids) > 1:
        options = " or ".join(f"keys={','.join(grid.keys)}" for grid in grids[:4])
        raise InputError(f"the axes of {name} fit several fields of {survey.name}; give {options}")
    return grids[0] if grids else None


def _places(values: np.ndarray, axis: Axis) -> np.ndarray | None:
    """The index of each value, if they lie on the axis and reach both of its ends."""
    if not (axis.d and math.isfinite(axis.d) and math.isfinite(axis.o)):
        return None
    places = (values - float(axis.o)) / axis.d
    index = np.rint(places)
    fits = np.abs(places - index).max() < _TOLERANCE and (index.min(), index.max()) == (
        0,
        axis.n - 1,
    )
    return index.astype(np.int64) if fits else None


def _grid(
    keys: tuple[str, ...],
    axes: Sequence[Axis],
    indices: Sequence[np.ndarray | None],
    traces: np.ndarray,
) -> Binning | None:
    """The grid, if each trace has a cell to itself. An axis without an index counts traces."""
    known = [(axis, index) for axis, index in zip(axes, indices, strict=True) if index is not None]
    counts = count_within(cells_of(known, len(traces)))
    placed = [
        (axis, counts if index is None else index)
        for axis, index in zip(axes, indices, strict=True)
    ]
    cells, first = np.unique(cells_of(placed, len(traces)), return_index=True)
    fits = len(cells) == len(traces) and all(index.max() == axis.n - 1 for axis, index in placed)
    return Binning(keys, tuple(axes), cells, traces[first]) if fits else None


def _is_same(one: Binning, other: Binning) -> bool:
    return np.array_equal(one.cells, other.cells) and np.array_equal(one.traces, other.traces)

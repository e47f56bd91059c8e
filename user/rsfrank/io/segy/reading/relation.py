"""Where the traces of a file lie among those of data that have since been put on another grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rsfrank.io.header import Axis
from rsfrank.io.segy.grid.keys import LABELS, TRACE, key_by_label, standard_name
from rsfrank.io.segy.reading.survey import Survey

_ROUNDING = 0.76  # How far a whole number in a header may lie from its place on an axis.
_SAME, _SAME_LENGTH = 1e-3, 0.02  # A trace is at a node if it is within both: of a step, and flat.
_MOST_REPEATED = 0.1  # If more of the traces than this share their keys, the cells are stacks.


@dataclass(frozen=True, eq=False)
class Relation:
    """The file's `traces` lie at `points`, which count steps along the data's spatial `axes`.

    `keys` has the header key whose values each axis holds, or nothing if it only counts.
    """

    survey: Survey
    axes: tuple[Axis, ...]
    keys: tuple[str, ...]
    traces: np.ndarray
    points: np.ndarray
    lacks_an_axis: bool = False
    is_from_a_list: bool = False

    @classmethod
    def as_read(cls, survey: Survey) -> Relation:
        """That of the survey's own grid."""
        grid = survey.grid
        index = np.unravel_index(grid.cells, [axis.n for axis in grid.axes], order="F")
        keys = tuple(key for key, _, _ in _own_axes(survey))
        return cls(survey, grid.axes, keys, grid.traces, np.transpose(index).astype(float))

    def finer(self, lengths: Sequence[int]) -> Relation | None:
        """With its long axes at these lengths, if that makes each finer by a whole factor."""
        long = [k for k, axis in enumerate(self.axes) if axis.n > 1]
        if len(long) != len(lengths):
            return None
        axes, factors = list(self.axes), np.ones(len(self.axes))
        for k, n in zip(long, lengths, strict=True):
            factors[k], rest = divmod(n - 1, axes[k].n - 1)
            if rest:
                return None
            axes[k] = replace(axes[k], n=n, d=axes[k].d / float(factors[k]))
        return replace(self, axes=tuple(axes), points=self.points * factors)

    @cached_property
    def is_stack(self) -> bool:
        """Whether a cell stands for all the traces that share its keys."""
        ordered = self.points[np.lexsort(self.points.T)]
        repeats = np.count_nonzero((ordered[1:] == ordered[:-1]).all(axis=1))
        return self.lacks_an_axis or int(repeats) > _MOST_REPEATED * len(ordered)

    @property
    def is_binned(self) -> bool:
        """Whether the cells have no rows of recorded neighbours, as those of a finer grid have."""
        return self.is_stack or self.is_from_a_list

    @property
    def is_window(self) -> bool:
        """Whether the cells are just some of those that were read."""
        own = {axis.label: abs(axis.d) for axis in self.survey.axes[1:]}
        steps = [abs(axis.d) / own.get(axis.label, np.inf) for axis in self.axes]
        return not self.is_binned and min(steps) > 1 - _SAME

    def recorded(self, cells: np.ndarray) -> np.ndarray:
        """The trace that was recorded at each cell, or -1."""
        own, traces = self._nodes
        found = np.searchsorted(own[:-1], cells)
        return np.where(own[found] == cells, traces[found], -1)

    @cached_property
    def _nodes(self) -> tuple[np.ndarray, np.ndarray]:
        index, shape = np.rint(self.points), [axis.n for axis in self.axes]
        steps = np.abs([axis.d for axis in self.axes])
        near = np.minimum(_SAME, _SAME_LENGTH / steps) if self.is_binned else 10 * _SAME
        is_at = (np.abs(self.points - index) <= near) & (index >= 0) & (index < shape)
        which = np.flatnonzero(is_at.all(axis=1) & (not self.is_stack))
        cells = np.ravel_multi_index(tuple(index[which].astype(np.int64).T), shape, order="F")
        cells, first, counts = np.unique(cells, return_index=True, return_counts=True)
        return np.r_[cells[counts == 1], -1], np.r_[self.traces[which[first[counts == 1]]], -1]


def relate(
    survey: Survey,
    axes: Sequence[Axis],
    keys: Sequence[str] | None,
    is_from_a_list: bool,
    was_stacked: bool,
) -> Relation | None:
    """Matches spatial `axes` with the survey's: by `keys` or their labels. Those that were made
    from a list of traces may also follow the order of its keys.

    Those of one sample may follow the last long one, since a window leaves them there.
    """
    own = _own_axes(survey)
    if is_from_a_list and survey.coordinates is not None:
        names = [standard_name(key) for key in survey.grid.keys]
        own = [(key, key, x) for key, x in zip(names, survey.coordinates.T, strict=True)]
    found: dict[str, tuple[Axis, str, np.ndarray]] = {}
    for number, axis in enumerate(axes):
        name = standard_name(keys[number]) if keys and number < len(keys) else axis.label
        key = key_by_label(name) or name
        same = [each for each in own if name == each[1] or (key and key == each[0])]
        if not same and axis.n > 1 and (key in LABELS or keys) and key != TRACE:
            same = [(key, key, survey.key_values([key], survey.grid.traces)[key])]
        elif not same and axis.n > 1 and is_from_a_list and number < len(own):
            same = [own[number]]
        if same and same[0][1] not in found and np.isfinite([axis.o, axis.d]).all() and axis.d:
            found[same[0][1]] = axis, same[0][0], (same[0][2] - axis.o) / axis.d
        elif axis.n > 1:
            return None
    # A stack along the last axis leaves its label behind, just as a window of one sample does.
    units = [name for name, (axis, _, _) in found.items() if axis.n == 1]
    if was_stacked and units and len(found) >= len(own):
        del found[units[0]]
    if not found:
        found[""] = Axis(1), "", np.zeros(len(survey.grid.traces))
    for axis, key, places in found.values():
        if key != "azimuth" and (places.max() < -0.5 or places.min() > axis.n - 0.5):
            return None
    varying = sum(bool(np.ptp(values)) for _, label, values in own if label not in found)
    added = len(set(found) - {label for _, label, _ in own} - {""})
    used, own_keys, points = zip(*found.values(), strict=True)
    return Relation(
        survey,
        used,
        own_keys,
        survey.grid.traces,
        np.transpose(points),
        varying > added,
        is_from_a_list,
    )


def _own_axes(survey: Survey) -> list[tuple[str, str, np.ndarray]]:
    """For each axis of the survey: the key that it holds, its label, and each trace's value."""
    grid, own = survey.grid, []
    index = np.unravel_index(grid.cells, [axis.n for axis in grid.axes], order="F")
    keys = [*grid.keys, *[TRACE] * len(grid.axes)] if survey.coordinates is None else [TRACE]
    stored = survey.key_values([key for key in keys if key != TRACE], grid.traces)
    for key, axis, places in zip(keys, grid.axes, index, strict=False):
        values = axis.o + axis.d * places
        is_own = key != TRACE and np.abs(stored[key] - values).max() <= _ROUNDING
        own.append((standard_name(key) if is_own else "", axis.label, values))
    return own

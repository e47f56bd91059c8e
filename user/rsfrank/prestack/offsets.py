"""Each trace's offset and midpoint, from a list of coordinates or from the axes of a grid."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.io import Axis
from rsfrank.prestack.keys import OFFSETS, key_of, offset_columns

_NO_OFFSET = r"(?i)xline|iline|cdp[xy]?|m[xy]|[sg][xy]|.* index|.* at azimuth .*"
_COUNTS = r"(?i)traces?|channels|tracf|fldr|ep"


class Offsets(Protocol):
    count: int  # of traces
    range: tuple[float, float]  # the nearest offset and the farthest
    midpoint_keys: list[str]  # of the coordinates that are no offsets
    gathers: int | None  # None for a list

    def of(self, traces: np.ndarray) -> np.ndarray:
        """The distance from source to receiver for these traces, which count from 0."""

    def midpoints(self, traces: np.ndarray) -> np.ndarray:
        """A row of their other coordinates."""

    def gather(self, traces: np.ndarray) -> np.ndarray:
        """The number of the gather that each is in."""


class ListedOffsets:
    """`coord` has a row for each trace. Without keys, its first one or two are the offset."""

    gathers: int | None = None

    def __init__(
        self, coord: np.ndarray, keys: Sequence[str], name: str, half: bool | None
    ) -> None:
        columns = offset_columns(keys)
        if not columns and set(keys) <= {""}:
            columns = list(range(min(2, len(keys))))
            if len(keys) in (2, 3):
                warn_caller(DataWarning(f"{name} names no keys; taking its first two as offsets"))
        if not columns:
            raise InputError(
                f"{name} holds {','.join(keys)}, but no offset; read the data with offset, "
                "distance, hx,hy or hxline,hiline among keys="
            )
        scale = 2 if half else 1
        self._offsets = scale * np.sqrt(sum(coord[:, column] ** 2 for column in columns))
        self._coord, self.count = coord, len(coord)
        self._others = [k for k, key in enumerate(keys) if k not in columns and key not in OFFSETS]
        self.midpoint_keys = [keys[k] for k in self._others]
        self.range = float(self._offsets.min()), float(self._offsets.max())

    def of(self, traces: np.ndarray) -> np.ndarray:
        return np.asarray(self._offsets[traces])

    def midpoints(self, traces: np.ndarray) -> np.ndarray:
        return self._coord[traces][:, self._others]

    def gather(self, traces: np.ndarray) -> np.ndarray:
        return traces


class GridOffsets:
    """`axes` start with axis 2. Their labels say which are offsets; by default axis 2 is.

    `half` says that they are half offsets. If it is None, their labels do.
    """

    def __init__(self, axes: Sequence[Axis], half: bool | None) -> None:
        self._axes, keys = axes, [key_of(axis.label) for axis in axes]
        # sfspike hands the label of one axis on to the next.
        keys = [key if key not in keys[:k] else "" for k, key in enumerate(keys)]
        self._offsets = offset_columns(keys) or _unlabelled_offsets(axes, keys)
        self._others = [
            k
            for k, axis in enumerate(axes)
            if k not in self._offsets and keys[k] not in OFFSETS and axis.n > 1
        ]
        used = [axes[k] for k in self._offsets]
        if not np.isfinite([(axis.o, axis.d) for axis in used]).all():
            raise InputError("the offset axis has no finite origin or step; correct o2= and d2=")
        self._scale = 2 if ("half" in used[0].label.lower() if half is None else half) else 1
        sizes = [self._scale * np.abs(axis.o + axis.d * np.arange(axis.n)) for axis in used]
        self.range = math.hypot(*map(np.min, sizes)), math.hypot(*map(np.max, sizes))
        self.count = math.prod(axis.n for axis in axes)
        self.gathers: int | None = math.prod(axes[k].n for k in self._others)
        self.midpoint_keys = [keys[k] for k in self._others]

    def of(self, traces: np.ndarray) -> np.ndarray:
        return np.asarray(self._scale * np.linalg.norm(self._values(traces, self._offsets), axis=1))

    def midpoints(self, traces: np.ndarray) -> np.ndarray:
        return self._values(traces, self._others)

    def gather(self, traces: np.ndarray) -> np.ndarray:
        index, number = self._index(traces), np.zeros_like(traces)
        for k in reversed(self._others):
            number = number * self._axes[k].n + index[k]
        return number

    def _index(self, traces: np.ndarray) -> tuple[np.ndarray, ...]:
        return np.unravel_index(traces, [axis.n for axis in self._axes], order="F")

    def _values(self, traces: np.ndarray, which: Sequence[int]) -> np.ndarray:
        index = self._index(traces)
        return np.array([self._axes[k].o + self._axes[k].d * index[k] for k in which]).T


def _unlabelled_offsets(axes: Sequence[Axis], keys: Sequence[str]) -> list[int]:
    is_count = abs(axes[0].d) == 1 and re.fullmatch(_COUNTS, keys[0])
    if is_count or re.fullmatch(_NO_OFFSET, keys[0]):
        raise InputError(
            f"axis 2 is {axes[0].label}, and no axis is an offset; list the traces with "
            "keys=offset coord=FILE and give coord= here, or set label2=Offset, o2= and d2="
        )
    if sum(axis.n > 1 for axis in axes) < 4:
        return [0]
    warn_caller(DataWarning("no axis is labelled as an offset; taking axes 2 and 3 for its vector"))
    return [0, 1]

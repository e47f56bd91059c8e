"""Where the traces of a gather lie: from its axis, from a spacing, or from true positions."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rsfrank.coherent.lines import line_axis
from rsfrank.engine.running import findings
from rsfrank.errors import InputError
from rsfrank.fill.regrid import require_positions

_COUNTER = r"trace|chan|station|receiver|line|cdp|cmp|shot|index|number"
_LENGTH = r"offset|distance|depth|position|^[xh]$"


class Axis(findings.Axis, Protocol):
    @property
    def n(self) -> int: ...


def offsets_of(
    axes: Sequence[Axis], dx: float | None, coord: np.ndarray | None, name: str
) -> np.ndarray:
    """The offsets that all lines share, or a row for each line. `axes` start with time."""
    shape = tuple(axis.n for axis in axes[::-1])
    number = line_axis(shape)
    axis = axes[number - 1]
    if coord is not None:
        if dx is not None:
            raise InputError("dx= and coord= both give the spacing; leave one of them out")
        return _true_offsets(coord, math.prod(shape[:-1]), axis.n, name)
    if dx is None and not _is_distance(axis):
        raise InputError(
            f"the trace spacing is unknown, since axis {number} only counts traces; give dx=, "
            f"or offsets by coord=, or set d{number}= and unit{number}= with sfrrput"
        )
    steps = np.arange(axis.n) + axis.o / (axis.d or 1)
    return steps * (axis.d if dx is None else math.copysign(dx, axis.d))


def _is_distance(axis: Axis) -> bool:
    """A step of 1 is what a header has when nobody set it."""
    if axis.d == 0:
        return False
    if axis.unit and not re.search(_COUNTER, axis.unit, re.IGNORECASE):
        return True
    if re.search(_LENGTH, axis.label, re.IGNORECASE) and "index" not in axis.label:
        return True
    return abs(axis.d) != 1


def _true_offsets(coord: np.ndarray, traces: int, per_line: int, name: str) -> np.ndarray:
    one_line = coord.size == per_line or (coord.shape == (per_line, 2) and coord.size != traces)
    positions = require_positions(coord, per_line if one_line else traces, name)
    if positions.shape[1] > 2:
        raise InputError(
            f"{name} has {positions.shape[1]} numbers for each trace; give its offset, "
            "or its x and y from the source"
        )
    offsets = np.hypot(*positions.T) if positions.shape[1] == 2 else positions[:, 0]
    return offsets if len(offsets) == per_line else offsets.reshape(-1, per_line)

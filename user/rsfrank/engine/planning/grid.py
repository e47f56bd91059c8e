"""The shape of the data: which axes are filtered together, and which masks fit them."""

from __future__ import annotations

import math
from typing import NamedTuple

from rsfrank.engine.planning.settings import Settings
from rsfrank.errors import InputError, require_number


class Grid(NamedTuple):
    """The data as `cubes` independent arrays of shape (*space, samples).

    Spatial axes of one trace are left out of `space`, so that n2=1 n3=100 is a line.
    """

    shape: tuple[int, ...]  # of the whole array
    dt: float
    dim: int
    axes: tuple[int, ...]  # the RSF number of each axis in `space`, slowest first
    space: tuple[int, ...]
    cubes: int

    @classmethod
    def of(cls, shape: tuple[int, ...], dt: float, settings: Settings) -> Grid:
        require_number("dt", dt, positive=True)
        if not shape or 0 in shape:
            raise InputError(f"data of shape {shape} hold no trace; time must be the last axis")
        dim = settings.dim or min(max(len(shape), 2), 3)
        lengths = dict(enumerate(shape[::-1], 1))
        axes = tuple(axis for axis in range(dim, 1, -1) if lengths.get(axis, 1) > 1) or (2,)
        space = tuple(lengths.get(axis, 1) for axis in axes)
        return cls(shape, float(dt), dim, axes, space, math.prod(shape[:-dim]))

    @property
    def samples(self) -> int:
        return self.shape[-1]


def values_per_trace(mask: tuple[int, ...], data: tuple[int, ...]) -> int:
    """1 for a mask of traces, or the trace length for a mask of samples. Unit axes don't count."""

    def squeezed(shape: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(n for n in shape if n > 1)

    def spelled(shape: tuple[int, ...]) -> str:
        return " x ".join(map(str, shape[::-1])) or "1"

    traces = data[:-1]
    if squeezed(mask) in (squeezed(traces), (math.prod(traces),)):
        return 1
    if squeezed(mask) == squeezed(data):
        return data[-1]
    raise InputError(
        f"the mask is {spelled(mask)} but the data are {spelled(data)}; "
        f"give one value per trace ({spelled(traces)}) or one per sample"
    )

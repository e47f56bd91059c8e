"""What the names and coordinates of an xarray DataArray say of its axes."""

import re
import sys
from numbers import Integral
from typing import Any

import numpy as np

from rsfrank.errors import InputError, warn_caller
from rsfrank.io import sampling
from rsfrank.io.header import Axis

# What segysak, MDIO and their like call the vertical axis.
_VERTICAL = re.compile(r"t|z|twtt?|time|samples?|depth|.*[_ ]time|time[_ ].*", re.IGNORECASE)
_DEPTH = ("z", "depth")
_LENGTHS = ("m", "km", "ft")
# No seismic survey is sampled as coarsely as this many seconds, nor as finely in milliseconds.
_LEAST_MILLISECONDS = 0.1


def is_labelled(data: object, kind: str = "DataArray") -> bool:
    """Whether `data` is a DataArray. If xarray has not been imported, then it cannot be."""
    return isinstance(data, getattr(sys.modules.get("xarray"), kind, ()))


def time_axis(data: Any, ndim: int, axis: int | str | None) -> int:
    """The axis that `axis` names, or else the one that is named as time, or else the last."""
    dims = list(data.dims) if is_labelled(data) else []
    if axis is None:
        named = [dim for dim in dims if _VERTICAL.fullmatch(str(dim))]
        named = named or [dim for dim in dims if data[dim].dtype.kind in "mM"]
        if len(named) > 1:
            raise InputError(f"any of {named} could be time; say which, as in axis={named[-1]!r}")
        return dims.index(named[0]) if named else ndim - 1
    if axis in dims:
        return dims.index(axis)
    if isinstance(axis, bool) or not isinstance(axis, Integral) or not -ndim <= int(axis) < ndim:
        choices = f"one of {dims}" if dims else f"a number from {-ndim} to {ndim - 1}"
        raise InputError(f"axis={axis!r} is not an axis of the data; give {choices}")
    return int(axis) % ndim


def misplaced_time(data: Any) -> str | None:
    """The dimension of a DataArray that is named as time, if the last one is not."""
    dims = [str(dim) for dim in data.dims] if is_labelled(data) else []
    named = [dim for dim in dims if _VERTICAL.fullmatch(dim)]
    return named[0] if named and dims[-1] not in named else None


def positions_along(data: Any, dim: str) -> np.ndarray | None:
    """The coordinate along `dim` as numbers, if there is one. Dates and durations give seconds."""
    values = data[dim].values
    if dim not in data.coords or len(values) < 2 or values.dtype.kind not in "fiumM":
        return None
    if values.dtype.kind == "M":
        values = values - values[0]
    return values / np.timedelta64(1, "s") if values.dtype.kind == "m" else values.astype(float)


def even_step(positions: np.ndarray) -> float | None:
    step = (positions[-1] - positions[0]) / (len(positions) - 1)
    return float(step) if step and np.allclose(np.diff(positions), step, 0.05, 0) else None


def coordinate_step(data: Any, dim: str) -> float | None:
    """The step of the time coordinate in seconds. Depth keeps its own unit, as in an RSF file."""
    positions = positions_along(data, dim)
    if positions is None:
        return None
    step = even_step(positions)
    if step is None or step < 0:
        raise InputError(
            f"the coordinate {dim} does not rise in even steps; resample it, or name time by axis="
        )
    unit = str(data[dim].attrs.get("units") or data[dim].attrs.get("unit") or "")
    if data[dim].dtype.kind in "mM" or str(dim).lower() in _DEPTH or unit in _LENGTHS:
        return step
    if unit:
        count = sampling.per_second(Axis(len(positions), unit=unit))
        return step / count if count else None
    if not _VERTICAL.fullmatch(str(dim)):
        return None  # This may not be time at all.
    if step < _LEAST_MILLISECONDS:
        return step
    message = f"{dim} has no units, so its step is taken as {step:g} ms; pass dt, in seconds"
    warn_caller(UserWarning(message))
    return step / 1000


def axis_of(data: Any, dim: str) -> Axis:
    positions = positions_along(data, dim)
    if positions is None or (step := even_step(positions)) is None:
        return Axis(data.sizes[dim], 1, 0, f"{dim} index")
    return Axis(len(positions), step, positions[0], str(dim), str(data[dim].attrs.get("units", "")))


def engine_order(ndim: int, time: int) -> tuple[int, ...]:
    """The axes with time last. With time first, an array is an RSF file's transpose."""
    others = [each for each in range(ndim) if each != time]
    return (*(others[::-1] if time == 0 else others), time)


def vertical_axis(data: Any, dim: str, dt: float) -> Axis:
    """Depth in its own unit, or time in seconds with the step `dt`."""
    axis = axis_of(data, dim)
    if axis.label.lower() in _DEPTH or axis.unit in _LENGTHS:
        return axis
    return Axis(axis.n, dt, axis.o / axis.d * dt, "Time", "s")

"""Brings a user's array into the engine's order of axes, time last, and results back again."""

from __future__ import annotations

import re
import sys
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from rsfrank.engine.planning.grid import values_per_trace
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.running.source import mark_gaps
from rsfrank.errors import InputError, warn_caller
from rsfrank.io import Axis, Dataset, as_array, sampling
from rsfrank.io.masked import as_masked

# What segysak, MDIO and their like call the vertical axis.
_VERTICAL = re.compile(r"t|z|twtt?|time|samples?|depth|.*[_ ]time|time[_ ].*", re.IGNORECASE)
_DEPTH = ("z", "depth")
_LENGTHS = ("m", "km", "ft")
# No seismic survey is sampled as coarsely as this many seconds, nor as finely in milliseconds.
_LEAST_MILLISECONDS = 0.1


@dataclass(frozen=True)
class Layout:
    """Data in the engine's order, and how to give results the order and labels that they had."""

    samples: np.ndarray
    """(..., n3, n2, n1), with time last."""
    order: tuple[int, ...]
    """The user's axis that each axis of `samples` came from."""
    source: Any
    """What the user gave."""
    own_dt: float | None
    hidden: np.ndarray | None = None
    """What a masked array masks, in the order of `samples`, where it is zero."""

    @classmethod
    def of(cls, data: Any, axis: int | str | None = None, dim: int = 2) -> Layout:
        """Labels that put time on one of a file's axes 2 to `dim` are an error."""
        samples, own_dt = _unpacked(data, dim)
        if samples.dtype.kind not in "fiub":
            raise InputError(f"the data are {samples.dtype}; give real samples with time last")
        if samples.ndim == 0:
            raise InputError("the data are a single number; give an array with time last")
        time = _time_axis(data, samples.ndim, axis)
        others = [each for each in range(samples.ndim) if each != time]
        # With time first the array is an RSF file's transpose, (n1, n2, n3, ...).
        order = (*(others[::-1] if time == 0 else others), time)
        hidden = hidden_in(data)
        hidden = None if hidden is None else hidden.transpose(order)
        own_dt = own_dt if axis in (None, -1) else None
        return cls(samples.transpose(order), order, data, own_dt, hidden)

    def recorded(self, mask: Any) -> np.ndarray | None:
        """The mask for the engine: the user's `mask`, less what a masked array hides."""
        given = None if mask is None else self.arrange(mask, "the mask")
        if self.hidden is None or not self.hidden.any():
            return given
        if self.hidden.all():
            raise InputError("every sample of the array is masked; give some that are not")
        shape, shown = self.samples.shape, ~self.hidden
        if (shown == shown[..., :1]).all():
            shown = shown[..., :1]
        if given is None:
            return shown
        return np.asarray(shown * given.reshape(*shape[:-1], values_per_trace(given.shape, shape)))

    def floats(self) -> np.ndarray:
        """The samples in the precision of a result."""
        if not self.samples.size:
            raise InputError(
                f"data of shape {self.samples.shape} hold no trace; time must be the last axis"
            )
        dtype = np.float64 if self.samples.dtype == float else np.float32
        return self.samples.astype(dtype, copy=False)

    def with_gaps(self, settings: Settings) -> np.ndarray:
        """As `floats`, with NaN where samples are masked or `settings` call them missing."""
        samples = mark_gaps(self.floats(), settings, "the array")
        return samples if self.hidden is None else np.where(self.hidden, np.nan, samples)

    def time_step(self, dt: float | None) -> float:
        """`dt` if it is given, and otherwise the data's own step, in seconds."""
        if dt is None and is_labelled(self.source):
            dt = _coordinate_step(self.source, self.source.dims[self.order[-1]])
        step = self.own_dt if dt is None else dt
        if step is None:
            raise InputError("the time step is unknown; pass dt, in seconds")
        return step

    def arrange(self, other: Any, name: str) -> np.ndarray:
        """An array with a value per sample or per trace, such as a mask, in the engine's order."""
        if is_labelled(other) and is_labelled(self.source):
            other = _aligned(other, self.source, name)
        values = _unpacked(other.data if isinstance(other, Dataset) else other)[0]
        shape = list(self.samples.transpose(np.argsort(self.order)).shape)
        if self.order == tuple(range(len(shape))):
            return values
        lengths = [n for n in values.shape if n > 1]
        if lengths == [n for n in shape if n > 1]:
            return values.reshape(shape).transpose(self.order)
        shape[self.order[-1]] = 1
        if lengths in ([n for n in shape if n > 1], [np.prod(shape)]):
            return values.reshape(shape).transpose(self.order)[..., 0]
        raise InputError(
            f"{name} has the shape {values.shape}, which does not fit data of shape "
            f"{np.shape(self.source)}; give its axes in the data's order"
        )

    def hidden_in_either(self, other: Any) -> np.ndarray | None:
        """Where the data or `other`, of the same shape, are masked; None if neither can be."""
        if (theirs := hidden_in(other)) is None:
            return self.hidden
        theirs = self.arrange(theirs, "the mask")
        return theirs if self.hidden is None else theirs | self.hidden

    def arrange_alike(self, other: Any, name: str) -> np.ndarray:
        """As `arrange`, for an array that must have a value for every sample."""
        values = self.arrange(other, name)
        if values.shape != self.samples.shape:
            raise InputError(
                f"{name} has the shape {np.shape(other)}, but the data have "
                f"{np.shape(self.source)}; give arrays of one shape"
            )
        return values

    def restore(self, result: np.ndarray, hidden: np.ndarray | None = None) -> Any:
        """A result of the shape of `samples`, with the user's order of axes and labels.

        That of a masked array is masked as the array was, or else where `hidden` says.
        """
        if (hidden := self.hidden if hidden is None else hidden) is not None:
            result = np.ma.array(result, mask=hidden.copy())
        result = result.transpose(np.argsort(self.order))
        if not is_labelled(self.source):
            return result
        labelled = self.source.copy(deep=False, data=result)
        labelled.encoding = {}  # The input's packing into integers would clip a result on disk.
        return labelled

    def restore_ranks(self, ranks: np.ndarray, frequencies: np.ndarray) -> Any:
        """As `restore`, for an array with an entry per tile and a last axis of frequency."""
        ranks = ranks.transpose(*np.argsort(self.order), ranks.ndim - 1)
        if not is_labelled(self.source):
            return ranks
        dims = [*(f"{dim}_tile" for dim in self.source.dims), "frequency"]
        coords = {"frequency": ("frequency", frequencies, {"units": "Hz"})}
        return type(self.source)(ranks, dims=dims, coords=coords, name="rank")

    def axes(self, dt: float) -> tuple[Axis, ...]:
        """The axes of `samples` for a figure, time first, with such labels as the data have."""
        lengths = self.samples.shape[::-1]
        if isinstance(self.source, Dataset) and dt == self.own_dt:
            return self.source.axes
        axes = [Axis(n, 1, 0, f"Axis {number}") for number, n in enumerate(lengths, 1)]
        start = 0.0
        if is_labelled(self.source):
            axes = [_axis_of(self.source, self.source.dims[each]) for each in self.order[::-1]]
            if axes[0].label.lower() in _DEPTH or axes[0].unit in _LENGTHS:
                return tuple(axes)
            start = axes[0].o / axes[0].d * dt
        return (Axis(lengths[0], dt, start, "Time", "s"), *axes[1:])


def hidden_in(data: Any) -> np.ndarray | None:
    """The mask of a masked array, with an entry for each sample; None for any other data."""
    masked = as_masked(data.data if isinstance(data, Dataset) else data)
    return None if masked is None else np.ma.getmaskarray(masked)


def unfilled(result: np.ndarray, missing: np.ndarray, dim: int) -> np.ndarray:
    """The `missing` samples that a filter of `dim` axes has made nothing of.

    Those are the times that none of its traces has, and the gaps that are still zero.
    """
    space = tuple(range(max(result.ndim - dim, 0), result.ndim - 1))
    is_empty = ~(missing & (result != 0)).any(axis=-1, keepdims=True)
    return np.asarray(missing & (missing.all(axis=space, keepdims=True) | is_empty))


def is_labelled(data: object, kind: str = "DataArray") -> bool:
    """Whether `data` is a DataArray. If xarray has not been imported, then it cannot be."""
    return isinstance(data, getattr(sys.modules.get("xarray"), kind, ()))


def _unpacked(data: Any, dim: int = 2) -> tuple[np.ndarray, float | None]:
    if is_labelled(data, "Dataset"):
        example = next(iter(data.data_vars), "data")
        raise InputError(f"the data are an xarray Dataset; pick a variable, as in ds[{example!r}]")
    return as_array(data, dim)


def _time_axis(data: Any, ndim: int, axis: int | str | None) -> int:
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


def _positions(data: Any, dim: str) -> np.ndarray | None:
    """The coordinate along `dim` as numbers, if there is one. Dates and durations give seconds."""
    values = data[dim].values
    if dim not in data.coords or len(values) < 2 or values.dtype.kind not in "fiumM":
        return None
    if values.dtype.kind == "M":
        values = values - values[0]
    return values / np.timedelta64(1, "s") if values.dtype.kind == "m" else values.astype(float)


def _even_step(positions: np.ndarray) -> float | None:
    step = (positions[-1] - positions[0]) / (len(positions) - 1)
    return float(step) if step and np.allclose(np.diff(positions), step, 0.05, 0) else None


def _coordinate_step(data: Any, dim: str) -> float | None:
    """The step of the time coordinate in seconds. Depth keeps its own unit, as in an RSF file."""
    positions = _positions(data, dim)
    if positions is None:
        return None
    step = _even_step(positions)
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


def _aligned(other: Any, data: Any, name: str) -> Any:
    """`other` with its axes in the order of `data`'s, provided that the coordinates agree."""
    for dim in other.dims:
        if dim not in data.dims:
            raise InputError(f"{name} has an axis {dim} that the data lack; use {list(data.dims)}")
        has_both = dim in other.indexes and dim in data.indexes
        if has_both and not other.indexes[dim].equals(data.indexes[dim]):
            raise InputError(f"{name} and the data differ in {dim}; align them by reindex_like()")
    return other.transpose(*(dim for dim in data.dims if dim in other.dims))


def _axis_of(data: Any, dim: str) -> Axis:
    positions = _positions(data, dim)
    if positions is None or (step := _even_step(positions)) is None:
        return Axis(data.sizes[dim], 1, 0, f"{dim} index")
    return Axis(len(positions), step, positions[0], str(dim), str(data[dim].attrs.get("units", "")))

"""Brings a user's array into the engine's order of axes, time last, and results back again."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from rsfrank.engine.planning.grid import values_per_trace
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.running.source import mark_gaps
from rsfrank.errors import InputError
from rsfrank.io import Axis, Dataset, as_array, labelled
from rsfrank.io.labelled import is_labelled
from rsfrank.io.masked import as_masked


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
        order = labelled.engine_order(samples.ndim, labelled.time_axis(data, samples.ndim, axis))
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
        dtype = np.float64 if self.samples.dtype.char in "dg" else np.float32
        return self.samples.astype(dtype, copy=False)

    def with_gaps(self, settings: Settings) -> np.ndarray:
        """As `floats`, with NaN where samples are masked or `settings` call them missing."""
        samples = mark_gaps(self.floats(), settings, "the array")
        return samples if self.hidden is None else np.where(self.hidden, np.nan, samples)

    def time_step(self, dt: float | None) -> float:
        """`dt` if it is given, and otherwise the data's own step, in seconds."""
        if dt is None and is_labelled(self.source):
            dt = labelled.coordinate_step(self.source, self.source.dims[self.order[-1]])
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
        copy = self.source.copy(deep=False, data=result)
        copy.encoding = {}  # The input's packing into integers would clip a result on disk.
        return copy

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
        if is_labelled(self.source):
            time, *others = (self.source.dims[each] for each in self.order[::-1])
            spatial = (labelled.axis_of(self.source, dim) for dim in others)
            return (labelled.vertical_axis(self.source, time, dt), *spatial)
        spatial = (Axis(n, 1, 0, f"Axis {number}") for number, n in enumerate(lengths[1:], 2))
        return (Axis(lengths[0], dt, 0.0, "Time", "s"), *spatial)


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


def _unpacked(data: Any, dim: int = 2) -> tuple[np.ndarray, float | None]:
    if is_labelled(data, "Dataset"):
        example = next(iter(data.data_vars), "data")
        raise InputError(f"the data are an xarray Dataset; pick a variable, as in ds[{example!r}]")
    return as_array(data, dim)


def _aligned(other: Any, data: Any, name: str) -> Any:
    """`other` with its axes in the order of `data`'s, provided that the coordinates agree."""
    for dim in other.dims:
        if dim not in data.dims:
            raise InputError(f"{name} has an axis {dim} that the data lack; use {list(data.dims)}")
        has_both = dim in other.indexes and dim in data.indexes
        if has_both and not other.indexes[dim].equals(data.indexes[dim]):
            raise InputError(f"{name} and the data differ in {dim}; align them by reindex_like()")
    return other.transpose(*(dim for dim in data.dims if dim in other.dims))

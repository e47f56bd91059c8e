"""Whole files as NumPy arrays."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.io import labelled, sampling, text
from rsfrank.io.header import MAX_AXES, Axis, Header
from rsfrank.io.masked import as_masked, for_file
from rsfrank.io.reader import Reader
from rsfrank.io.writer import Writer

# Marks a mask whose axis 1, of one sample, is there for Madagascar and is not read into Python.
PER_TRACE = "pertrace"


@dataclass(frozen=True, eq=False)
class Dataset:
    """An RSF file in memory. `data` has axis 1 last, and `axes` has it first."""

    data: np.ndarray
    axes: tuple[Axis, ...]
    header: Header

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        if copy is None:  # NumPy 1 does not accept None.
            return np.asarray(self.data, dtype=dtype)
        return np.array(self.data, dtype=dtype, copy=copy)


def read(path: str | os.PathLike[str]) -> Dataset:
    """Read an RSF file of any form.

    Parameters
    ----------
    path : str or path-like
        The header. Its binary may follow it, or be the file that it names.

    Returns
    -------
    Dataset
        The samples in their own type, with their axes. Every filter accepts it.

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> rsfrank.io.write("line.rsf", np.ones((8, 50)), d1=0.004)
    >>> line = rsfrank.io.read("line.rsf")
    >>> line.data.shape, line.axes[0].d
    ((8, 50), 0.004)
    """
    with Reader(path) as reader:
        data, axes = reader.read(reader.dtype), reader.axes
    if reader.header.get(PER_TRACE) == "y" and len(axes) > 1 and axes[0].n == 1:
        data, axes = data[..., 0], axes[1:]
    return Dataset(data, axes, reader.header)


def write(
    path: str | os.PathLike[str],
    array: Any,
    axes: Sequence[Axis] | None = None,
    *,
    dtype: Any = None,
    **keys: object,
) -> None:
    """Write an array as an RSF file.

    Parameters
    ----------
    path : str or path-like
        The header to write.
    array : array_like or Dataset
        The samples, with axis 1 last.
    axes : sequence of Axis, optional
        The axes, starting with axis 1. By default those of a `Dataset`, or just the lengths.
    dtype : data-type, optional
        The type to store; by default float32, or complex64 for complex samples.
    keys : optional
        Any other keywords go into the header, so `axes` is seldom needed.

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> rsfrank.io.write("line.rsf", np.ones((8, 50)), d1=0.004, label1="Time")
    >>> rsfrank.io.read("line.rsf").header["label1"]
    'Time'
    """
    if axes is None and (dim := labelled.misplaced_time(array)):
        message = f"{path} gets {array.dims[-1]} as axis 1, where programs expect time"
        warn_caller(DataWarning(f"{message}; write data.transpose(..., {dim!r})"))
    if axes is None and isinstance(array, Dataset):
        axes = array.axes
    array = np.atleast_1d(for_file(array.data if isinstance(array, Dataset) else array, str(path)))
    if axes is None:
        axes = [Axis(n) for n in reversed(array.shape)]
        # There is no default time step, since later programs would trust it.
        keys = {"d1": None} | keys
    require_axes(array, axes)
    if dtype is None:
        dtype = np.complex64 if np.iscomplexobj(array) else np.float32
    with Writer(path, axes, keys, dtype=dtype) as writer:
        writer.write(array)


def require_axes(array: np.ndarray, axes: Sequence[Axis]) -> None:
    """Refuses axes that do not describe the array. Those of one sample do not count."""
    lengths = [axis.n for axis in reversed(axes)]
    if [n for n in lengths if n != 1] != [n for n in array.shape if n != 1]:
        raise InputError(
            f"the axes describe an array of shape {tuple(lengths)}, not {array.shape}; "
            "list axis 1, the array's last, first"
        )


def as_array(data: Any, dim: int = MAX_AXES) -> tuple[np.ndarray, float | None]:
    """The samples of an array, a `Dataset` or an `m8r` file, and its time step if it has one.

    Labels that put time on one of the axes 2 to `dim` are an error. Masked samples are zeros.
    """
    if hasattr(data, "tag") and hasattr(data, "sfin"):  # m8r is never imported: it may be absent.
        data = _from_m8r(data)
    dt = None
    if isinstance(data, Dataset):
        dt = sampling.time_step(data.header, dim) if data.header.get("d1") else None
        data = data.data
    masked = as_masked(data)
    return np.asarray(data if masked is None else masked.filled(0)), dt


def _from_m8r(file: Any) -> Dataset:
    """We read the file ourselves where we can, since m8r misreads some forms and labels."""
    name = file.tag
    while hasattr(name, "tag"):  # A File made from an array wraps the Output that stored it.
        name = name.tag
    if hasattr(file, "read") and (name == "in" or not Path(name).is_file()):
        # An Input on stdin or on a parameter, which only m8r can reach.
        keys = [f"{key}{n}" for n in range(1, MAX_AXES + 1) for key in ("n", "d", "label", "unit")]
        lines = [f"{key}={text.quote(value)}" for key in keys if (value := file.string(key))]
        header = Header("\n".join(lines), f"m8r.Input('{name}')")
        return Dataset(file.read(), header.axes(), header)
    stored = read(name)
    # Assigning to a File's elements changes its array, and not always the file.
    is_loaded = isinstance(file.narray, np.ndarray)
    return replace(stored, data=np.array(file.narray)) if is_loaded else stored

"""SEG-Y and Seismic Unix files as NumPy arrays.

The modules that do the work are imported late, so that the filters start sooner.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from rsfrank.errors import (
    InputError,
    checks_keywords,
    require_choice,
    require_number,
    require_whole,
)
from rsfrank.io import history, labelled
from rsfrank.io.arrays import Dataset, require_axes
from rsfrank.io.header import Axis, Header
from rsfrank.io.masked import for_file
from rsfrank.io.staging import StagedFile, writing

if TYPE_CHECKING:
    from rsfrank.io.segy.reading.survey import Survey


@dataclass(frozen=True, eq=False)
class SegyDataset(Dataset):
    """A SEG-Y or Seismic Unix file in memory, as `read_segy` returns it.

    Attributes
    ----------
    data : ndarray of float32
        The samples, with time last: (inline, crossline, time) for a cube.
    axes : tuple of Axis
        The axes from the fastest on, so ``axes[0]`` is time.
    header : Header
        The axes and the settings of the reading, as an RSF header.
    live : ndarray of bool
        For each trace, False if it is missing, dead or all zero. It serves as a filter's `mask`.
    path : str
        The file that was read.
    coordinates : ndarray of float64, or None
        With ``coord=True``, a row for each trace and a column for each key.
    """

    live: np.ndarray
    path: str
    coordinates: np.ndarray | None = None


@checks_keywords
def read_segy(
    path: str | os.PathLike[str],
    *,
    iline: int = 189,
    xline: int = 193,
    keys: str | Sequence[str | int] | None = None,
    coord: bool = False,
    duplicates: Literal["first", "last"] | None = None,
    dt: float | None = None,
    unit1: Literal["s", "ms", "us", "ns", "m", "km", "ft"] | None = None,
    flags: bool = True,
    format: int | None = None,
    ns: int | None = None,
    n2: int | None = None,
    align: bool = True,
    origin: Sequence[float] | None = None,
    azimuth: float | Sequence[float] | None = None,
    spacing: float | Sequence[float] | None = None,
    first: int | Sequence[int] | None = None,
) -> SegyDataset:
    """Read a SEG-Y or Seismic Unix line, cube or set of gathers onto a regular grid.

    The kind of file, its byte order and its geometry are recognised, as by ``sfrrsegyread``.
    Whatever had to be assumed is reported as a warning.

    Parameters
    ----------
    path : str or path-like
        The file.
    iline, xline : int, default 189 and 193
        The first bytes of the inline and crossline numbers. ``sfrrsegyinfo`` helps to find them.
    keys : str or sequence, optional
        The header field of each spatial axis, fastest first, by its Seismic Unix name or its first
        byte: ``"trace,fldr"`` for shots, ``"trace,cdp"`` for CMP gathers, ``"cdpx,cdpy"`` for a
        cube without line numbers, ``"trace"`` for the order of the file.
    coord : bool, default False
        List the live traces instead of putting them on a grid, and return their `keys` as
        ``coordinates``.
    duplicates : {"first", "last"}, optional
        Which to use of the traces that share a bin. By default they are an error.
    dt : float, optional
        The true sample interval, in seconds or in `unit1`.
    unit1 : {"s", "ms", "us", "ns", "m", "km", "ft"}, optional
        The unit of the vertical axis: ``"m"`` or ``"ft"`` for depth, ``"ns"`` for radar.
    flags : bool, default True
        Read dead traces as zeros, leave out auxiliary ones, and apply weighting factors.
    format, ns : int, optional
        The true format code and number of samples, if the headers are wrong.
    n2 : int, optional
        Take only this many traces from the start of the file.
    align : bool, default True
        Put traces that start at different times on one time axis. `write_segy` undoes it.
    origin : sequence of float, optional
        With `azimuth` and `spacing`, a bin grid that numbers the lines in place of the headers:
        the x and y of the centre of the bin `first`.
    azimuth, spacing : float or sequence of float, optional
        Where crossline and then inline numbers grow, in degrees clockwise from north, and the size
        of a bin. Given one of each, bins are square and inline numbers grow to the left.
    first : int or sequence of int, optional
        The crossline and inline numbers of the bin at `origin`; by default 1.

    Returns
    -------
    SegyDataset
        The samples with their axes. Every filter accepts it, and takes the time step from it.

    Raises
    ------
    InputError
        If the file is damaged or ambiguous. The message names the keyword that settles it.

    See Also
    --------
    write_segy

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> rsfrank.io.write_segy("cube.sgy", np.ones((6, 8, 50)), dt=0.004)
    >>> cube = rsfrank.io.read_segy("cube.sgy")
    >>> [(axis.label, axis.n) for axis in cube.axes]
    [('Time', 50), ('Crossline', 8), ('Inline', 6)]
    >>> rsfrank.mssa(cube, rank=1).shape
    (6, 8, 50)
    """
    from rsfrank.io.segy.grid.bin_grid import HEADER_PREFIX, PARAMS, SETTINGS, BinGrid
    from rsfrank.io.segy.reading.original import READER, Reading, identity

    path = os.fspath(path)
    _check(iline=iline, xline=xline, duplicates=duplicates, dt=dt, format=format, ns=ns, n2=n2)
    given = dict(zip(SETTINGS, (origin, azimuth, spacing, first), strict=True))
    for param in PARAMS:
        param.check(given[param.name])
    grid = BinGrid.given({k: np.ravel(v).tolist() for k, v in given.items() if v is not None})
    reading = Reading(
        iline, xline, _names(keys), duplicates, dt, unit1, flags, coord, format, ns, n2, align, grid
    )
    with _warnings() as warn, closing(reading.tape(path)) as tape:
        survey = reading.survey(tape, warn)
        data = np.empty((survey.grid.size, survey.ns), np.float32)
        for start, block in zip(
            range(0, len(data), survey.block_traces), survey.blocks(), strict=True
        ):
            data[start : start + len(block)] = block
    data = data.reshape([axis.n for axis in reversed(survey.axes)])
    settings = vars(reading) | {"keys": survey.grid.keys} | identity(path)
    settings["coord"] = settings.pop("ungridded") or None
    settings |= grid.settings() if settings.pop("bin_grid") and grid else {}
    described = history.axis_keys(survey.axes, Header())
    described |= survey.bin_grid.settings(HEADER_PREFIX) if survey.bin_grid else {}
    header = Header(history.block(READER, settings, described), path)
    live = np.asarray((data != 0).any(axis=-1))
    return SegyDataset(
        data, survey.axes, header, live, str(Path(path).absolute()), survey.coordinates
    )


@checks_keywords
def write_segy(
    path: str | os.PathLike[str],
    data: ArrayLike | Dataset,
    *,
    like: str | os.PathLike[str] | SegyDataset | None = None,
    dt: float | None = None,
    axes: Sequence[Axis] | None = None,
    keys: str | Sequence[str | int] | None = None,
    iline: int | None = None,
    xline: int | None = None,
    duplicates: Literal["first", "last"] | None = None,
    format: int | None = None,
    su: bool | None = None,
    endian: Literal["big", "little"] | None = None,
    renumber: bool = False,
) -> None:
    """Write SEG-Y or Seismic Unix, under the headers of another file or under new ones.

    The file appears only when it is complete. Writing what `read_segy` returned, with `like`,
    copies the file byte for byte.

    Parameters
    ----------
    path : str or path-like
        The file to write. It may not be `like`, nor the file from which `data` was read.
    data : array_like, Dataset or DataArray
        The samples, with time last. The names and coordinates of a DataArray give the order of
        its axes, the sampling and the header fields. Masked samples are written as zeros.
    like : SegyDataset, str or path-like, optional
        The file whose headers, trace order and format are kept. Give what `read_segy` returned,
        and the traces go back the way they came. A name is read with the defaults of `read_segy`,
        or with `keys`, `iline`, `xline` and `duplicates`. Data that are finer, or whose `axes` are
        binned, stacked or cut, get its headers for the recorded traces and true positions for the
        others. Without `like`, line numbers and positions are made from the axes.
    dt : float, optional
        The sample interval in seconds. Without `like`, an array needs this or `axes`.
    axes : sequence of Axis, optional
        The axes from the fastest on. By default those of a `Dataset`, or lines numbered from 1.
    keys : str or sequence, optional
        The header field of each spatial axis, fastest first. Without `like`, the labels choose.
    iline, xline, duplicates : optional
        How to read `like`, as in `read_segy`.
    format : int, optional
        The format code: 1 for IBM float, 5 for IEEE float, 3 for int16, and so on. Integers are
        rounded and never clipped. By default that of `like` if it can hold the samples, or else 5.
    su : bool, optional
        Write Seismic Unix. By default, a name that ends in ``.su`` does.
    endian : {"big", "little"}, optional
        The byte order of a file that is not a copy of SEG-Y. Stock Seismic Unix needs "big".
    renumber : bool, default False
        On another grid than that of `like`, count lines and CDPs from 1 in every trace.

    Raises
    ------
    InputError
        If the data do not have the traces of `like`, hold NaN, or do not fit the format.

    See Also
    --------
    read_segy

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> noise = np.random.default_rng(0).standard_normal((24, 100))
    >>> rsfrank.io.write_segy("line.sgy", noise, dt=0.002)
    >>> line = rsfrank.io.read_segy("line.sgy")
    >>> rsfrank.io.write_segy("filtered.sgy", rsfrank.drr(line, rank=2), like=line)
    >>> rsfrank.io.read_segy("filtered.sgy").axes == line.axes
    True
    """
    from rsfrank.io.segy import dimensions
    from rsfrank.io.segy.reading import original, regridding
    from rsfrank.io.segy.reading.relation import Relation
    from rsfrank.io.segy.writing.new_file import write_new
    from rsfrank.io.segy.writing.output import Wishes
    from rsfrank.io.segy.writing.regridded import write_regridded
    from rsfrank.io.segy.writing.writer import write_like

    _check(iline=iline, xline=xline, duplicates=duplicates, dt=dt, format=format, endian=endian)
    if labelled.is_labelled(data, "Dataset"):
        raise InputError("the data are an xarray Dataset; pick a variable, as in ds['data']")
    is_labelled = labelled.is_labelled(data) and axes is None and np.ndim(data) > 0
    data = dimensions.with_time_last(data) if is_labelled else data
    path = os.fspath(path)
    samples = for_file(data.data if isinstance(data, Dataset) else data, path)
    if samples.dtype.kind not in "fiub" or not samples.size or not samples.ndim:
        raise InputError(f"SEG-Y holds real traces, not {samples.dtype} of shape {samples.shape}")
    template = like.path if isinstance(like, SegyDataset) else os.fspath(like) if like else None
    if template and _is_same_file(path, template):
        raise InputError(f"{path} would overwrite like; give the output another name")
    if isinstance(data, Dataset):
        original.refuse_to_replace_source(data.header.history, path, path)
    wishes = Wishes(format, su, endian).for_names(path, template)

    with _warnings() as warn, _staged(path) as descriptor:
        if not template:
            listed = None
            if is_labelled:
                axes, listed = dimensions.new_geometry(data, dt, _names(keys))
            else:
                axes = _new_axes(data, samples, axes, dt)
            grid = regridding.travelling_grid(data.header) if isinstance(data, Dataset) else None
            pieces = _pieces(samples)
            write_new(axes, pieces, descriptor, wishes, warn, _names(keys), None, listed, grid)
            return
        given = {"iline": iline, "xline": xline, "keys": _names(keys), "duplicates": duplicates}
        overrides = {key: value for key, value in (given | {"dt": dt}).items() if value}
        own = _own_axes(data, samples, axes, dt)
        with _related(template, like, data, own, overrides) as related:
            if isinstance(related, Relation):
                first = own[0] if own[0].d != 1 or own[0].unit else related.survey.axes[0]
                if first.n != samples.shape[-1]:
                    raise InputError(f"the data are not as long as {template}; pass their axes")
                pieces = _pieces(samples)
                write_regridded(related, first, pieces, descriptor, wishes, warn, renumber)
                return
        with _original(template, like, data, samples.shape[-1], overrides) as survey:
            if is_labelled:
                samples = dimensions.arranged(samples, dimensions.dimensions_of(data), survey)
            elif own_axes := axes or (data.axes if isinstance(data, Dataset) else None):
                require_axes(samples, own_axes)
                named = [dimensions.Dimension.of(axis) for axis in own_axes[:0:-1] if axis.n > 1]
                samples = dimensions.arranged(samples, named, survey)
            shape = tuple(axis.n for axis in reversed(survey.axes))
            if [n for n in shape if n > 1] != [n for n in samples.shape if n > 1]:
                raise InputError(
                    f"the data have shape {samples.shape}, but {template} is read as {shape}; give "
                    "the result of read_segy as like, or leave like out to have new headers"
                )
            write_like(survey, _pieces(samples), descriptor, wishes, warn, bool(keys))


def _own_axes(
    data: object, samples: np.ndarray, axes: Sequence[Axis] | None, dt: float | None
) -> list[Axis]:
    """The axes that the data are said to have. Those of a bare array have only lengths."""
    from rsfrank.io.segy import dimensions
    from rsfrank.io.segy.reading import regridding

    if axes is None and labelled.is_labelled(data):
        with suppress(InputError):
            return list(dimensions.new_geometry(data, dt, None)[0])
    if axes is None and isinstance(data, Dataset):
        return [*data.axes, *regridding.every_axis(data.header)[len(data.axes) :]]
    if axes is not None:
        require_axes(samples, axes)
    return list(axes or [Axis(n) for n in samples.shape[::-1]])


def _related(
    path: str, like: object, data: object, axes: list[Axis], overrides: dict[str, Any]
) -> AbstractContextManager[object]:
    """How `like` relates to data with these axes, if they are on another grid."""
    from rsfrank.io.segy.reading import original, regridding

    past = data.header.history if isinstance(data, Dataset) else ""
    if not isinstance(like, SegyDataset):
        return regridding.open_related(path, past, axes, overrides)
    lengths = [sorted(axis.n for axis in each[1:] if axis.n > 1) for each in (axes, like.axes)]
    is_unlabelled = not any(axis.label for axis in axes[1:])
    if lengths[0] == lengths[1] if like.coordinates is None else is_unlabelled:
        return nullcontext()
    reading = original.recalled(like.header.history, path)
    return regridding.open_related(path, past, axes, overrides, reading, vouched_for=True)


def _original(
    path: str, like: object, data: object, ns: int, overrides: dict[str, Any]
) -> AbstractContextManager[Survey]:
    """The file `like`, read as it was if it is a dataset, and else as the data's history says."""
    from rsfrank.io.segy.reading import original

    past, axes = (data.header.history, data.axes) if isinstance(data, Dataset) else ("", None)
    if not isinstance(like, SegyDataset):
        return original.open_original(path, past, axes or [Axis(ns)], overrides, "the data")
    reading = original.recalled(like.header.history, path)
    if "sfsegyread" in past or "sfsuread" in past:
        reading = replace(reading, keys=None, flags=False, align=False, ungridded=False)
    axes = (replace(like.axes[0], n=ns), *(axes or like.axes)[1:])
    return original.open_original(path, past, axes, overrides, "the data", reading)


def _new_axes(
    data: object, samples: np.ndarray, axes: Sequence[Axis] | None, dt: float | None
) -> list[Axis]:
    if axes is None and isinstance(data, Dataset):
        axes, has_step = data.axes, bool(data.header.get("d1"))
    else:
        has_step = axes is not None
    if not (has_step or dt):
        raise InputError("the sample interval is unknown; pass dt, in seconds, or like")
    first, *others = axes or [Axis(n, 1.0, 1.0) for n in samples.shape[::-1]]
    require_axes(samples, [first, *others])
    if dt:
        first = replace(first, d=dt) if axes else Axis(first.n, dt)
    return [first, *others]


def _pieces(samples: np.ndarray) -> Callable[[int], np.ndarray]:
    """A function that gives the next samples as float32."""
    flat, done = samples.reshape(-1), 0

    def take(count: int) -> np.ndarray:
        nonlocal done
        done += count
        with np.errstate(over="ignore"):  # The writer refuses the infinity, and says where it is.
            return flat[done - count : done].astype(np.float32)

    return take


@contextmanager
def _staged(path: str) -> Iterator[int]:
    staged = StagedFile(path)
    try:
        staged.create()
        if not staged.path.is_file():
            raise InputError(f"{path} is not a regular file; traces are written in place")
        with writing(path), staged.path.open("r+b") as file:
            yield file.fileno()
        staged.commit()
    finally:
        staged.discard()


@contextmanager
def _warnings() -> Iterator[Callable[[str], None]]:
    """Collects messages, so that Python can report them at the line of the user's call."""
    messages: list[str] = []
    yield messages.append
    for message in messages:
        warnings.warn(message, stacklevel=5)


def _is_same_file(path: str, other: str) -> bool:
    try:
        return Path(path).samefile(other)
    except OSError:
        return False


def _names(keys: str | Sequence[str | int] | None) -> list[str] | None:
    items = keys.split(",") if isinstance(keys, str) else keys or ()
    return [str(item).strip() for item in items] or None


def _check(**settings: Any) -> None:
    """What the programs' tables check."""
    from rsfrank.io.segy.storage import fields, formats

    choices = {"duplicates": ("first", "last"), "endian": ("big", "little")}
    for name, value in settings.items():
        if value is None:
            continue
        if name in choices:
            require_choice(name, value, choices[name])
        elif name == "dt":
            require_number(name, value, positive=True)
        else:
            require_whole(name, value, 1)
        if name == "format" and not formats.is_readable(value):
            raise InputError(f"format={value} is not supported; 1 is IBM float and 5 IEEE float")
        if name in ("iline", "xline") and value > fields.LAST_FIELD:
            raise InputError(f"{name}={value} must be a byte from 1 to {fields.LAST_FIELD}")

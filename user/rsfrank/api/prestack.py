"""Moveout and binning, as functions on arrays."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from rsfrank.api.checks import keys_of, real, require_memory, rows_of, wanted_nodes
from rsfrank.api.keywords import AXIS, public
from rsfrank.api.layout import Layout, is_labelled
from rsfrank.api.options import Missing
from rsfrank.api.results import Array
from rsfrank.engine.planning.settings import Settings
from rsfrank.errors import InputError
from rsfrank.io import Axis, Dataset, Header, SegyDataset, history, sampling
from rsfrank.io.arrays import require_axes
from rsfrank.prestack import velocity as velocities
from rsfrank.prestack.binning import Bins, live_traces
from rsfrank.prestack.cells import Wanted, choose_axes
from rsfrank.prestack.moveout import Moveout, sample_times
from rsfrank.prestack.offsets import GridOffsets, ListedOffsets, Offsets
from rsfrank.prestack.params import MOVEOUT, RECIPROCAL

if TYPE_CHECKING:
    from typing_extensions import Unpack

_LEAST_SHOWN = 0.9  # of a moved sample's weight must come from unmasked ones


@dataclass(frozen=True, eq=False)
class Binned(Dataset):
    """Traces averaged into the cells of a grid, as `bin_traces` returns them.

    Attributes
    ----------
    data : ndarray
        The cells' traces, ``(..., n3, n2, n1)``.
    axes : tuple of Axis
        Time, and then an axis for each key.
    header : Header
        The axes, as an RSF header.
    fold : ndarray of int
        The number of traces in each cell.
    outside : int
        The number of traces that lie outside the grid.
    """

    fold: np.ndarray
    outside: int
    _bins: Bins = field(repr=False)

    @property
    def mask(self) -> np.ndarray:
        """For each cell, whether it has a trace. It serves as a filter's `mask`."""
        return self.fold > 0


@public(*MOVEOUT, AXIS, Missing)
def nmo(
    data: ArrayLike,
    dt: float | None = None,
    *,
    velocity: float | str | os.PathLike[str] | ArrayLike,
    coord: ArrayLike | None = None,
    axes: Sequence[Axis] | None = None,
    inv: bool = False,
    stretch: float | None = None,
    half: bool | None = None,
    axis: int | str | None = None,
    **options: Unpack[Missing],
) -> Array:
    """Apply normal moveout, or undo it, as ``sfrrnmo`` does.

    A sample at the time sqrt(t0^2 + x^2 / v(t0)^2) moves to t0, where x is the offset. Samples are
    interpolated with a sinc, so the inverse returns all that comes after the direct wave.

    Parameters
    ----------
    {data}
    velocity : float, str or array_like
        In the offsets' unit per second: a number, rows of time and velocity, a value for each
        sample, such a function for each gather, or the name of a text table or an RSF file.
    coord : array_like or SegyDataset, optional
        The offset of each trace, a row that starts with its offset vector, or what
        ``read_segy(coord=True)`` returned. By default offsets come from `axes`, or with `data`.
    axes : sequence of Axis, optional
        The axes of a plain array, time first, such as those of a `Binned`.
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        The moved traces, with the input's shape and labels.

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> offsets, gather = np.array([0, 600, 1500]), np.zeros((3, 400))
    >>> gather[[0, 1, 2], [200, 214, 274]] = 1
    >>> rsfrank.nmo(gather, 0.004, velocity=2000, coord=offsets).argmax(axis=1).tolist()
    [200, 200, 200]
    """
    layout = Layout.of(data, axis)
    traces = np.nan_to_num(_with_gaps(layout, options))
    if coord is None and getattr(data, "coordinates", None) is not None:
        coord = data
    if axes is not None:
        require_axes(layout.samples, axes)
    first, step = _time_axis(layout, dt, axes[0] if axes else _own_time(coord))
    times = sample_times(first, step)
    offsets: Offsets
    if coord is not None:
        offsets = ListedOffsets(*_coordinates(coord, None, layout), "coord", half)
    elif axes or isinstance(data, Dataset) or is_labelled(data):
        offsets = GridOffsets(list((axes or layout.axes(layout.time_step(dt)))[1:]), half)
    else:
        raise InputError("the offsets are unknown; pass one for each trace as coord, or pass axes")
    moveout = Moveout(times, offsets, _velocity(velocity, times, offsets), inv, stretch)
    shape, hidden = layout.samples.shape, layout.hidden
    if hidden is not None:  # A gap moves with its samples, and what lies off the record is in it.
        shown = moveout((~hidden).reshape(traces.shape).astype(np.float32)).reshape(shape)
        hidden = (shown < _LEAST_SHOWN) & hidden.any(axis=-1, keepdims=True)
    result: Array = layout.restore(moveout(traces).reshape(shape), hidden)
    return result


@public(RECIPROCAL, Missing)
def bin_traces(
    data: ArrayLike,
    coord: ArrayLike | None = None,
    *,
    keys: str | Sequence[str] | None = None,
    n: int | Sequence[int | None] | None = None,
    d: float | Sequence[float | None] | None = None,
    o: float | Sequence[float | None] | None = None,
    dt: float | None = None,
    reciprocal: bool = False,
    **options: Unpack[Missing],
) -> Binned:
    """Average traces into the cells of a grid, as ``sfrrbin`` does.

    Parameters
    ----------
    data : array_like
        Traces in any order, with time last. Traces of zeros and mutes do not count in a mean.
    coord : array_like or SegyDataset, optional
        A row of up to four coordinates for each trace, or what ``read_segy(coord=True)`` returned.
        By default `data` is that.
    keys : str or sequence of str, optional
        What the columns of an array are, such as ``"hxline,hiline,xline,iline"``,
        ``"distance,azimuth,xline,iline"`` or ``"offset,cdp"``. An azimuth wraps around.
    n, d, o : number or sequence, optional
        The number of cells, their size and the centre of the first, for each column. What is left
        out, or is None, is chosen to hold every trace.
    dt : float, optional
        The time step in seconds, if neither `data` nor `coord` has one.
    {options}

    Returns
    -------
    Binned
        The volume with its axes, `mask` and `fold`. Every filter accepts it.

    See Also
    --------
    nmo, unbin_traces

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> coord = [[100, 7], [110, 7], [300, 7], [200, 8]]
    >>> bins = rsfrank.bin_traces(np.ones((4, 50)), coord, keys="offset,cdp", d=(100, None))
    >>> bins.fold.tolist()
    [[2, 0, 1], [0, 1, 0]]
    """
    layout = Layout.of(data)
    traces = _with_gaps(layout, options)
    if coord is None and not isinstance(data, SegyDataset):
        raise InputError("the traces have no positions; pass coord, with a row for each")
    positions, names = _coordinates(data if coord is None else coord, keys, layout)
    wanted = [Wanted(*each) for each in wanted_nodes(len(names), n, d, o)]
    bins = Bins(positions, names, choose_axes(positions, names, wanted, reciprocal), reciprocal)
    require_memory(bins.size * traces[0].nbytes, "make it smaller, or use sfrrbin, which streams")
    members = bins.members(live_traces(traces))
    shape = [each.n for each in reversed(bins.axes)]
    volume = _joined(members.averaged(traces), bins.size, traces).reshape(*shape, -1)
    if layout.hidden is not None:
        shown = members.averaged(np.where(np.isnan(traces), traces, 1))
        volume = np.ma.array(volume, mask=_joined(shown, bins.size, traces) == 0)
    fold = np.concatenate(list(members.fold())).reshape(shape)

    first = Axis(traces.shape[1], dt, 0, "Time", "s") if dt else _own_time(data) or _own_time(coord)
    axes = (first or Axis(traces.shape[1]), *bins.axes)
    described = history.axis_keys(axes, Header())
    if first is None:  # Filters would trust a default step.
        del described["d1"]
    past = next((each.header.history for each in (data, coord) if isinstance(each, Dataset)), "")
    header = Header(past + history.block("sfrrbin", {"reciprocal": reciprocal}, described))
    return Binned(volume, axes, header, fold, bins.outside, bins)


@public(Missing)
def unbin_traces(volume: ArrayLike, like: Binned, **options: Unpack[Missing]) -> Array:
    """Give each recorded trace its cell of a volume, as ``sfrrbin inv=y`` does.

    A trace that lies outside the grid, or in a cell of zeros, gets the nearest live cell.

    Parameters
    ----------
    volume : array_like
        Traces on the grid of `like`, such as its data after a filter.
    like : Binned
        What `bin_traces` returned.
    {options}

    Returns
    -------
    ndarray
        A trace for each that was binned, in their order.

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> bins = rsfrank.bin_traces([[1.0], [3.0], [7.0]], [0, 1, 20], d=10)
    >>> rsfrank.unbin_traces(bins, bins).ravel().tolist()
    [2.0, 2.0, 7.0]
    """
    if not isinstance(like, Binned):
        raise InputError("like has no grid; pass what bin_traces returned")
    layout = Layout.of(volume)
    cells = _with_gaps(layout, options)
    require_axes(layout.samples, [Axis(cells.shape[1]), *like.axes[1:]])
    traces = _joined(like._bins.sampled(cells, live_traces(cells)), like._bins.count, cells)
    filled = np.nan_to_num(traces)
    return filled if layout.hidden is None else np.ma.array(filled, mask=np.isnan(traces))


def _with_gaps(layout: Layout, options: Missing) -> np.ndarray:
    """A row for each trace, with NaN where it is masked or missing."""
    samples = layout.with_gaps(Settings.among(options))
    return samples.reshape(-1, samples.shape[-1])


def _joined(pieces: Iterable[np.ndarray], count: int, like: np.ndarray) -> Array:
    traces, done = np.empty((count, like.shape[1]), like.dtype), 0
    for piece in pieces:
        traces[done : done + len(piece)] = piece
        done += len(piece)
    return traces


def _own_time(data: object) -> Axis | None:
    return data.axes[0] if isinstance(data, Dataset) and data.header.get("d1") else None


def _time_axis(layout: Layout, dt: float | None, known: Axis | None) -> tuple[Axis, float]:
    """Axis 1 and its step in seconds: as `known`, unless the data or `dt` say otherwise."""
    has_own = isinstance(layout.source, Dataset) or is_labelled(layout.source)
    if known is None or has_own or known.n != layout.samples.shape[-1]:
        step = layout.time_step(dt)
        return layout.axes(step)[0], step
    return known, dt or known.d / (sampling.per_second(known) or 1)


def _coordinates(
    coord: ArrayLike, keys: str | Sequence[str] | None, layout: Layout
) -> tuple[np.ndarray, list[str]]:
    """A row for each trace, and the key of each column."""
    if isinstance(coord, SegyDataset):
        if coord.coordinates is None:
            raise InputError(f"{coord.path} was read onto a grid; read it with keys and coord=True")
        settings = history.recorded_settings(coord.header.history, "sfrrsegyread") or {}
        coord, keys = coord.coordinates, keys or settings["keys"]
    positions, is_placed = rows_of(coord, layout)
    if not is_placed.all():
        raise InputError("coord has masked values; leave those traces out, or give their positions")
    return positions, keys_of(coord, keys, positions.shape[1])


def _velocity(given: object, times: np.ndarray, offsets: Offsets) -> velocities.Velocity:
    if isinstance(given, str | os.PathLike):
        return velocities.from_text(os.fspath(given), times, offsets, None)
    values = np.ma.filled(real(given, "velocity").astype(float), np.nan)
    if values.ndim == 0:
        return velocities.from_picks(np.array([[0, values]]), times, "velocity")
    if not isinstance(given, Dataset) and values.ndim == 2 and values.shape[1] == 2 and values.size:
        return velocities.from_picks(values, times, "velocity")
    axes = given.axes if isinstance(given, Dataset) else [Axis(n) for n in values.shape[::-1]]
    functions = [values.reshape(-1, values.shape[-1])] if values.size else []
    return velocities.from_field(functions, _own_time(given), axes, times, offsets, "velocity")

"""Finer sampling, regridding, deblending and diffractions, as functions on arrays."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rsfrank.api.checks import keys_of, per_axis, real, require_memory, rows_of, wanted_nodes
from rsfrank.api.fill_params import DIM, N1, UNIT, UP
from rsfrank.api.filters import run_method
from rsfrank.api.keywords import TimeAxis, public
from rsfrank.api.layout import Layout, is_labelled, unfilled
from rsfrank.api.options import Missing, PatchWidths, Running
from rsfrank.api.results import Array, DataArray, typed_as_filter
from rsfrank.api.times import in_samples, unit_of
from rsfrank.auto.rules import by_rule
from rsfrank.engine.planning.settings import MASK, Settings
from rsfrank.engine.running.arrays import array_source, run_to_arrays
from rsfrank.engine.running.stream import Source
from rsfrank.errors import InputError, require_finite, require_number
from rsfrank.fill.azimuth import refining, regridding
from rsfrank.fill.checks import check_finer
from rsfrank.fill.deblend import Deblend
from rsfrank.fill.firing import Firing
from rsfrank.fill.patchwise import Patchwise
from rsfrank.io import Dataset
from rsfrank.prestack.keys import azimuth_steps

if TYPE_CHECKING:
    from typing_extensions import Unpack


class PatchOptions(TimeAxis, Missing, PatchWidths, Running):
    """The keywords that `interp`, `regrid` and `deblend` share."""


class DiffractionOptions(TimeAxis, Missing, Running):
    """The keywords of `diffractions`."""


@typed_as_filter
@public(UP, MASK, DIM, PatchOptions)
def interp(
    data: ArrayLike,
    *,
    up: int | Sequence[int] | None = None,
    mask: ArrayLike | None = None,
    dim: int | None = None,
    **options: Unpack[PatchOptions],
) -> Array | DataArray:
    """Sample the spatial axes more finely, beyond aliasing, and fill in missing traces.

    Each frequency slice is fitted with plane waves, under a wavenumber spectrum carried up from
    the low frequencies, where dips are not yet aliased. The recorded traces are kept as they are.

    Parameters
    ----------
    data : array_like
        Real samples with time last, in any form that `drr` takes.
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        The data on the finer grid: float64 for float64 data, and otherwise float32.

    Notes
    -----
    Rules of thumb: an event needs some low frequencies that are not aliased. Correct statics
    first. To suppress noise as well, use `autorank` with a `mask`.

    References
    ----------
    Liu, B., and M. D. Sacchi, 2004, Minimum weighted norm interpolation of seismic records:
    Geophysics, 69, 1560-1568.

    Examples
    --------
    >>> import rsfrank
    >>> dense = rsfrank.plane_waves((41, 256), 0.004, dips=[2, 1])
    >>> finer = rsfrank.interp(dense[::2], up=2)
    >>> finer.shape, rsfrank.snr(finer, dense) > 25
    ((41, 256), True)
    """
    layout, settings = Layout.of(data, options.get("axis")), Settings.among({"dim": dim, **options})
    recorded = layout.recorded(mask)
    factors = per_axis((2 if recorded is None else 1) if up is None else up)
    axes = data.axes if isinstance(data, Dataset) else ()
    if is_labelled(data):
        axes = layout.axes(1.0)
    method = refining(layout.samples.shape, factors, settings, azimuth_steps(axes))
    check_finer(method, recorded is not None or layout.hidden is not None)
    if recorded is None and settings.names_gaps:
        recorded = np.ones(layout.samples.shape[:-1])  # With a mask, the engine judges the samples.
    result = _run(method, method.source(array_source(layout.samples, recorded)), options)
    if layout.hidden is not None:
        missing = np.ones(result.shape, bool)
        missing[tuple(np.s_[::each] for each in method.up)] = layout.hidden
        result = np.ma.array(result, mask=unfilled(result, missing, method.grid.dim))
    result = result.transpose(np.argsort(layout.order))
    return _labelled(data, result) if is_labelled(data) else result


@public(PatchOptions)
def regrid(
    data: ArrayLike,
    coord: ArrayLike,
    *,
    n: int | Sequence[int] | None = None,
    d: float | Sequence[float] | None = None,
    o: float | Sequence[float] | None = None,
    keys: str | Sequence[str] | None = None,
    **options: Unpack[PatchOptions],
) -> Array:
    """Put traces onto a grid from their true positions, as ``sfrrinterp coord=`` does.

    The method is that of `interp`, with the plane waves evaluated where the traces really lie.

    Parameters
    ----------
    data : array_like
        Traces in any order, with time last. Traces of zeros, or whose position is masked, are
        left out.
    coord : array_like
        A position for each trace, or a row of up to four coordinates. The first is for axis 2 of
        the result, the one next to time.
    n, d, o : number or sequence of numbers, optional
        The grid's length, step and origin along each axis, in the order of `coord`'s columns. Give
        `n` or `d`; what is left out is chosen to span the positions.
    keys : str or sequence of str, optional
        A name for each column. One that is ``"azimuth"`` is in degrees, and wraps around.
    {options}

    Returns
    -------
    ndarray
        The traces on the grid, ``(..., n3, n2, n1)``, or the transpose of that if time came first.

    Notes
    -----
    Rules of thumb: choose steps near the mean spacing of the traces. The result fades to zero far
    from every trace.

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> dense = rsfrank.plane_waves((161, 256), 0.004, dips=[0.4, -0.3])
    >>> x = np.random.default_rng(0).permutation(161)[:50]
    >>> even = rsfrank.regrid(dense[x], x, n=41, d=4, o=0)
    >>> rsfrank.snr(even, dense[::4]) > 20
    True
    """
    layout, settings = Layout.of(data, options.get("axis")), Settings.among(options)
    traces = layout.with_gaps(settings).reshape(-1, layout.samples.shape[-1])
    positions, is_placed = rows_of(coord, layout)
    if not is_placed.all():
        traces, positions = traces[is_placed], positions[is_placed]
    count, space = positions.shape[1], layout.samples.ndim - 1
    names, wanted = keys_of(coord, keys, count), wanted_nodes(count, n, d, o)
    method, positions, nodes = regridding(positions, names, wanted, traces.shape[-1], settings)
    result = _run(method, method.source(traces, positions, nodes), options)
    if layout.hidden is not None:
        is_empty = ~result.any(axis=-1, keepdims=True)
        result = np.ma.array(result, mask=is_empty | np.isnan(traces).all(axis=0))
    return result.T if layout.order[-1] == 0 and space else result


@public()
def blend(gather: ArrayLike, times: ArrayLike, dt: float | None = None) -> Array:
    """Add the shots of a receiver gather into one continuous record, as `deblend` takes it.

    Parameters
    ----------
    gather : array_like
        One trace for each shot, with time last.
    times : array_like
        The sample of the record at which each shot is fired. It need not be a whole number.
        Times whose header or attributes give a unit are in that unit.
    dt : float, optional
        The time step in seconds, which is needed only for such times.

    Returns
    -------
    ndarray
        The record, which ends with the last shot's trace.

    Examples
    --------
    >>> import rsfrank
    >>> rsfrank.blend([[1, 2, 3], [10, 20, 30]], times=[0, 2]).tolist()
    [1.0, 2.0, 13.0, 20.0, 30.0]
    """
    layout = Layout.of(gather)
    traces, (given, keys) = layout.floats(), _times(times)
    require_finite(traces, "the array")
    step = _step(layout, dt)
    unit = unit_of(given, keys, step, traces.shape[-1], None, guess=False)
    fired = in_samples(given, unit, step, "times")
    shots = traces.size // traces.shape[-1]
    if fired.size != shots:
        raise InputError(f"there are {fired.size} times for {shots} shots; give one for each trace")
    require_memory(int(fired.max() + traces.shape[-1]) * traces.itemsize, "check the times")
    record = Firing(fired, traces.shape[-1]).blend(traces)
    if layout.hidden is None:
        return record
    # The sum is unknown wherever one of its terms is.
    ends = (np.floor(fired), np.ceil(fired))
    counts = [
        Firing(each, traces.shape[-1]).blend(1.0 * layout.hidden, len(record)) for each in ends
    ]
    return np.ma.array(record, mask=counts[0] + counts[1] > 0)


@public(N1, UNIT, PatchOptions)
def deblend(
    record: ArrayLike,
    dt: float | None = None,
    *,
    times: ArrayLike,
    n1: int,
    unit: str = UNIT.default,
    **options: Unpack[PatchOptions],
) -> Array:
    """Separate the overlapping shots of a continuous record, by inversion.

    It finds the gather of fewest local plane waves that blends back into the record.

    Parameters
    ----------
    record : array_like
        One continuous record, or one for each receiver, with time last.
    dt : float, optional
        The time step in seconds, which is needed only for times in seconds.
    times : array_like
        When each shot was fired, counted from the record's first sample. It has the shots' axes,
        one to four, with neighbours on the ground next to each other.
    {options}

    Returns
    -------
    ndarray
        The gathers, ``(*receivers, *times.shape, n1)``, with time last.

    Notes
    -----
    Rules of thumb: the waits between shots must vary, and the more the better. Random
    noise stays, so follow it with `autorank`. Only the slowest axis of shots is worked on in parts.

    References
    ----------
    Abma, R., D. Howe, M. Foster, I. Ahmed, M. Tanis, Q. Zhang, A. Arogunmati and G. Alexander,
    2015, Independent simultaneous source acquisition and processing: Geophysics, 80, WD37-WD44.

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> gather = rsfrank.plane_waves((40, 200), 0.004, dips=[1, -0.5])
    >>> times = np.random.default_rng(0).uniform(0, 200, 40).cumsum()
    >>> separated = rsfrank.deblend(rsfrank.blend(gather, times), times=times, n1=200)
    >>> rsfrank.snr(separated, gather) > 25
    True
    """
    layout, settings = Layout.of(record, options.get("axis")), Settings.among(options)
    records, (given, keys) = layout.with_gaps(settings), _times(times)
    step = None if unit == "samples" else _step(layout, dt)
    if unit == "auto":
        unit = unit_of(given, keys, step, n1, records.shape[-1])
    fired = in_samples(given, unit, step, "times")
    method = Deblend(records.shape, fired, n1, settings)
    result = _run(method, method.source(records.reshape(-1, records.shape[-1]), fired), options)
    if layout.hidden is None:
        return result
    return np.ma.array(
        result, mask=np.broadcast_to(~result.any(-1, keepdims=True), result.shape).copy()
    )


@typed_as_filter
@public(DiffractionOptions)
def diffractions(
    data: ArrayLike,
    dt: float | None = None,
    *,
    w1: int | None = None,
    w2: int = 100,
    **options: Unpack[DiffractionOptions],
) -> Array | DataArray:
    """Separate the diffractions of a stacked section, as what is left after a low rank.

    In wide tiles, reflections are a few strong dips and diffractions many weak ones. Each slice is
    cut where its singular values fall most steeply, and what lies below the cut is returned. This
    is ``sfautorank rule=ratio dim=2 w1=100 w2=100 overlap=0.75 leakcheck=n noise=`` at 4 ms.

    Parameters
    ----------
    {data}
    w1 : int, optional
        The length of a tile in samples; by default 0.4 s.
    w2 : int, default 100
        Its width in traces, over which reflections should be straight and diffractions curved.
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        The diffractions, with all the random noise. The sections of a cube are taken one by one.

    Notes
    -----
    Rules of thumb: narrow the tiles if curved reflections show in the result. Diffractions that
    are as strong as the reflections, or have none near them, are partly taken for reflections.

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> from rsfrank.synth.events import render
    >>> weak = render([np.hypot(0.2, 0.004 * np.arange(-50, 50))], [0.1], 100, 0.004, 30)
    >>> section = weak + rsfrank.plane_waves((100, 100), 0.004, dips=[0.2])
    >>> left = rsfrank.diffractions(section, 0.004)
    >>> rsfrank.snr(section, weak) < -15, rsfrank.snr(left, weak) > 5
    (True, True)
    """
    recipe = {"dim": 2, "w1": w1, "w2": w2, "overlap": 0.75, "leakcheck": False, "noise": True}
    left: Array = run_method(by_rule("ratio"), data, dt, recipe | dict(options))[1]
    return left


def _times(times: Any) -> tuple[np.ndarray, Mapping[str, str]]:
    """Firing times, and the keys that may give their unit."""
    keys: Mapping[str, str] = times.header if isinstance(times, Dataset) else {}
    if is_labelled(times):
        keys = {"unit": times.attrs.get("units") or times.attrs.get("unit") or ""}
    if getattr(getattr(times, "dtype", None), "kind", "") == "m":
        times, keys = np.asanyarray(times) / np.timedelta64(1, "s"), {"unit": "s"}
    if np.ma.is_masked(values := real(times, "times")):
        raise InputError("times has masked values; give every shot its time")
    return np.asarray(values), keys


def _step(layout: Layout, dt: float | None) -> float | None:
    """The time step, if it is known."""
    if dt is not None:
        require_number("dt", dt, positive=True)
    with contextlib.suppress(InputError):
        return layout.time_step(dt)
    return None


def _run(method: Patchwise, source: Source, options: Mapping[str, Any]) -> np.ndarray:
    size = math.prod(method.grid.shape) * source.dtype.itemsize
    require_memory(size, "make it smaller, or use the program, which streams")
    wanted = frozenset({"filtered"})
    return run_to_arrays(method, source, wanted, options.get("scheduler"))["filtered"]


def _labelled(data: Any, finer: np.ndarray) -> Any:
    """`finer` with the labels of `data`. Coordinates that cannot be interpolated are dropped."""
    grown = {dim: n for dim, n in zip(data.dims, finer.shape, strict=True) if n != data.sizes[dim]}
    coords = {}
    for name, coord in data.coords.items():
        if not set(coord.dims) & set(grown):
            coords[name] = coord
        elif coord.ndim == 1 and coord.dtype.kind in "fiu":
            places = np.linspace(0, coord.size - 1, grown[coord.dims[0]])
            values = np.interp(places, np.arange(coord.size), coord.values)
            coords[name] = (coord.dims, values, coord.attrs)
    return type(data)(finer, coords, data.dims, data.name, data.attrs)

"""Coherent noise: sfrrlinear and sfrrcommon as functions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rsfrank.api.checks import real
from rsfrank.api.keywords import TimeAxis, public
from rsfrank.api.layout import Layout
from rsfrank.api.options import Missing, Running
from rsfrank.api.results import Array, DataArray, typed_as_filter
from rsfrank.coherent.common import COMMON, WIDTH, CommonMode
from rsfrank.coherent.linear import LINEAR, RANK, SlowEvents
from rsfrank.coherent.lines import LineFilter, Tally
from rsfrank.coherent.offsets import offsets_of
from rsfrank.engine.planning.settings import NOISE
from rsfrank.engine.running.arrays import filter_array
from rsfrank.errors import InputError

if TYPE_CHECKING:
    from typing_extensions import Unpack

Results = Array | DataArray | tuple[Array | DataArray, ...]


class LineOptions(TimeAxis, Missing, Running):
    """The keywords that `linear` and `common` share."""


@typed_as_filter
@public(*LINEAR, NOISE, LineOptions)
def linear(
    data: ArrayLike,
    dt: float | None = None,
    *,
    vmax: float,
    vmin: float = 0.0,
    fmax: float | None = None,
    fmin: float = 0.0,
    side: str = "both",
    dx: float | None = None,
    coord: ArrayLike | None = None,
    strength: float = 1.0,
    rank: int = RANK.default,
    w1: int | None = None,
    w2: int | None = None,
    noise: bool = False,
    **options: Unpack[LineOptions],
) -> Results:
    """Remove ground roll and linear noise: the events that are slower than `vmax`.

    Each frequency slice is split into damped plane waves by its Hankel matrix, and the slow ones
    are subtracted, aliased or not. Gathers lie along the axis next to time, and are filtered one by
    one. A plain array needs `dx` or `coord`, and a split spread needs offsets with their signs.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    filtered : ndarray or xarray.DataArray
        The data without the slow events, with the input's shape and labels.
    noise : ndarray or xarray.DataArray
        If asked for, what was removed.

    Notes
    -----
    Rules of thumb: put `vmax` a third above the fastest noise, and below the apparent speed of the
    steepest reflection. Random noise stays, so follow with `autorank`.

    References
    ----------
    Roy, R., and T. Kailath, 1989, ESPRIT: estimation of signal parameters via rotational invariance
    techniques: IEEE Transactions on Acoustics, Speech, and Signal Processing, 37, 984-995.

    Examples
    --------
    >>> import rsfrank
    >>> fast, slow = (rsfrank.plane_waves((48, 400), 0.004, dips=[dip]) for dip in (0.3, 3))
    >>> filtered = rsfrank.linear(fast + 3 * slow, 0.004, dx=10, vmax=1500)
    >>> rsfrank.snr(filtered, fast) > 15
    True
    """
    layout = Layout.of(data, options.get("axis"))
    dt, shape = layout.time_step(dt), layout.samples.shape
    positions = None if coord is None else _per_trace(layout, coord)
    offsets = offsets_of(layout.axes(dt), dx, positions, "coord")
    values = {"vmax": vmax, "vmin": vmin, "fmax": fmax, "fmin": fmin, "side": side}
    values |= {"strength": strength, "rank": rank, "w1": w1, "w2": w2}
    return _subtract(SlowEvents(shape, dt, offsets, {**values, **options}), layout, noise, options)


@typed_as_filter
@public(*COMMON, NOISE, LineOptions)
def common(
    data: ArrayLike,
    dt: float | None = None,
    *,
    w2: int = WIDTH.default,
    noise: bool = False,
    **options: Unpack[LineOptions],
) -> Results:
    """Remove the waveform that all channels share, as in fibre records and radar ringing.

    Each channel has its own gain. The fit is robust, so wild channels and the flat apex of an
    arrival stay out of it. Records lie along the axis next to time, and are filtered one by one.
    The result does not depend on `dt`, which may be left out.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    filtered : ndarray or xarray.DataArray
        The data without the shared waveform, with the input's shape and labels.
    noise : ndarray or xarray.DataArray
        If asked for, what was removed.

    Notes
    -----
    Rules of thumb: an event that is flat across half of `w2` channels is removed too, so do not use
    it on stacks, or after NMO.

    Examples
    --------
    >>> import numpy as np, rsfrank
    >>> rng = np.random.default_rng(0)
    >>> clean = rsfrank.plane_waves((100, 300), 0.004, dips=[1, -2])
    >>> stripes = np.outer(rng.uniform(0.5, 1.5, 100), rng.standard_normal(300))
    >>> rsfrank.snr(rsfrank.common(clean + stripes), clean) > 25
    True
    """
    layout = Layout.of(data, options.get("axis"))
    method = CommonMode(layout.samples.shape, {"w2": w2, **options})
    return _subtract(method, layout, noise, options)


def _per_trace(layout: Layout, coord: ArrayLike) -> np.ndarray:
    """`coord` with its traces in the engine's order."""
    if np.ma.is_masked(given := real(coord, "coord")):
        raise InputError("coord has masked values; leave those traces out, or give their positions")
    values = np.asarray(given)
    if values.ndim == layout.samples.ndim and values.shape[-1] == 2:
        return np.stack([layout.arrange(values[..., k], "coord") for k in range(2)], axis=-1)
    return layout.arrange(values, "coord") if values.ndim > 1 else values


def _subtract(method: LineFilter, layout: Layout, noise: bool, options: Mapping[str, Any]) -> Any:
    wanted = frozenset({"filtered", "noise"})
    recorded, scheduler = layout.recorded(None), options.get("scheduler")
    arrays = filter_array(method, layout.samples, recorded, wanted, scheduler, layout.axes(1.0))
    removed, kept = Tally(method.grid.samples), Tally(method.grid.samples)
    removed.add(arrays["noise"])
    kept.add(arrays["filtered"])
    method.review(removed, kept)
    filtered = layout.restore(arrays["filtered"])
    return (filtered, layout.restore(arrays["noise"])) if noise else filtered

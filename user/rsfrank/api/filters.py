"""The five filters as functions on arrays.

Each takes its program's parameters under the same names and with the same defaults. A parameter
that names an output file there is a flag here: `noise=True` returns (filtered, noise).
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rsfrank.api.keywords import Options, public
from rsfrank.api.layout import Layout, unfilled
from rsfrank.api.results import Array, DataArray, typed_as_filter
from rsfrank.auto.params import AUTORANK, RULE, STATICS, STRENGTH
from rsfrank.auto.rules import by_rule
from rsfrank.engine.filtering.recipe import Recipe, prepare
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.running.arrays import filter_array
from rsfrank.errors import InputError, warn_caller
from rsfrank.methods.base import RANK, Method
from rsfrank.methods.drr import DAMP, Drr
from rsfrank.methods.mssa import Mssa
from rsfrank.methods.odrr import Odrr
from rsfrank.methods.rpca import LAMBDA, MU, REFIT, SIGMA, Rpca
from rsfrank.methods.trickett import CAP

if TYPE_CHECKING:
    from typing_extensions import Unpack


@typed_as_filter
@public(RANK, Options)
def mssa(
    data: ArrayLike,
    dt: float | None = None,
    *,
    rank: int = RANK.default,
    **options: Unpack[Options],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random noise by Cadzow (MSSA) or eigenimage filtering.

    In overlapping tiles, each frequency slice is laid out as a Hankel matrix, which is cut to its
    `rank` largest singular values. Events of up to that many dips in a tile pass unchanged.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    {results}

    Notes
    -----
    Rules of thumb: set `rank` to the number of dips that you can count in one tile, and add one
    or two for curvature. If the removed noise shows reflections, raise it or narrow the tiles.
    Default tiles are 0.4 s long and 40, 15, 10 or 8 traces wide for one to four spatial axes.
    `drr` removes more noise at the same rank and speed.

    References
    ----------
    Trickett, S., 2008, F-xy Cadzow noise suppression: 78th Annual International Meeting, SEG,
    Expanded Abstracts, 2586-2590.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.plane_waves((20, 20, 128), 0.004, dips=[(0.5, 0), (-1, 0.8)])
    >>> noisy = rsfrank.add_noise(clean, 0.004, snr=0)
    >>> filtered = rsfrank.mssa(noisy, 0.004, rank=2)
    >>> round(rsfrank.snr(filtered, clean))
    14
    """
    return run_method(Mssa(rank), data, dt, options)


@typed_as_filter
@public(RANK, DAMP, Options)
def drr(
    data: ArrayLike,
    dt: float | None = None,
    *,
    rank: int = RANK.default,
    damp: float = DAMP.default,
    **options: Unpack[Options],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random noise by damped rank reduction.

    As `mssa`, but each kept singular value s is multiplied by ``1 - (d / s)**damp``, where d is the
    first discarded one. That removes noise from the kept components too.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    {results}

    Notes
    -----
    Rules of thumb: set `rank` to the number of dips that you can count in one tile, and add one
    or two for curvature. Use a `damp` of 2 or 3 in strong noise, and 4 or more to spare weak
    events. If the removed noise shows reflections, raise either or narrow the tiles. Default tiles
    are 0.4 s long and 40, 15, 10 or 8 traces wide for one to four spatial axes.

    References
    ----------
    Bai, M., G. Huang, H. Wang and Y. Chen, 2020, Seismic signal enhancement based on the low-rank
    methods: Geophysical Prospecting, 68, 2783-2807, equations 8 to 10.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.plane_waves((20, 20, 128), 0.004, dips=[(0.5, 0), (-1, 0.8)])
    >>> noisy = rsfrank.add_noise(clean, 0.004, snr=0)
    >>> filtered, removed = rsfrank.drr(noisy, 0.004, rank=2, noise=True)
    >>> round(rsfrank.snr(filtered, clean))
    18

    An array with time first comes back with time first.

    >>> rsfrank.drr(noisy.T, 0.004, rank=2, axis=0).shape
    (128, 20, 20)
    """
    return run_method(Drr(rank, damp), data, dt, options)


@typed_as_filter
@public(RANK, DAMP, Options)
def odrr(
    data: ArrayLike,
    dt: float | None = None,
    *,
    rank: int = RANK.default,
    damp: float = DAMP.default,
    **options: Unpack[Options],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random noise by optimally damped rank reduction.

    As `drr`, with a further weight that is estimated from all the discarded singular values.
    Components that hold only noise get weights near zero.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    {results}

    Notes
    -----
    Rules of thumb: choose this filter when you are unsure of the rank, and give it about twice the
    number of dips that you expect in a tile, such as 8. A generous rank does little harm. It is
    slower than `drr`, since it needs the discarded singular values too.

    References
    ----------
    Bai, M., G. Huang, H. Wang and Y. Chen, 2020, Seismic signal enhancement based on the low-rank
    methods: Geophysical Prospecting, 68, 2783-2807.

    Examples
    --------
    Two events are filtered well with four times the rank that they need.

    >>> import rsfrank
    >>> clean = rsfrank.plane_waves((20, 20, 128), 0.004, dips=[(0.5, 0), (-1, 0.8)])
    >>> noisy = rsfrank.add_noise(clean, 0.004, snr=0)
    >>> round(rsfrank.snr(rsfrank.odrr(noisy, 0.004, rank=8), clean))
    17
    """
    return run_method(Odrr(rank, damp), data, dt, options)


@typed_as_filter
@public(*AUTORANK, Options)
def autorank(
    data: ArrayLike,
    dt: float | None = None,
    *,
    rule: str = RULE.default,
    cap: float = CAP.default,
    strength: float = STRENGTH.default,
    statics: str = STATICS.default,
    shifts: bool = False,
    removed: bool = False,
    **options: Unpack[Options],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random and erratic noise by rank reduction, with the rank chosen from the data.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    {results}
    shifts : ndarray or xarray.DataArray
        If asked for, the delay of each sample, in the unit of `dt`.
    removed : float
        If asked for, the share of the energy that was removed, from 0 to 1.

    Notes
    -----
    Rules of thumb: start with no settings, and look at what was removed with `qc_sheet`. Raise
    `strength` on migrated data, and lower it if events show in what was removed. The other three
    rules are there to reproduce their papers; "snr" and "ratio" suit only a few distinct events.

    References
    ----------
    Trickett, S., 2015, Preserving signal: Automatic rank determination for noise suppression.

    Quiaro Sandoval, A., SNR based automatic rank determination and its application for denoising
    using MSSA: Signal Analysis and Imaging Group, slides.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.poststack((16, 24, 96))
    >>> noisy = rsfrank.add_noise(clean, 0.004, snr=0)
    >>> filtered, removed = rsfrank.autorank(noisy, 0.004, noise=True)
    >>> rsfrank.snr(filtered, clean) > 10
    True
    """
    method = by_rule(rule, cap, strength, statics, shifts)
    return run_method(method, data, dt, {**options, "shifts": shifts, "removed": removed})


@typed_as_filter
@public(LAMBDA, MU, SIGMA, REFIT, Options)
def rpca(
    data: ArrayLike,
    dt: float | None = None,
    *,
    lambda_: float | None = None,
    mu: float | None = None,
    sigma: float | None = None,
    refit: bool = REFIT.default,
    **options: Unpack[Options],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress erratic and random noise by robust principal component analysis.

    Each frequency slice D is split into a low-rank signal L and sparse noise S, by minimising
    ``|D - L - S|**2 / (2 mu) + lambda |S|_1 + |L|_*``. The result is L.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    {results}

    Notes
    -----
    Rules of thumb: use it for bad traces, bursts, hum and blending noise, and leave its settings
    alone at first. If the sparse part shows reflections, raise `lambda_`. It fails once about a
    third of the traces are erratic. A slice of a cube is its own matrix (``embed="e,e"``), in
    default tiles of 0.4 s and 50 by 50 traces.

    References
    ----------
    Cheng, J., K. Chen and M. D. Sacchi, 2015, Application of robust principal component analysis
    (RPCA) to suppress erratic noise in seismic records: SEG Technical Program Expanded Abstracts.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.plane_waves((20, 20, 128), 0.004, dips=[(0.5, 0), (-1, 0.8)])
    >>> noisy = rsfrank.add_noise(clean, 0.004, snr=10, erratic=0.05)
    >>> filtered, erratic = rsfrank.rpca(noisy, 0.004, sparse=True)
    >>> rsfrank.snr(noisy, clean) < 0, rsfrank.snr(filtered, clean) > 18
    (True, True)
    """
    return run_method(Rpca(lambda_, mu, sigma, refit), data, dt, options)


@typed_as_filter
@public(Options)
def denoise(
    data: ArrayLike,
    dt: float | None = None,
    *,
    method: Method | Recipe,
    **options: Unpack[Options],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Filter with a method of your own, in the tiles and with the solver of the five filters.

    Parameters
    ----------
    {data}
    method : Method
        An instance of a subclass of `FixedRank` or `Method`.
    {options}

    Returns
    -------
    {results}

    Notes
    -----
    Rules of thumb: subclass `FixedRank` if your method only reweights singular values, and `Method`
    for anything else. Check it with ``solver="dense"`` first, and see its weights with
    `look_inside`.

    References
    ----------
    The loop over tiles and frequencies is that of Trickett, S., 2008, F-xy Cadzow noise
    suppression: 78th Annual International Meeting, SEG, Expanded Abstracts, 2586-2590.

    Examples
    --------
    >>> import rsfrank
    >>> class Soft(rsfrank.FixedRank):
    ...     def weights(self, parts):
    ...         return 1 - parts.values[..., self.rank, None] / parts.values[..., : self.rank]
    >>> clean = rsfrank.plane_waves((20, 20, 128), 0.004, dips=[(0.5, 0), (-1, 0.8)])
    >>> noisy = rsfrank.add_noise(clean, 0.004, snr=0)
    >>> round(rsfrank.snr(rsfrank.denoise(noisy, 0.004, method=Soft(rank=2)), clean))
    13
    """
    if Method in getattr(method, "__mro__", ()):
        raise InputError("method= is a class; give an instance of it, as in MyRule(rank=3)")
    if not callable(method):
        raise InputError(
            f"method={method!r} is not a Method; for a filter of ours, call it by name"
        )
    return run_method(method, data, dt, options)


def run_method(
    method: Method | Recipe, data: ArrayLike, dt: float | None, options: Mapping[str, Any]
) -> Any:
    """What every filter does once it has made its method."""
    settings = dict(options)
    dim = settings.get("dim")
    layout = Layout.of(data, settings.pop("axis", None), dim if isinstance(dim, int) else 3)
    dt = layout.time_step(dt)
    mask, scheduler = settings.pop("mask", None), settings.pop("scheduler", None)
    recorded = layout.recorded(mask)
    if recorded is None and layout.hidden is not None and settings.get("keep"):
        recorded = np.ones(layout.samples.shape[:-1])
    extras = [name for name in ("noise", "sparse", "ranks", "shifts") if settings.pop(name, False)]
    with_share = settings.pop("removed", False)
    wanted = ["filtered", *extras]

    shape = layout.samples.shape
    block_filter = prepare(
        method, shape, dt, Settings(**settings), recorded is not None, iterate=mask is not None
    )
    arrays = filter_array(
        block_filter, layout.samples, recorded, frozenset(wanted), scheduler, layout.axes(dt)
    )
    if "sparse" in wanted and not isinstance(method, Rpca) and not arrays["sparse"].any():
        message = (
            "sparse=True gives only zeros, since this method does not separate erratic noise; "
            "use rpca, or noise=True for all that was removed"
        )
        warn_caller(UserWarning(message))

    filtered, hidden = arrays["filtered"], layout.hidden
    left = None if hidden is None else unfilled(filtered, hidden, block_filter.grid.dim)
    results = [layout.restore(filtered, left)]
    results += [layout.restore(arrays[name]) for name in extras if name in ("noise", "sparse")]
    if "ranks" in wanted and block_filter.plan:
        frequencies = np.fft.rfftfreq(block_filter.plan.nfft, dt)[block_filter.plan.band]
        results.append(layout.restore_ranks(arrays["ranks"], frequencies))
    if "shifts" in wanted:
        results.append(layout.restore(arrays["shifts"] * dt))
    if with_share:
        results.append(float(arrays["removed"]))
    return tuple(results) if len(results) > 1 else results[0]

"""The methods that the papers compare rank reduction with, as functions on arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rsfrank.api.filters import run_method
from rsfrank.api.keywords import TimeAxis, public
from rsfrank.api.layout import Layout
from rsfrank.api.options import Filtering, Missing, Running, Slicing, TileSizes
from rsfrank.api.quality import require_radii
from rsfrank.api.results import Array, DataArray, typed_as_filter
from rsfrank.baselines.dips import local_dips
from rsfrank.baselines.fxy import Prediction, Projection
from rsfrank.baselines.local_fk import local_fk
from rsfrank.baselines.panels import around_gaps
from rsfrank.baselines.params import (
    CLOSENESS,
    DIM,
    LENF,
    LOCAL_FK,
    MIRROR,
    MODE,
    OVERLAP,
    PASSES,
    PCLIP,
    THR,
    WHITENING,
    WIENER,
)
from rsfrank.baselines.seislet import seislet_threshold
from rsfrank.baselines.threshold import fk_threshold
from rsfrank.engine.planning.settings import NOISE, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class PredictionOptions(TimeAxis, TileSizes, Slicing, Filtering, Missing, Running):
    """The keywords of the five filters, less those that only a matrix has a use for."""


class PanelOptions(TimeAxis, Missing):
    """The keywords of the methods that take a panel whole."""


class LocalOptions(PanelOptions, TileSizes):
    """The keywords of `localfk`."""


@typed_as_filter
@public(LENF, WHITENING, PredictionOptions)
def fxdecon(
    data: ArrayLike,
    dt: float | None = None,
    *,
    lenf: int = LENF.default,
    eps: float = WHITENING.default,
    **options: Unpack[PredictionOptions],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random noise by f-x or f-xy prediction (deconvolution).

    Each sample of a frequency slice becomes its least-squares prediction from its neighbours.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        The filtered data, or with `noise` a tuple of them and what was removed.

    Notes
    -----
    Rules of thumb: `lenf` should be at least the number of dips in a tile. Noise weakens the
    filter, so weak events lose amplitude. Default tiles are 0.4 s by 40 traces, or 24 by 24.

    References
    ----------
    Canales, L., 1984, Random noise reduction: 54th Annual International Meeting, SEG, Expanded
    Abstracts, 525-527.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.plane_waves((40, 128), 0.004, dips=[0.5, -1])
    >>> round(rsfrank.snr(rsfrank.fxdecon(rsfrank.add_noise(clean, snr=0), 0.004), clean))
    7
    """
    return run_method(Prediction(lenf, eps), data, dt, options)


@typed_as_filter
@public(LENF, CLOSENESS, PASSES, PredictionOptions)
def fxproject(
    data: ArrayLike,
    dt: float | None = None,
    *,
    lenf: int = LENF.default,
    eps: float = CLOSENESS.default,
    passes: int = PASSES.default,
    **options: Unpack[PredictionOptions],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random noise by f-x or f-xy projection.

    It finds the signal nearest to each frequency slice that the slice's prediction-error filters
    annihilate.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        The filtered data, or with `noise` a tuple of them and what was removed.

    Notes
    -----
    Rules of thumb: it is far slower than `fxdecon`, so limit the band with `fmax`. Too many passes
    fit the noise.

    References
    ----------
    Soubaras, R., 2000, 3-D projection filtering for noise attenuation and interpolation: 70th
    Annual International Meeting, SEG, Expanded Abstracts, 2096-2099.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.plane_waves((40, 128), 0.004, dips=[0.5, -1])
    >>> noisy = rsfrank.add_noise(clean, snr=0)
    >>> round(rsfrank.snr(rsfrank.fxproject(noisy, 0.004, fmax=80), clean))
    12
    """
    return run_method(Projection(lenf, eps, passes), data, dt, options)


@typed_as_filter
@public(PCLIP, MODE, DIM, NOISE, PanelOptions)
def fk(
    data: ArrayLike,
    *,
    pclip: float = PCLIP.default,
    mode: str = MODE.default,
    dim: int = DIM.default,
    noise: bool = False,
    **options: Unpack[PanelOptions],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random noise by thresholding in the frequency-wavenumber domain.

    Parameters
    ----------
    data : array_like
        Real samples with time last, in any form that `drr` takes.
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        The filtered data, or with `noise` a tuple of them and what was removed.

    Notes
    -----
    Rules of thumb: a few plane events need only 1 to 5 per cent. There are no tiles, so edges ring
    and curved events spread; `localfk` does better on those.

    References
    ----------
    Bai, M., G. Huang, H. Wang and Y. Chen, 2020, Seismic signal enhancement based on the low-rank
    methods: Geophysical Prospecting, 68, 2783-2807.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.plane_waves((40, 128), 0.004, dips=[0.5, -1])
    >>> round(rsfrank.snr(rsfrank.fk(rsfrank.add_noise(clean, snr=0), pclip=8), clean))
    7
    """
    layout, settings = Layout.of(data, options.get("axis")), Settings.among(options)
    return _by_panel(lambda each: fk_threshold(each, pclip, mode), layout, settings, dim, noise)


@typed_as_filter
@public(*LOCAL_FK, NOISE, LocalOptions)
def localfk(
    data: ArrayLike,
    dt: float | None = None,
    *,
    thr: float = THR.default,
    sigma: float | None = None,
    wiener: bool = WIENER.default,
    mirror: int = MIRROR.default,
    overlap: float = OVERLAP.default,
    dim: int = DIM.default,
    noise: bool = False,
    **options: Unpack[LocalOptions],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random noise by thresholding in local f-k, and then by a Wiener filter.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        The filtered data, or with `noise` a tuple of them and what was removed.

    Notes
    -----
    Rules of thumb: ``mirror=4`` helps gentle dips and harms steep ones. Default tiles are about
    four periods of the signal by 24 traces, or 14 by 14.

    References
    ----------
    Ghael, S., A. M. Sayeed and R. G. Baraniuk, 1997, Improved wavelet denoising via empirical
    Wiener filtering: Proceedings of SPIE, 3169.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.poststack((1, 60, 128))[0]
    >>> rsfrank.snr(rsfrank.localfk(rsfrank.add_noise(clean, snr=0), 0.004), clean) > 6
    True
    """
    layout = Layout.of(data, options.get("axis"))
    step, settings = (
        layout.time_step(dt),
        Settings.among({"overlap": overlap, "dim": dim, **options}),
    )

    def method(panel: np.ndarray) -> np.ndarray:
        return local_fk(panel, step, settings, thr, sigma, mirror, wiener)

    return _by_panel(method, layout, settings, dim, noise)


@typed_as_filter
@public(PCLIP, MODE, DIM, NOISE, PanelOptions)
def seislet(
    data: ArrayLike,
    *,
    pclip: float = PCLIP.default,
    mode: str = MODE.default,
    rect: Sequence[int] = (10, 10, 10, 10, 10),
    dim: int = DIM.default,
    noise: bool = False,
    **options: Unpack[PanelOptions],
) -> Array | DataArray | tuple[Array | DataArray, ...]:
    """Suppress random noise by thresholding in the seislet domain, which follows the local dips.

    Parameters
    ----------
    data : array_like
        Real samples with time last, in any form that `drr` takes.
    rect : sequence of int, default 10 for each axis
        The radii over which the dips are smoothed, in samples, time first.
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        The filtered data, or with `noise` a tuple of them and what was removed.

    Notes
    -----
    Rules of thumb: it follows one dip at each point, of up to about three samples per trace, so it
    harms crossing events. Strong noise needs larger radii.

    References
    ----------
    Fomel, S., and Y. Liu, 2010, Seislet transform and seislet frame: Geophysics, 75, V25-V38.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.poststack((1, 60, 128))[0]
    >>> round(rsfrank.snr(rsfrank.seislet(rsfrank.add_noise(clean, snr=0)), clean))
    6
    """
    require_radii(rect)

    def method(panel: np.ndarray) -> np.ndarray:
        return seislet_threshold(panel, local_dips(panel, rect), pclip, mode)

    layout = Layout.of(data, options.get("axis"))
    return _by_panel(method, layout, Settings.among(options), dim, noise)


def _by_panel(
    method: Callable[[np.ndarray], np.ndarray],
    layout: Layout,
    settings: Settings,
    dim: int,
    noise: bool,
) -> Any:
    """Applies `method` to each panel of the last `dim` axes."""
    samples = layout.with_gaps(settings)
    filtered, removed = np.empty_like(samples), np.empty_like(samples)
    for panel in np.ndindex(samples.shape[:-dim]):
        filtered[panel], removed[panel] = around_gaps(method, samples[panel])
    if noise:
        return layout.restore(filtered), layout.restore(removed)
    return layout.restore(filtered)

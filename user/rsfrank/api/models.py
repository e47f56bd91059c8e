"""Synthetic data and noise: sfrrsynth and sfrrnoise as functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rsfrank import synth
from rsfrank.api.keywords import AXIS, public
from rsfrank.api.layout import Layout
from rsfrank.api.results import Array, DataArray, typed_as_filter
from rsfrank.errors import InputError, require_choice, require_finite, require_number, require_whole
from rsfrank.synth import Model, Noise
from rsfrank.synth.params import NOISE_KINDS


@public()
def plane_waves(
    shape: Sequence[int],
    dt: float,
    dips: Sequence[Sequence[float]] | Sequence[float],
    times: Sequence[float] | None = None,
    amplitudes: Sequence[float] | None = None,
    freq: float = 30.0,
) -> Array:
    """Make plane events with a Ricker wavelet, in two to five dimensions.

    Parameters
    ----------
    shape : sequence of int
        The size of the result, ``(..., n3, n2, n1)``, with time last.
    dt : float
        The time step in seconds.
    dips : sequence
        For each event, its dips along axes 2, 3, ... in samples per trace. On a line, an event's
        dip may be a plain number.
    times : sequence of float, optional
        The time of each event at the centre of the grid, in seconds. By default the events are
        spread over the middle half of the record.
    amplitudes : sequence of float, optional
        The peak of each event; by default 1.
    freq : float, default 30
        The peak frequency of the wavelet in Hz.

    Returns
    -------
    ndarray
        The samples, as float32.

    Notes
    -----
    Events of k different dips have rank k at every frequency, provided that no wavelet is cut off
    by the ends of the record, and that `freq` is under about a seventh of ``1 / dt``.

    Examples
    --------
    >>> import rsfrank
    >>> rsfrank.plane_waves((32, 128), 0.004, dips=[0, 0.8, -0.5]).shape
    (32, 128)
    """
    _require_sampling(shape, range(2, 6), dt, freq)
    events = [np.atleast_1d(dip).tolist() for dip in dips]
    return synth.plane_waves(shape, dt, events, times, amplitudes, freq)


@public()
def poststack(
    shape: tuple[int, int, int] = (64, 64, 192),
    dt: float = 0.004,
    freq: float = 30.0,
    seed: int = 1,
) -> Array:
    """Make a post-stack cube of folded layers, with a normal fault and a meandering channel.

    Parameters
    ----------
    shape : tuple of int, default (64, 64, 192)
        The numbers of inlines, crosslines and time samples. A larger cube has more folds.
    dt : float, default 0.004
        The time step in seconds.
    freq : float, default 30
        The peak frequency of the Ricker wavelet in Hz.
    seed : int, default 1
        The seed of the random reflectivity.

    Returns
    -------
    ndarray
        The samples, as float32 with a peak of 1.

    Examples
    --------
    >>> import rsfrank
    >>> line = rsfrank.poststack((1, 96, 128))[0]
    >>> line.shape, float(abs(line).max())
    ((96, 128), 1.0)
    """
    _require_sampling(shape, range(3, 4), dt, freq)
    require_whole("seed", seed, 0)
    return synth.poststack(shape, dt, freq, seed)


@public()
def unmigrated(
    shape: tuple[int, int, int] = (64, 64, 192),
    dt: float = 0.004,
    freq: float = 30.0,
    seed: int = 1,
) -> Array:
    """Make the cube of `poststack`, crossed by weak dipping events and diffractions.

    The first third of the crosslines stay simple, so one cube has regions of low and of high rank.

    Parameters
    ----------
    shape : tuple of int, default (64, 64, 192)
        The numbers of inlines, crosslines and time samples.
    dt : float, default 0.004
        The time step in seconds.
    freq : float, default 30
        The peak frequency of the Ricker wavelet in Hz.
    seed : int, default 1
        The seed of the random reflectivity.

    Returns
    -------
    ndarray
        The samples, as float32 with a peak of 1.

    Examples
    --------
    >>> import rsfrank
    >>> cube = rsfrank.unmigrated((8, 48, 96))
    >>> cube.shape, str(cube.dtype)
    ((8, 48, 96), 'float32')
    """
    _require_sampling(shape, range(3, 4), dt, freq)
    require_whole("seed", seed, 0)
    return synth.unmigrated(shape, dt, freq, seed)


@public()
def paper_model(name: str) -> Model:
    """Make the noise-free model of one of the five papers.

    Parameters
    ----------
    name : str
        The ``model=`` of sfrrsynth, such as "bai-linear", "bai-hyperbolic", "trickett2008",
        "trickett2015", "quiaro" or "cheng".

    Returns
    -------
    Model
        Its ``data``, with time last, its ``dt`` in seconds, and its ``spacing`` in metres if the
        paper gives one.

    Notes
    -----
    Only Bai's models are the authors' own. The other papers give a size and a few words, and the
    dips, times and amplitudes are our choice.

    Examples
    --------
    >>> import rsfrank
    >>> model = rsfrank.paper_model("bai-linear")
    >>> model.data.shape, model.dt
    ((20, 20, 300), 0.002)
    """
    require_choice("name", name, tuple(synth.PAPER_MODELS))
    return synth.PAPER_MODELS[name]()


@typed_as_filter
@public(*NOISE_KINDS, AXIS)
def add_noise(
    data: ArrayLike,
    dt: float | None = None,
    *,
    snr: float | None = None,
    std: float | None = None,
    seed: int = Noise.seed,
    band: Sequence[float] | None = None,
    ramp: Sequence[float] | None = None,
    rampaxis: int = Noise.rampaxis,
    field: float | None = None,
    erratic: float = 0.0,
    hum: float = 0.0,
    humfreq: float = Noise.humfreq,
    peak: float = Noise.peak,
    badsnr: float | None = None,
    dead: float = 0.0,
    axis: int | str | None = None,
) -> Array | DataArray:
    """Add seeded noise: Gaussian, field-like, erratic traces, power-line hum or dead traces.

    The kinds combine, and each has a random stream of its own. Name at least one. Field-like
    noise gives each trace a level and a spectrum of its own, and some get bursts, hum or spikes.
    The same seed gives the same noise, so independent draws need different seeds.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    ndarray or xarray.DataArray
        A noisy copy, as float32.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.poststack((10, 20, 96))
    >>> round(rsfrank.snr(rsfrank.add_noise(clean, 0.004, snr=3), clean), 2)
    3.0

    The mask for a filter that is to fill dead traces is true on the live ones.

    >>> mask = rsfrank.add_noise(clean, 0.004, snr=3, dead=0.3).any(axis=-1)
    >>> float(mask.mean())
    0.7
    """
    if snr is None and std is None and field is None and not (erratic or hum or dead):
        raise InputError("no noise is named; give snr=, std=, field=, erratic=, hum= or dead=")
    layout = Layout.of(data, axis)
    require_finite(layout.samples, "the array")
    # Only noise that is described in Hz needs the time step.
    step = layout.time_step(dt) if band is not None or hum or field is not None else 1.0
    require_number("dt", step, positive=True)
    if layout.hidden is not None and not layout.hidden.all():
        # The noise that falls on masked samples does not count.
        gain = 10 * float(np.log10(1 - layout.hidden.mean()))
        snr, field = (None if each is None else each + gain for each in (snr, field))
    gaussian: dict[str, Any] = {"band": band, "ramp": ramp, "rampaxis": rampaxis}
    bad: dict[str, Any] = {"humfreq": humfreq, "peak": peak, "badsnr": badsnr, "dead": dead}
    noise = Noise(seed, snr, std, field=field, erratic=erratic, hum=hum, **gaussian, **bad)
    return layout.restore(noise.add(layout.samples, step))


def _require_sampling(shape: Sequence[int], axes: range, dt: float, freq: float) -> None:
    if np.ndim(shape) != 1 or len(shape) not in axes:
        count = f"{axes[0]} to {axes[-1]}" if len(axes) > 1 else axes[0]
        raise InputError(f"shape={shape} must have {count} lengths, with time last")
    for length in shape:
        require_whole("a length in shape", length, 1)
    require_number("dt", dt, positive=True)
    require_number("freq", freq, positive=True)

"""Judging a filter: sfrrsnr, sfrrsimilarity and sfrrqc as functions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from rsfrank import qc
from rsfrank.api.keywords import public
from rsfrank.api.layout import Layout
from rsfrank.api.results import Array, DataArray, typed_as_filter
from rsfrank.errors import InputError, require_finite, require_number, require_whole, warn_caller
from rsfrank.io import Axis
from rsfrank.plot import finer
from rsfrank.plot.comparison import Comparison
from rsfrank.plot.maps import BY
from rsfrank.qc import maps

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The sheet looks at this many samples at a time, so that it needs little memory beyond the data's.
_BLOCK_SAMPLES = 1 << 20


@public()
def snr(data: ArrayLike, ref: ArrayLike) -> float:
    """Measure the signal-to-noise ratio against the noise-free data.

    Parameters
    ----------
    data : array_like
        The noisy or filtered data.
    ref : array_like
        The noise-free data, of the same shape.

    Returns
    -------
    float
        ``10 log10(|ref|**2 / |data - ref|**2)`` in dB, or infinity if the two are equal.

    Notes
    -----
    Rules of thumb: an output of zeros scores 0 dB, so a filter that scores less does harm. Each
    3 dB halves the energy of the error. Recorded data have no noise-free version, so judge them by
    `qc_sheet`.

    References
    ----------
    Bai, M., G. Huang, H. Wang and Y. Chen, 2020, Seismic signal enhancement based on the low-rank
    methods: Geophysical Prospecting, 68, 2783-2807, equation 23.

    Examples
    --------
    >>> import rsfrank
    >>> clean = rsfrank.poststack((4, 20, 96))
    >>> round(rsfrank.snr(0.9 * clean, clean), 1)
    20.0
    """
    layout = Layout.of(data, -1)
    return qc.snr(*_shown_in_both(layout, ref, "ref")[:2])


@typed_as_filter
@public()
def similarity(
    data: ArrayLike,
    other: ArrayLike,
    rect: Sequence[int] = (10, 5),
    niter: int = 20,
    *,
    axis: int | str | None = None,
) -> Array | DataArray:
    """Measure how alike two data sets are around each sample, whatever their scale and sign.

    Parameters
    ----------
    data, other : array_like
        Two arrays of one shape, such as a filter's output and what it removed.
    rect : sequence of int, default (10, 5)
        The radii of the smoothing in samples, time first: ``rect1=``, ``rect2=``, ... of
        sfrrsimilarity. Axes beyond the last radius are looped over.
    niter : int, default 20
        The number of iterations of each smooth division.
    axis : int or str, optional
        The axis that holds time, as in `drr`.

    Returns
    -------
    ndarray or xarray.DataArray
        The local similarity, on the scale of Madagascar's sfsimilarity.

    Notes
    -----
    Rules of thumb: it is about 1 where the two are alike and about 0.1 where they are unrelated.
    Between an output and the removed noise, high values that follow a reflection are leaked
    signal. Smooth over at least a period in time, or chance likeness shows too.

    References
    ----------
    Fomel, S., 2007, Local seismic attributes: Geophysics, 72, A29-A33.

    Examples
    --------
    >>> import rsfrank
    >>> line = rsfrank.poststack((1, 40, 96))[0]
    >>> round(float(rsfrank.similarity(line, -2 * line).mean()), 1)
    1.0
    """
    layout = Layout.of(data, axis)
    first, second, hidden = _shown_in_both(layout, other, "other")
    require_radii(rect)
    require_whole("niter", niter, 1)
    return layout.restore(qc.similarity(first, second, rect, niter), hidden)


@public(BY)
def qc_sheet(
    before: ArrayLike,
    after: ArrayLike,
    dt: float | None = None,
    *,
    axis: int | str | None = None,
    title: str | None = None,
    note: str | None = None,
    pclip: float = 99,
    clip: float | None = None,
    gain: float = 1.0,
    agc: float = 0.0,
    rect: Sequence[int] = (10, 5),
    frames: Mapping[int, int] | None = None,
    limits: Mapping[int, tuple[float | None, float | None]] | None = None,
    by: str = "trace",
) -> Figure:
    """Draw a filter's input, output, removed noise, similarity, maps and spectra on one sheet.

    The sheet has a row for the section along each spatial axis and, for a cube, one for a time
    slice. Then come the maps of `qc_maps`, and last the f-k and the average spectra.

    Parameters
    ----------
    before, after : array_like
        The filter's input and output. Labels and coordinates are taken from `before`.
    dt : float, optional
        The time step in seconds. A plain array needs it.
    axis : int or str, optional
        The axis that holds time, as in `drr`.
    title, note : str, optional
        The heading and a footnote.
    pclip : float, default 99
        The end of the grey scale, as a percentile of the input's amplitudes.
    clip : float, optional
        In place of `pclip`, the amplitude at the end of the grey scale.
    gain : float, default 1
        The factor by which the removed noise is amplified in its panels.
    agc : float, default 0
        A window in seconds, for ungained data. Every panel gets the gain that balances the input.
    rect : sequence of int, default (10, 5)
        The smoothing radii of the similarity, in samples and in traces.
    frames : dict, optional
        Where the slices are cut, as a sample from 0 for each axis, numbered as in RSF: ``{1: 50}``
        is ``frame1=50`` of sfrrqc. By default they go through the middle.
    limits : dict, optional
        The coordinates shown along each axis: ``{1: (0.2, 0.6)}`` is ``min1=0.2 max1=0.6``.
    {options}

    Returns
    -------
    matplotlib.figure.Figure
        Save it with its ``savefig``. A notebook shows it after ``%matplotlib inline``.

    Notes
    -----
    Rules of thumb: look for reflections in the removed noise, and for bright events in the
    similarity. Either means that the filter is too harsh. Faint leakage shows better with
    ``gain=4``.

    Examples
    --------
    >>> import rsfrank
    >>> noisy = rsfrank.add_noise(rsfrank.poststack((1, 60, 128))[0], snr=3)
    >>> figure = rsfrank.qc_sheet(noisy, rsfrank.drr(noisy, 0.004), 0.004, title="DRR")
    >>> figure.savefig("qc.png")
    """
    from rsfrank.plot.sheet import Sheet

    layout = Layout.of(before, axis)
    dt = layout.time_step(dt)
    for name, value in (("dt", dt), ("gain", gain), ("clip", 1 if clip is None else clip)):
        require_number(name, value, positive=True)
    if not 1 <= pclip <= 100:
        raise InputError(f"pclip={pclip} is a percentile; give one from 1 to 100")
    if np.shape(rect) != (2,) or min(rect) < 2:
        raise InputError(f"rect={rect} must be two radii of at least 2, as in rect=(10, 5)")
    _, inputs, outputs, axes = _paired(before, after, axis, dt)
    for name, by_axis in (("frames", frames or {}), ("limits", limits or {})):
        if not isinstance(by_axis, Mapping) or set(by_axis) - set(range(1, len(axes) + 1)):
            raise InputError(f"{name}= must be a dictionary with keys from 1 (time) to {len(axes)}")

    comparison = Comparison(axes, dt, frames or {}, limits or {}, agc, by)
    inputs, outputs = (each.reshape(-1, axes[0].n) for each in (inputs, outputs))
    count = max(1, _BLOCK_SAMPLES // axes[0].n)
    for start in range(0, len(inputs), count):
        rows = slice(start, start + count)
        comparison.take(inputs[rows].astype(np.float32), outputs[rows].astype(np.float32))
    if comparison.bad_samples:
        message = f"{comparison.bad_samples} samples are NaN or Inf, or huge, and are drawn as zero"
        warn_caller(UserWarning(message))

    footnote = f"{note or ''} {comparison.summary()}".strip()
    grid = comparison.grid(rect, pclip, clip, gain)
    return Sheet(grid, title or "", footnote, width=12).styled_figure()


@public(BY)
def qc_maps(
    before: ArrayLike, after: ArrayLike, *, by: str = "trace", axis: int | str | None = None
) -> tuple[Array, Array]:
    """Measure, for each trace or gather, the energy that a filter removed and the signal it lost.

    Parameters
    ----------
    before, after : array_like
        The filter's input and output, which may have been made finer by `interp`.
    {options}
    axis : int or str, optional
        The axis that holds time, as in `drr`.

    Returns
    -------
    removed : ndarray
        The share of the input's energy that was removed, with the output's other axes.
    leakage : ndarray
        The share of the signal's amplitude that went with the noise: 0 if only noise went, and 0.5
        if the signal was halved. Both are 0 on traces that the input lacks.

    Examples
    --------
    >>> import rsfrank
    >>> line = rsfrank.poststack((1, 3, 96))[0]
    >>> removed, leakage = rsfrank.qc_maps(line, line * [[1], [0.5], [1]])
    >>> removed.round(2).tolist(), leakage.round(2).tolist()
    ([0.0, 0.25, 0.0], [0.0, 0.5, 0.0])
    """
    layout, inputs, outputs, _ = _paired(before, after, axis, 1.0)
    if inputs.shape == layout.samples.shape:
        hidden = layout.hidden_in_either(after)
        if hidden is not None:
            inputs, outputs = np.where(hidden, 0, inputs), np.where(hidden, 0, outputs)
    require_finite(inputs, "before")
    require_finite(outputs, "after")
    sums = maps.products(inputs, outputs)
    order = layout.order[:-1]
    if by == "gather" and order:
        sums, order = sums.sum(axis=-1), order[:-1]
    back = np.argsort(order)
    return np.transpose(maps.removed(sums), back), np.transpose(maps.leakage(sums), back)


def _paired(
    before: ArrayLike, after: ArrayLike, axis: int | str | None, dt: float | None
) -> tuple[Layout, np.ndarray, np.ndarray, list[Axis]]:
    """The input's layout, the input and the output on the output's grid, and that grid's axes."""
    layout, fine = Layout.of(before, axis), Layout.of(after, axis).samples
    axes, coarse = list(layout.axes(layout.time_step(dt))), layout.samples
    ups = finer.factors(fine.shape[::-1], coarse.shape[::-1])
    if max(ups) == 1 or fine.ndim != coarse.ndim or fine.shape[-1] != coarse.shape[-1]:
        return layout, coarse, layout.arrange_alike(after, "after"), axes
    inputs = np.zeros_like(fine)
    inputs[tuple(slice(None, None, up) for up in ups[::-1])] = coarse
    axes = [replace(a, n=(a.n - 1) * up + 1, d=a.d / up) for a, up in zip(axes, ups, strict=True)]
    return layout, inputs, fine, axes


def _shown_in_both(
    layout: Layout, other: ArrayLike, name: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """The data and `other`, checked, with zeros where either is masked; and where that is."""
    first, second = layout.samples, layout.arrange_alike(other, name)
    if (hidden := layout.hidden_in_either(other)) is not None:
        first, second = np.where(hidden, 0, first), np.where(hidden, 0, second)
    require_finite(first, "data")
    require_finite(second, name)
    return first, second, hidden


def require_radii(rect: Sequence[int]) -> None:
    """Refuses all but a list of smoothing radii."""
    if np.ndim(rect) != 1:
        raise InputError(f"rect={rect} must have a radius per axis, time first, as in (10, 5)")
    for radius in rect:
        require_whole("a radius in rect", radius, 1)

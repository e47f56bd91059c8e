"""The range of values and the colours that a group of panels shares."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsfrank.errors import InputError
from rsfrank.plot.panel import Scale, View

# Madagascar's one-letter colour schemes, by their nearest in Matplotlib.
LETTERS = {"i": "gray", "j": "jet", "e": "seismic", "g": "RdGy_r", "h": "hot", "a": "rainbow"}


def shared_scale(
    views: Sequence[View],
    kind: str,
    *,
    pclip: float | None = None,
    clip: float | None = None,
    minval: float | None = None,
    maxval: float | None = None,
    color: str | None = None,
    bar: bool | None = None,
    label: str = "",
    log: bool = False,
) -> Scale:
    """One scale for all of `views`: the strongest sets the clip, so weak panels look weak.

    Seismic amplitudes are grey and symmetric about zero. Values that are never negative, such as
    spectra and similarity, run upward from zero in colour. Maps and curves run from their least
    value to their greatest. Every image has a bar unless `bar` is false.
    """
    samples = [np.concatenate([plane.ravel() for plane in view.planes]) for view in views]
    samples = [each[np.isfinite(each) & (each > 0 if log else True)] for each in samples]
    samples = [each for each in samples if each.size] or [np.ones(1)]
    least = min(float(each.min()) for each in samples)
    most = max(float(each.max()) for each in samples)
    positive = least >= 0 and most > 0 and kind != "wiggle"
    seismic = kind in ("section", "wiggle", "cube") and not positive

    if kind in ("map", "curve") and clip is None and pclip is None:
        low, high = least, most
    elif kind == "spectrum" and least < 0:  # decibels
        low, high = max(least, most - 60), most
    else:
        pclip = pclip or (99 if seismic else 100)
        clip = clip or max(_percentile(each, pclip) for each in samples) or 1.0
        low, high = 0.0 if positive else -clip, clip
    if low == high:
        low, high = (low / 2, high * 2) if log else (low - 0.5, high + 0.5)
    if kind == "curve":
        low, high = _with_margin(low, high, log)

    low, high = low if minval is None else minval, high if maxval is None else maxval
    if low >= high or (log and low <= 0):
        need = "above zero and below" if log else "below"
        raise InputError(
            f"the values would run from {low:g} to {high:g}; set minval= {need} maxval="
        )
    return Scale(
        low,
        high,
        LETTERS.get(color or "", color) or ("gray" if seismic else "viridis"),
        kind not in ("wiggle", "curve") and bar is not False,
        label or ("Amplitude" if seismic and kind != "wiggle" else ""),
        whole=high - low >= 2 and all(np.array_equal(each, np.rint(each)) for each in samples),
    )


def in_decibels(views: Sequence[View]) -> list[View]:
    """Amplitude spectra in dB below the peak of the strongest."""
    sizes = [np.abs(plane[np.isfinite(plane)]) for view in views for plane in view.planes]
    peak = max(float(size.max(initial=0)) for size in sizes) or 1.0
    return [
        replace(
            view,
            planes=tuple(20 * np.log10(np.maximum(np.abs(p) / peak, 1e-10)) for p in view.planes),
        )
        for view in views
    ]


def _percentile(samples: np.ndarray, pclip: float) -> float:
    """Dead traces and mutes are left out. A few spikes on silence are shown, not clipped away."""
    size = np.abs(samples[samples != 0])
    if not size.size:
        return 0.0
    level, peak = float(np.percentile(size, pclip)), float(size.max())
    return level if level > 1e-30 else peak


def _with_margin(low: float, high: float, log: bool) -> tuple[float, float]:
    if log:
        factor = (high / low) ** 0.05 if low > 0 else 1.0
        return low / factor, high * factor
    return low - 0.05 * (high - low), high + 0.05 * (high - low)

"""What is set aside before a patch is filtered: mutes, constant offsets and corrupt samples."""

from __future__ import annotations

import numpy as np

from rsfrank.auto.cells import among_traces, ramp, ratio, smoothed
from rsfrank.auto.tuning import Tuning
from rsfrank.engine.filtering.traces import mutes
from rsfrank.local.smoothing import running_median, smooth
from rsfrank.methods.outliers import live_quantile

# Times the peak of the traces around. The nearest trace of a raw shot reaches about a tenth of it.
CORRUPT = 50
SIGNIFICANT = 8  # mean deviations over the root of the count: about six standard errors
STRETCH = 32  # samples: the radius over which a trace's loudness is measured
FADED = 1e-7  # of a trace's peak, which is the rounding error of single precision


def muted_samples(data: np.ndarray) -> np.ndarray:
    """Runs of zeros, except on a trace that fades into them: that is silence, and a measurement."""
    runs = mutes(data == 0)
    if not runs.any():
        return runs
    magnitude = np.abs(data)
    at_edges = (magnitude[..., 1:] + magnitude[..., :-1]) * np.diff(runs)
    loudest = at_edges.max(axis=-1, keepdims=True, initial=0)
    return runs & (loudest >= FADED * magnitude.max(axis=-1, keepdims=True))


def trace_offsets(
    data: np.ndarray, known: np.ndarray, tuning: Tuning
) -> tuple[np.ndarray, np.ndarray]:
    """Each trace's constant offset, and the part of it that goes back into the result.

    An offset would leak into every frequency. One that the traces share, or that changes smoothly
    among them, is coherent and so is kept. One that differs from trace to trace is noise.
    """
    offsets, live = _significant_mean(data, known), np.asarray(known.any(axis=-1))[..., None]
    common = _significant_mean(offsets.ravel(), live.ravel(), evenly=True)
    spread = np.where(live, offsets - common, 0)
    unit = np.abs(spread).max() or 1
    cells, coverage = (spread / unit).astype(np.float32)[..., None], live[..., None].astype("f4")
    reach = tuning.across(tuning.reach, data.ndim - 1)
    near = among_traces(cells, coverage, 2)
    jitter, size = (among_traces(x**2, coverage, reach) for x in (cells - near, cells))
    # Independent offsets leave 3/8 of their variance as jitter, and a trend leaves none.
    is_trend = 1 - ramp(ratio(jitter, size), 3 / 8 / 8)
    near = np.where(smoothed(coverage, 1, 1, 2) > 0, near, among_traces(cells, coverage, reach))
    trend = np.where(live, spread, unit * near[..., 0])
    return offsets, common + trend * is_trend[..., 0]


def _significant_mean(values: np.ndarray, known: np.ndarray, evenly: bool = False) -> np.ndarray:
    """The mean along the last axis, or 0 where chance explains it.

    Quiet stretches count the most, since the area under a strong pulse is no offset.
    """
    median = live_quantile(values, None if known.all() else known)
    deviation = np.where(known, values - median, 0)
    unit = np.abs(deviation).max(axis=-1, keepdims=True)
    deviation = (deviation / np.where(unit > 0, unit, 1)).astype(np.float32)
    if evenly:  # A wild trace among the others must not move their mean.
        usual = live_quantile(np.abs(deviation), known)
        scatter = np.maximum(np.abs(deviation) / 3, usual)
    else:
        scatter = ratio(*(smooth(x.astype("f4"), [STRETCH]) for x in (np.abs(deviation), known)))
    scatter = np.where(known, scatter + 1e-30, np.inf)
    least = np.minimum(scatter.min(axis=-1, keepdims=True), 1)
    weights = (least / scatter) ** 2
    count = np.maximum(weights.sum(axis=-1, keepdims=True), 1)
    mean = median + unit * (np.sum(weights * deviation, axis=-1, keepdims=True) / count)
    error = unit * (least / np.sqrt(count)).astype(float)
    return (mean * ramp(np.abs(mean) / (error + 1e-300), SIGNIFICANT)).astype(values.dtype)


def corrupt_samples(data: np.ndarray) -> np.ndarray:
    """Samples far beyond the peaks of the traces around them, and of most traces in the patch."""
    magnitude = np.abs(data)
    peaks = magnitude.max(axis=-1)
    usual = live_quantile(peaks.ravel(), peaks.ravel() > 0)
    return magnitude / CORRUPT > np.maximum(running_median(peaks), usual)[..., None]

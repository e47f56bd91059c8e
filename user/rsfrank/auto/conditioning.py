"""What is set aside before a patch is filtered: mutes, constant offsets and corrupt samples."""

from __future__ import annotations

import numpy as np

from rsfrank.engine.filtering.traces import mutes
from rsfrank.local.smoothing import running_median, smooth
from rsfrank.methods.outliers import live_quantile

# Times the peak of the traces around. The nearest trace of a raw shot reaches about a tenth of it.
CORRUPT = 50
SIGNIFICANT = 7  # median deviations over the root of the count: about four errors of a median
# Offsets are a trend in the signal if less of their variance than this is jitter. Smoothing over
# three traces leaves 3/8 of it as jitter if they are independent, and none if they lie on a line.
ROUGH = 0.1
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


def trace_offsets(data: np.ndarray, known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each trace's constant offset, and the part of it that goes back into the result.

    An offset would leak into every frequency. One that the traces share, or that changes smoothly
    among them, is coherent and so is kept. One that differs from trace to trace is noise.
    """
    offsets = _significant_centre(data, known)
    live = known.any(axis=-1, keepdims=True)
    common = _significant_centre(offsets.ravel(), live.ravel())
    spread = np.where(live, offsets - common, 0)
    spread = (spread / (np.abs(spread).max() or 1)).astype(np.float32)
    jitter = spread - smooth(spread, [1] + [2] * (data.ndim - 1))
    is_trend = np.sum(jitter**2) < ROUGH * np.sum(spread**2)
    return offsets, np.where(live & is_trend, offsets, common)


def _significant_centre(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    live = None if known.all() else known
    median = live_quantile(values, live)
    scatter = live_quantile(np.abs(values - median), live)
    count = known.sum(axis=-1, keepdims=True)
    # Wavelets bias a median and spikes a mean, so the mean is taken where the two nearly agree.
    mean = np.sum(values / np.maximum(count, 1), -1, keepdims=True, where=known)
    centre = np.where(np.abs(mean - median) < scatter / 2, mean, median).astype(values.dtype)
    return np.where(np.abs(centre) / SIGNIFICANT > scatter / np.sqrt(count + 1), centre, 0)


def corrupt_samples(data: np.ndarray) -> np.ndarray:
    """Samples far beyond the peaks of the traces around them, and of most traces in the patch."""
    magnitude = np.abs(data)
    peaks = magnitude.max(axis=-1)
    usual = live_quantile(peaks.ravel(), peaks.ravel() > 0)
    return magnitude / CORRUPT > np.maximum(running_median(peaks), usual)[..., None]

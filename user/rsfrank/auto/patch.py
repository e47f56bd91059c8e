"""rule=auto on one patch, (*space, time): every step in order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.conditioning import corrupt_samples, muted_samples, trace_offsets
from rsfrank.auto.estimate import Estimate, Noise, best_estimate
from rsfrank.auto.frame import TINY, Frame, ratio, smoothed
from rsfrank.auto.loop import PASSES, cell_weights, fit_coherent, signal_band
from rsfrank.auto.misfit import signal_share, source_generated
from rsfrank.auto.scales import Scales
from rsfrank.fill.patch import fill_gaps
from rsfrank.linalg.solver import ParallelMap

# These were fitted on recorded data and synthetics with traces hidden, with and without noise.
GAP_PASSES = 5
GAP_RADIUS = 6  # in traces, over which the share that is live is measured
FILL_SHARE = 0.3  # of the least-squares fill in a gap; the rest is the loop's fit
BORROWED = 0.4  # Noise is divided by this power of the share of traces that are live.


class Denoised(NamedTuple):
    data: np.ndarray
    corrupt: np.ndarray  # true at the samples that were set aside
    estimate: Estimate
    choices: str  # for verb=y


def denoise_patch(
    data: np.ndarray,
    recorded: np.ndarray | None,
    scales: Scales,
    strength: float,
    parallel_map: ParallelMap,
) -> Denoised:
    # Gaps, mutes and corrupt samples are all unknown, and get no weight.
    known = ~muted_samples(data) & (True if recorded is None else recorded)
    offsets, kept_offsets = trace_offsets(data, known)
    data = np.where(known, data - offsets, 0)
    corrupt = corrupt_samples(data)
    data[corrupt] = 0
    unit = np.abs(data).max() or 1  # With a peak of 1, powers stay within single precision.
    data, known = (data / unit).astype(np.float32), (known & ~corrupt).astype(np.float32)

    gaps = None if recorded is None or recorded.all() else ~recorded
    weighted = _weigh(data, known, gaps, scales.loop(), strength, parallel_map)
    mixed, noise, coverage, period, signal_in_misfit = weighted
    estimate = best_estimate(mixed, known, noise, period, scales, parallel_map)

    frame = noise.frame
    before, after = (frame.window_means(each**2 * known) for each in (data, estimate.data))
    if gaps is not None:  # A gap takes the power around it, or it would pass for a quiet zone.
        missing = ratio(frame.window_means(gaps * np.ones_like(data)), _nearby(coverage)[..., 0])
        before, after = (p + missing * _nearby(p[..., None])[..., 0] for p in (before, after))
    returned = source_generated(before, after, coverage[..., 0]) / max(strength, 1) ** 2
    result = estimate.data + frame.by_sample(returned) * (data - estimate.data) * known

    deviation = float(unit) * np.sqrt(np.mean(noise.sample**2, dtype=float))
    choices = (
        f"noise {deviation:.3g}, signal period {period:.0f} samples, "
        f"{signal_in_misfit:.0%} of the misfit taken as signal; {estimate.blend}"
    )
    return Denoised(result * unit + kept_offsets, corrupt, estimate, choices)


class _Weighted(NamedTuple):
    data: np.ndarray  # with its gaps filled, and its noisy samples drawn towards the fit
    noise: Noise
    coverage: np.ndarray
    period: float
    signal_in_misfit: float


def _weigh(
    data: np.ndarray,
    known: np.ndarray,
    gaps: np.ndarray | None,
    frame: Frame,
    strength: float,
    parallel_map: ParallelMap,
) -> _Weighted:
    """Runs the loop, and makes the input of its last pass. Only misfit that is noise is weighed."""
    # No low rank can tell a dip from its aliases, so gaps start from the least-squares fill.
    filled = None if gaps is None else fill_gaps(data, ~gaps, parallel_map) * gaps
    passes = PASSES if gaps is None else GAP_PASSES
    fit = fit_coherent(data, known, frame, passes, parallel_map, filled)
    band, period = signal_band(fit, frame)

    # A strength above 1 doubts the evidence for signal too, or it could not act on irregular data.
    signal = signal_share(fit, band) / (1 + max(strength - 1, 0) ** 2 / 8)
    weights = cell_weights(fit.variance * (1 - signal) + TINY, fit.coverage) ** min(strength, 1)
    weights += signal * (1 - weights)
    mixed = frame.traces(fit.coherent + weights * fit.residual)
    gain = strength * weights * np.sqrt(fit.crowding * (1 - signal))
    if filled is not None:
        mixed += FILL_SHARE * (filled - mixed) * gaps
        # A filled trace has taken on some of the noise of those around it.
        gain /= np.maximum(_nearby(fit.coverage), 0.3) ** BORROWED
    noise = Noise(frame.traces(gain * fit.misfit), gain**2 * fit.variance * fit.coverage, frame)
    kept = np.mean(signal * fit.variance, dtype=float) / np.mean(fit.variance, dtype=float)
    return _Weighted(mixed, noise, fit.coverage, period, float(kept))


def _nearby(cells: np.ndarray) -> np.ndarray:
    return smoothed(cells, 1, 1, GAP_RADIUS)

"""rule=auto on one patch, (*space, time): every step in order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.conditioning import corrupt_samples, muted_samples, trace_offsets
from rsfrank.auto.estimate import Estimate, Noise, best_estimate
from rsfrank.auto.frame import TINY, ratio, smoothed
from rsfrank.auto.loop import PASSES, cell_weights, fit_coherent, signal_band
from rsfrank.auto.misfit import signal_share, source_generated
from rsfrank.auto.scales import Scales
from rsfrank.fill.patch import fill_gaps
from rsfrank.linalg.solver import ParallelMap

# These were fitted on recorded data and synthetics with traces hidden, with and without noise.
GAP_PASSES = 5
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

    frame = scales.loop()
    filled, gaps = None, np.False_ if recorded is None else ~recorded
    if gaps.any():  # No low rank can tell a dip from its aliases.
        filled = fill_gaps(data, np.asarray(~gaps), parallel_map) * gaps
    fit = fit_coherent(
        data, known, frame, GAP_PASSES if gaps.any() else PASSES, parallel_map, filled
    )
    band, period = signal_band(fit, frame)

    # The last pass weighs only that part of the misfit which is noise, and uses every tile size.
    # A strength above 1 doubts the evidence for signal too, or it could not act on irregular data.
    signal = signal_share(fit, band) / (1 + max(strength - 1, 0) ** 2 / 8)
    weights = cell_weights(fit.variance * (1 - signal) + TINY, fit.coverage) ** min(strength, 1)
    weights += signal * (1 - weights)
    mixed = frame.traces(fit.coherent + weights * fit.residual)
    gain = strength * weights * np.sqrt(fit.crowding * (1 - signal))
    if filled is not None:
        mixed += FILL_SHARE * (filled - mixed) * gaps
        # A filled trace has taken on some of the noise of those around it.
        nearby = smoothed(fit.coverage, 1, 1, 6)
        gain /= np.maximum(nearby, 0.3) ** BORROWED
    noise = Noise(frame.traces(gain * fit.misfit), gain**2 * fit.variance * fit.coverage, frame)
    estimate = best_estimate(mixed, known, noise, period, scales, parallel_map)

    before, after = (frame.window_means(each**2 * known) for each in (data, estimate.data))
    if filled is not None:  # A gap takes the power around it, or it would pass for a quiet zone.
        missing = ratio(frame.window_means(gaps * np.ones_like(data)), nearby[..., 0])
        before, after = (
            p + missing * smoothed(p[..., None], 1, 1, 6)[..., 0] for p in (before, after)
        )
    returned = source_generated(before, after, fit.coverage[..., 0]) / max(strength, 1) ** 2
    result = estimate.data + frame.by_sample(returned) * (data - estimate.data) * known

    deviation = float(unit) * np.sqrt(np.mean(noise.sample**2, dtype=float))
    kept = np.mean(signal * fit.variance, dtype=float) / np.mean(fit.variance, dtype=float)
    choices = (
        f"noise {deviation:.3g}, signal period {period:.0f} samples, "
        f"{kept:.0%} of the misfit taken as signal; {estimate.blend}"
    )
    return Denoised(result * unit + kept_offsets, corrupt, estimate, choices)

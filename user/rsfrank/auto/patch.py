"""rule=auto on one patch, (*space, time): every step in order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.conditioning import corrupt_samples, trace_offsets
from rsfrank.auto.estimate import Estimate, Noise, best_estimate
from rsfrank.auto.frame import TINY, smoothed
from rsfrank.auto.loop import PASSES, cell_weights, fit_coherent, signal_band
from rsfrank.auto.misfit import signal_share, source_generated
from rsfrank.auto.scales import Scales
from rsfrank.engine.traces import mutes
from rsfrank.linalg.solver import Spread


class Denoised(NamedTuple):
    data: np.ndarray
    corrupt: np.ndarray  # true at the samples that were set aside
    estimate: Estimate
    choices: str  # for verb=y


def denoise_patch(
    data: np.ndarray, recorded: np.ndarray | None, scales: Scales, strength: float, spread: Spread
) -> Denoised:
    # Gaps, mutes and corrupt samples are all unknown, and get no weight.
    known = ~mutes(data == 0) & (True if recorded is None else recorded)
    offsets, kept_offsets = trace_offsets(data, known)
    data = np.where(known, data - offsets, 0)
    corrupt = corrupt_samples(data)
    data[corrupt] = 0
    unit = np.abs(data).max() or 1  # With a peak of 1, powers stay within single precision.
    data, known = (data / unit).astype(np.float32), (known & ~corrupt).astype(np.float32)

    frame = scales.loop()
    has_gaps = recorded is not None and not recorded.all()
    passes = scales.settings.niter if has_gaps else PASSES
    fit = fit_coherent(data, known, frame, passes, spread)
    band, period = signal_band(fit, frame)

    # The last pass weighs only that part of the misfit which is noise, and uses every tile size.
    signal = signal_share(fit, band)
    weights = cell_weights(fit.variance * (1 - signal) + TINY, fit.coverage) ** min(strength, 1)
    weights += signal * (1 - weights)
    mixed = frame.traces(fit.coherent + weights * fit.residual)
    gain = strength * weights * np.sqrt(fit.crowding * (1 - signal))
    if has_gaps:  # A filled trace has taken on the noise of those around it.
        gain /= np.maximum(smoothed(fit.coverage, 1, 1, 4), 0.3)
    noise = Noise(frame.traces(gain * fit.misfit), gain**2 * fit.variance * fit.coverage, frame)
    estimate = best_estimate(mixed, known, noise, period, scales, spread)

    before, after = (frame.window_means(each**2 * known) for each in (data, estimate.data))
    returned = source_generated(before, after, fit.coverage[..., 0]) / max(strength, 1) ** 2
    result = estimate.data + frame.by_sample(returned) * (data - estimate.data) * known

    deviation = float(unit) * np.sqrt(np.mean(noise.sample**2, dtype=float))
    kept = np.mean(signal * fit.variance, dtype=float) / np.mean(fit.variance, dtype=float)
    choices = (
        f"noise {deviation:.3g}, signal near {1 / (period * scales.grid.dt):.3g} Hz, "
        f"{kept:.0%} of the misfit taken as signal; {estimate.blend}"
    )
    return Denoised(result * unit + kept_offsets, corrupt, estimate, choices)

"""rule=auto on one patch, (*space, time): every step in order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.cells import TINY, smoothed
from rsfrank.auto.conditioning import corrupt_samples, muted_samples, trace_offsets
from rsfrank.auto.estimate import Weighted, best_estimate
from rsfrank.auto.frame import Frames
from rsfrank.auto.loop import Fit, fit_coherent
from rsfrank.auto.misfit import signal_share
from rsfrank.auto.noise import cell_weights
from rsfrank.auto.tuning import TUNING, Tuning
from rsfrank.fill.patch import fill_gaps
from rsfrank.linalg.solver import ParallelMap
from rsfrank.local.short_time import ShortTime


class Options(NamedTuple):
    strength: float = 1.0
    remove_statics: bool = False
    tuning: Tuning = TUNING


class Denoised(NamedTuple):
    data: np.ndarray
    delays: np.ndarray  # (*space, window), in samples
    corrupt: np.ndarray  # true at the samples that were set aside
    ranks: np.ndarray
    remark: str  # for verb=y


def denoise_patch(
    data: np.ndarray,
    recorded: np.ndarray | None,
    frames: Frames,
    options: Options,
    parallel_map: ParallelMap = map,
) -> Denoised:
    strength, remove_statics, tuning = options
    stft = frames.fit.stft

    # Gaps, mutes and corrupt samples are all unknown, and get no weight.
    known = ~muted_samples(data) & (True if recorded is None else recorded)
    offsets, kept_offsets = trace_offsets(data, known, tuning)
    data = np.where(known, data - offsets, 0)
    corrupt = corrupt_samples(data)
    data[corrupt] = 0
    known &= ~corrupt
    unit = np.abs(data).max() or 1  # With a peak of 1, powers stay within single precision.
    data = (data / unit).astype(np.float32, copy=False)

    # No low rank can tell a dip from its aliases, so gaps start from MWNI.
    gaps = filled = None
    if recorded is not None and not recorded.all():
        gaps = ~recorded
        filled = fill_gaps(data, recorded, parallel_map) * gaps

    fit = fit_coherent(data, known, frames.fit, tuning, parallel_map, filled)
    completed = data if gaps is None else np.where(gaps, stft.inverse(fit.coherent), data)
    # A strength above 1 doubts the evidence for signal too, or it could not act on irregular data.
    signal = signal_share(completed, fit, stft, tuning) / np.float32(max(strength, 1))
    weighted = _weigh(fit, signal, stft, max(strength, strength**0.125), gaps is not None, tuning)
    if filled is not None:
        weighted.data[...] += tuning.gap_fill * (filled - weighted.data) * gaps
    trims, coverage = fit.trims, fit.coverage
    kept = np.mean(signal * fit.variance, dtype=float) / np.mean(fit.variance, dtype=float)
    deviation = float(unit) * np.sqrt(np.mean(weighted.noise**2, dtype=float))
    del fit, filled, completed

    estimate = best_estimate(weighted, frames, tuning, parallel_map)
    del weighted

    # The trims go back on, and with them the share of what was removed that is signal.
    spectra, response = stft(estimate.data), trims.response(stft.frequencies)
    result = stft.inverse(spectra * response)
    added = stft((data - result) * known)
    added *= 1 - (1 - signal) * np.float32(min(strength, 1) ** 0.375)
    if remove_statics:
        spectra += added / response
        result = stft.inverse(
            spectra * trims.structure(coverage, tuning).response(stft.frequencies)
        )
    else:
        result += stft.inverse(added)

    remark = f"noise {deviation:.3g}, {kept:.0%} of the misfit taken as signal; {estimate.blend}"
    return Denoised(
        result * unit + kept_offsets, trims.delay[..., 0], corrupt, estimate.ranks, remark
    )


def _weigh(
    fit: Fit, signal: np.ndarray, stft: ShortTime, harshness: float, has_gaps: bool, tuning: Tuning
) -> Weighted:
    """Misfit that is signal gets full weight, and raises no threshold."""
    weights = cell_weights(fit.variance * (1 - signal) + TINY, fit.coverage, tuning)
    weights += signal * (1 - weights)
    gain = np.float32(harshness) * weights * np.sqrt(fit.shared * (1 - signal))
    if has_gaps:  # A filled trace has taken on some of the noise of those around it.
        live = smoothed(fit.coverage, 1, 1, tuning.reach // 2)
        gain /= np.maximum(live, tuning.gap_fill) ** tuning.gap_noise
    return Weighted(
        stft.inverse(fit.coherent + weights * fit.misfit),
        stft.inverse(gain * fit.misfit),
        gain**2 * fit.variance * fit.coverage,
        fit.coverage,
    )

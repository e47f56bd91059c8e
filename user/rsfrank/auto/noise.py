"""The noise as the misfit shows it: its variance, its weights, and what traces share."""

from __future__ import annotations

import math

import numpy as np

from rsfrank.auto.cells import LOG_SCATTER, among_traces, in_band, power, ramp, ratio, smoothed
from rsfrank.auto.frame import Frame
from rsfrank.auto.tuning import Tuning
from rsfrank.linalg.solver import ParallelMap
from rsfrank.local.smoothing import coarsened, interpolated, running_median

FAR = 4  # traces, over which signal is still coherent and noise is not
HEAVIEST = 2.0  # With weights above 2 the loop would diverge.


def pooled_variance(own: np.ndarray, coverage: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Each cell's variance, from its trace's `own` local power.

    One trace gives few samples, so its estimate is drawn towards its neighbours' as far as chance
    explains their differences (James and Stein, 1961). In uniform noise that is all the way.
    """
    reach, measured = tuning.across(tuning.reach, own.ndim - 2), smoothed(coverage, 2, 1)
    logs = np.log(own)
    pooled = among_traces(logs, measured, reach)
    logs -= pooled
    surprise = np.maximum(logs, logs * measured) ** 2 / LOG_SCATTER  # A gap is not quiet.
    steps = _steps(own, tuning, 1)
    scatter = coarsened(np.minimum(surprise, 2 * tuning.outlying), steps)
    scatter = interpolated(scatter / coarsened(np.ones_like(own), steps), own.shape)
    evidence = np.maximum(np.maximum(scatter / tuning.caution, surprise / tuning.outlying), 1)
    return np.exp(pooled + logs * (1 - 1 / evidence) + LOG_SCATTER / 2)


def cell_weights(variance: np.ndarray, coverage: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Inverse variances, scaled to a mean of 1 among nearby traces so that no zone is left out."""
    reach = tuning.across(2.5 * tuning.reach, variance.ndim - 2)
    logs = np.log(variance)
    mean = among_traces(logs, coverage, reach)
    # A mean is the steadier, but beside a silent zone only a median says what is usual.
    level, mean_level = (in_band(each) / logs.shape[-1] for each in (logs, mean))
    median = running_median(running_median(level, 2, max(reach // 8, 1)), 2, reach // 2)
    usual = mean + (median - mean_level) * ramp(np.abs(median - mean_level), math.log(tuning.burst))
    precision = 1 / (np.exp(np.minimum(logs - usual, 50)) + tuning.fit_error)
    return np.minimum(ratio(precision, among_traces(precision, coverage, reach)), HEAVIEST)


def first_level(
    spectra: np.ndarray, shared: np.ndarray, frame: Frame, lean: float, parallel_map: ParallelMap
) -> np.ndarray:
    """A guess at the noise in each tile's slices, before there is a misfit.

    As `lean` goes from 0 to 1, it goes from their whole power to their median over wavenumber.
    Signal hardly raises that median, but neither does noise that traces share.
    """

    def median_power(tile: int) -> np.ndarray:
        cells = np.sort(power(frame.to_wavenumbers(spectra, tile)))
        # The median of exponentially distributed powers is ln 2 times their mean.
        return cells[..., (cells.shape[-1] - 1) // 2] / np.float32(np.log(2))

    total = frame.tile_means(power(spectra))
    share = ratio(np.stack(list(parallel_map(median_power, range(len(frame.tiles))))), total)
    share = np.minimum(smoothed(share, 1, 2), 1) ** lean
    return smoothed(total, 1, 2) * share * frame.tile_means(shared)


def shared_noise_gain(
    misfit: np.ndarray, variance: np.ndarray, fit: np.ndarray, coverage: np.ndarray, tuning: Tuning
) -> np.ndarray:
    """How far the noise's peak over wavenumber exceeds its mean; 1 where traces share no noise.

    Mixing and migration gather noise into a cone of gentle dips, so neighbours' misfits agree.
    Signal that the fit has missed agrees over several traces as well.
    """
    steps = _steps(misfit, tuning, 2)
    balanced = misfit * (1 / np.sqrt(variance))
    own, count = power(balanced), coarsened(np.ones_like(variance), steps)
    noise = np.exp(coarsened(np.log(variance), steps) / count)
    is_loud = ramp(ratio(noise, noise + coarsened(power(fit), steps) / count), tuning.shared_share)

    def coherence(axis: int, lag: int) -> np.ndarray:
        at = np.pad(np.arange(misfit.shape[axis]), lag, "reflect")[2 * lag :]
        cross = balanced.take(at, axis).conj()
        cross *= balanced
        mean = coarsened(cross.real, steps) + 1j * coarsened(cross.imag, steps)
        return ratio(mean, coarsened(own * coverage.take(at, axis), steps))

    gain = np.ones_like(count)
    for axis, length in enumerate(misfit.shape[:-2]):
        if length > 2 * FAR:
            near = np.maximum(coherence(axis, 1).real - power(coherence(axis, FAR)), 0)
            if not fit.any():  # The signal is still there, but not at every frequency.
                near = near.min(axis=-1, keepdims=True)
            # A few uneven traces look much the same, so a short axis is believed less.
            most = tuning.shared_gain * min(length / (4 * tuning.reach), 1)
            gain *= 1 + most * is_loud * ramp(near**2, tuning.shared_coherence)
    return interpolated(gain, misfit.shape)


def neighbours(length: int) -> tuple[np.ndarray, np.ndarray]:
    """The traces before and after each. The first and the last have one neighbour for both."""
    padded = np.pad(np.arange(length), 1, "reflect")
    return padded[:-2], padded[2:]


def _steps(cells: np.ndarray, tuning: Tuning, reaches: int) -> list[int]:
    axes = cells.ndim - 2
    return [*[tuning.across(reaches * tuning.reach, axes)] * axes, tuning.span, 2]

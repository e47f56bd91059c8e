"""The weighted low-rank loop, which splits a patch into a coherent fit and a misfit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import TINY, Frame, power, ratio, smoothed
from rsfrank.auto.shrinkage import absorbed_share, noise_level, shrink
from rsfrank.auto.wavenumbers import median_wavenumber_level, noise_crowding
from rsfrank.linalg.solver import ParallelMap

# These were fitted on the recorded-noise suite. Radii are for one to four spatial axes.
PASSES = 3
CAUTION = 1.2  # times the noise's variance: noise that enters the fit is lost from the misfit
CELL_RADII = (2, 3)  # in windows and frequencies, over which a trace's variance is measured
POOL_RADIUS = (12, 5, 4, 3)  # in traces, over which variances that agree are averaged
WEIGHT_RADIUS = (32, 6, 4, 3)  # in traces, over which a trace is compared with others
FIT_ERROR = 0.3  # the variance of the fit's own error, as a share of the usual misfit
HEAVIEST = 2.0  # With weights above 2 the loop would diverge.

# The variance of the logarithm of white noise's power after smoothing over CELL_RADII, simulated.
LOG_SCATTER = 0.16
# Traces are told apart once their scatter is this many times that, or one trace's alone is.
SCATTERED, OUTLYING = 1.2, 5.0


class Fit(NamedTuple):
    """The arrays are (*space, window, frequency)."""

    coherent: np.ndarray  # spectra
    residual: np.ndarray  # spectra, 0 in gaps
    misfit: np.ndarray  # the residual, scaled up for the noise that the fit absorbed
    variance: np.ndarray  # of the misfit
    coverage: np.ndarray  # the share of each window that is known, for all its frequencies
    crowding: float  # how far the noise's peak over wavenumber exceeds its mean


def fit_coherent(
    data: np.ndarray,
    known: np.ndarray,
    frame: Frame,
    passes: int,
    parallel_map: ParallelMap = map,
    start: np.ndarray | None = None,
) -> Fit:
    """Repeats F = shrink(F + w (D - F)), from F = 0, on the short-time spectra D of the data.

    w is 0 in a gap, small in a burst and about 1 in ordinary noise. The noise that sets the
    threshold is the weighted misfit of the pass before. See Srebro and Jaakkola (2003), Weighted
    low-rank approximations, ICML, for the iteration with fixed weights and rank.
    In gaps, F begins as `start`.
    """
    coverage = frame.window_means(known)[..., None]
    residual = frame.spectra(data * known)
    variance, crowding = local_variance(power(residual), coverage), noise_crowding(residual)
    fit = Fit(0 * residual, residual, residual, variance, coverage, crowding)
    if start is not None:
        fit = fit._replace(coherent=frame.spectra(start))
    for index in range(passes):
        weights = cell_weights(fit.variance, coverage)
        mixed = fit.coherent + weights * fit.residual
        if index == 0:  # So far the misfit holds the signal too.
            level = median_wavenumber_level(mixed, frame, crowding, parallel_map)
        else:
            level = noise_level(power(weights * fit.misfit), frame)
        shrunk = shrink(mixed, crowding * CAUTION * level, frame, parallel_map)
        del fit, weights, mixed  # This lowers the peak of memory by a quarter.
        coherent = frame.traces(shrunk.spectra)
        residual = frame.spectra((data - coherent) * known)
        misfit = residual * (1 / np.sqrt(1 - absorbed_share(shrunk, frame)))
        variance = local_variance(power(misfit), coverage)
        fit = Fit(frame.spectra(coherent), residual, misfit, variance, coverage, crowding)
    return fit


def signal_band(fit: Fit, frame: Frame) -> tuple[np.ndarray, float]:
    """The signal's spectrum with a peak of 1, and its dominant period in samples.

    Amplitudes are balanced first, so that the first breaks do not speak for the whole record.
    """
    coherent = power(fit.coherent)
    total = (coherent + fit.variance).mean(axis=-1, keepdims=True)
    balance = 1 / smoothed(total, 2, 1, POOL_RADIUS[total.ndim - 3]).ravel()
    signal, noise = (balance @ each.reshape(len(balance), -1) for each in (coherent, fit.variance))
    emphasis = (signal * (signal / (signal + noise))).astype(float) ** 2 + 1e-100
    return ratio(signal, signal.max()), float(
        emphasis.sum() / (emphasis @ (frame.frequencies + 1e-3))
    )


def local_variance(cell_power: np.ndarray, coverage: np.ndarray) -> np.ndarray:
    """Each trace's variance by time and frequency. `coverage` is a window's recorded share.

    One trace gives few samples, so its estimate is drawn towards its neighbours' as far as chance
    explains their differences (James and Stein, 1961). In uniform noise that is all the way.
    """
    radius = POOL_RADIUS[cell_power.ndim - 3]
    measured = smoothed(coverage, CELL_RADII[0], 1)
    own = np.log(ratio(smoothed(cell_power, *CELL_RADII), measured) + TINY)
    pooled = _among_traces(own, measured, radius)
    departure = np.maximum(own - pooled, (own - pooled) * measured)  # A gap is not quiet.
    surprise = departure**2 / LOG_SCATTER
    scatter = smoothed(np.minimum(surprise, 2 * OUTLYING), 3, 4, radius)
    evidence = np.maximum(np.maximum(scatter / SCATTERED, surprise / OUTLYING), 1)
    return np.exp(pooled + (own - pooled) * (1 - 1 / evidence) + LOG_SCATTER / 2)


def cell_weights(variance: np.ndarray, coverage: np.ndarray) -> np.ndarray:
    """Inverse variances, scaled to a mean of 1 among nearby traces so that no zone is left out."""
    radius = WEIGHT_RADIUS[variance.ndim - 3]
    usual = np.exp(_among_traces(np.log(variance), coverage, radius))
    precision = 1 / (variance / usual + FIT_ERROR)
    return np.minimum(ratio(precision, _among_traces(precision, coverage, radius)), HEAVIEST)


def _among_traces(values: np.ndarray, coverage: np.ndarray, radius: int) -> np.ndarray:
    share = coverage + np.float32(1e-6)  # A wide gap gets its plain mean.
    return smoothed(values * share, 1, 1, radius) / smoothed(share, 1, 1, radius)

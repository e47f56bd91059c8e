"""Trim statics: a delay and a gain for each trace, which change slowly with time.

A static, a steep fault and poor coupling each raise the rank of the data. Each is also a plain
difference between one trace and the low-rank fit, so it can be measured and taken out.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.cells import TINY, in_band, local_power, power, ramp, ratio, smoothed
from rsfrank.auto.tuning import Tuning
from rsfrank.local.smoothing import running_median

LARGEST = 1.0  # radians of phase, or the logarithm of a gain, for which the measurement is linear


class Trims(NamedTuple):
    """The arrays are (*space, window, 1)."""

    delay: np.ndarray  # in samples; later is positive
    log_gain: np.ndarray

    def response(self, frequencies: np.ndarray) -> np.ndarray:
        """The factor on each cell that applies them."""
        phase = self.delay * (-2 * np.pi * frequencies).astype(np.float32)
        gain, factors = np.exp(self.log_gain), np.empty(phase.shape, np.complex64)
        factors.real, factors.imag = gain * np.cos(phase), gain * np.sin(phase)
        return factors

    def refined(
        self,
        model: np.ndarray,
        residual: np.ndarray,
        coverage: np.ndarray,
        frequencies: np.ndarray,
        tuning: Tuning,
    ) -> Trims:
        """One Gauss-Newton step, from the spectra of the trimmed fit M and of what it leaves, R.

        To first order R = (gain - i w delay) M. That is solved by least squares, with each cell
        weighted by the inverse of its noise, over a long span of time and then a shorter one.
        """
        angular = (2 * np.pi * frequencies).astype(np.float32)
        energy = power(model)
        # Frequencies far under the peak hold its sidelobes, and tell nothing new.
        peak = energy.max(axis=-1, keepdims=True)
        precision = 1 / (local_power(residual, coverage) + tuning.model_error * peak)
        cross = residual * model.conj()
        energy *= precision * coverage
        by_gain, by_delay = in_band(energy), in_band(energy, angular**2)
        gain = in_band(cross.real, precision) + self.log_gain * by_gain
        delay = self.delay * by_delay - in_band(cross.imag, precision * angular)
        return Trims(
            _estimate(delay, by_delay, by_gain, tuning),
            np.clip(_estimate(gain, by_gain, by_gain, tuning), -LARGEST, LARGEST),
        )

    def structure(self, coverage: np.ndarray, tuning: Tuning) -> Trims:
        """What runs on from trace to trace, as beside a fault. The rest is statics."""
        return Trims(*(_along_steps(each, coverage, tuning) for each in self))


def _estimate(
    moment: np.ndarray, weight: np.ndarray, information: np.ndarray, tuning: Tuning
) -> np.ndarray:
    """moment / weight, shrunk by its standard error. `information` is the weight of a phase."""
    total = np.zeros_like(moment)
    for span in tuning.trim_spans:
        windows = min(1.5 * span, moment.shape[-2])
        left, summed, known = (
            smoothed(each, span, 1) for each in (moment - total * weight, weight, information)
        )
        found, error = left / (summed + 1e-9), tuning.trim_caution / (windows * known + 1e-6)
        total += found * _credible(found**2 * ratio(summed, known), error, 2 * span, tuning)
    return total


def _credible(squares: np.ndarray, error: np.ndarray, span: int, tuning: Tuning) -> np.ndarray:
    """The share of each measurement that is real, given the variance of its error.

    The spread of the true values is measured on the traces around, by empirical Bayes (Efron and
    Morris, 1973). Where there are no statics it is nil, and noise earns no shift. A value that
    stands far above its own error counts even among traces that have none.
    """
    reach, spread = tuning.across(tuning.reach, squares.ndim - 2), np.float32(LARGEST / 4)
    for _ in range(3):
        weight = 1 / (error + spread) ** 2
        excess = np.minimum(squares, 9 * (error + spread)) - error  # up to three deviations
        mean = smoothed(weight * excess, span, 1, reach) / smoothed(weight, span, 1, reach)
        spread = np.clip(mean, 1e-6, LARGEST)
    alone = np.maximum(1 - np.minimum(9 * error / (squares + TINY), 1) ** 2 - error, 0)
    return np.maximum(spread / (spread + error), alone)


def _along_steps(values: np.ndarray, coverage: np.ndarray, tuning: Tuning) -> np.ndarray:
    """The mean over nearby traces that stops at a step, where a median shows one.

    This is a bilateral filter (Tomasi and Manduchi, 1998), whose limit follows the local scatter.
    """
    axes = values.ndim - 2
    reach, guide = tuning.across(tuning.reach, axes), running_median(values, 2)
    scatter = smoothed(np.abs(values - guide) * coverage, 1, 1, reach)
    scatter = ratio(scatter, smoothed(coverage, 1, 1, reach)) + 1e-6
    total, count = values * coverage, coverage
    for axis in range(axes):
        places = np.pad(np.arange(length := values.shape[axis]), reach, "reflect")
        summed, counted = np.zeros((2, *values.shape), np.float32)
        for lag in range(2 * reach + 1):
            at = places[lag : lag + length]
            alike = 1 - ramp(np.abs(guide.take(at, axis) - guide) / scatter, 3)
            summed += alike * total.take(at, axis)
            counted += alike * count.take(at, axis)
        total, count = summed, counted
    # Beside a fault a trace follows on from one side, and then nothing is to be taken from it.
    jumps = np.max([_jumps(values, axis) for axis in range(axes)], axis=0)
    most = jumps + 1.5 * running_median(running_median(jumps, 2), 2, 3) + 9 * (coverage < 0.5)
    return values - np.clip(values - ratio(total, count), -most, most)


def _jumps(values: np.ndarray, axis: int) -> np.ndarray:
    """How far each value is from a straight line through the next two, on its better side."""
    places = np.pad(np.arange(length := values.shape[axis]), 2, "reflect")
    a, b, _, d, e = (values.take(places[first:][:length], axis) for first in range(5))
    return np.minimum(np.abs(values - 2 * b + a), np.abs(values - 2 * d + e))

"""Whether a trace's misfit rises and falls with its neighbours' data, as signal does."""

from __future__ import annotations

import math

import numpy as np

from rsfrank.auto.frame import TINY, power, ratio
from rsfrank.auto.loop import Fit
from rsfrank.local.smoothing import smooth

# These were fitted on gathers with statics, and on crossing events in faint noise.
LARGEST_STEP = 3.0  # in log power, so that one onset cannot decide a correlation
SIDELOBES = 0.01  # the share of a window's peak power that may spill to any of its frequencies


class EnvelopeCorrelation:
    """The correlation in time between a trace's misfit and its neighbours' data.

    It compares the steps of log power from one window to the next. That ignores phase, so time
    shifts and aliasing do not lower it, and it ignores hum and any spectrum that traces share.
    """

    def __init__(self, fit: Fit, data_power: np.ndarray, band: np.ndarray) -> None:
        data_power = ratio(data_power, fit.coverage)
        own, data = _steps(ratio(power(fit.misfit), fit.coverage)), _steps(data_power)
        # A step outside the signal's band is noise, unless it is weak enough to be its sidelobes.
        outside = (band <= np.quantile(band, 0.4)).astype(np.float32)
        sidelobes = SIDELOBES * np.maximum(*_pairs(data_power.max(axis=-1, keepdims=True)))
        data -= (_steps(data_power, sidelobes + TINY) @ (outside / outside.sum()))[..., None]
        around = np.zeros_like(data)
        for axis in range(data.ndim - 2):
            total, steps = np.moveaxis(around, axis, 0), np.moveaxis(data, axis, 0)
            total[1:] += steps[:-1]
            total[:-1] += steps[1:]
        self.products = np.stack([own * around, own**2, around**2, np.ones_like(own)], axis=-3)
        # The end of a mute is a step that neighbours share, and no evidence of signal.
        self.products *= np.minimum(*_pairs(fit.coverage))[..., None, :, :] ** 2

    def sums(self, weights: np.ndarray) -> np.ndarray:
        """Each trace's weighted sums, from which `pooled` and `at_most` make a correlation."""
        return np.einsum("...kwf,...wf->...k", self.products, np.maximum(*_pairs(weights)))


def pooled(sums: np.ndarray, radius: int) -> np.ndarray:
    """The correlation over nearby traces, less one standard error."""
    space = sums.shape[:-1]
    nearby = smooth(sums, [1] + [radius] * len(space))
    return _correlation(nearby * math.prod(min(1.5 * radius, n) for n in space), -1)


def at_most(sums: np.ndarray) -> np.ndarray:
    """The correlation for each trace alone, plus three standard errors."""
    return _correlation(sums, 3)


def _pairs(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The windows before and after each step."""
    return cells[..., :-1, :], cells[..., 1:, :]


def _steps(cell_power: np.ndarray, floor: np.ndarray | np.float32 = TINY) -> np.ndarray:
    before, after = _pairs(cell_power)
    return np.clip(np.log((after + floor) / (before + floor)), -LARGEST_STEP, LARGEST_STEP)


def _correlation(sums: np.ndarray, errors: float) -> np.ndarray:
    product, own, around, count = np.moveaxis(sums, -1, 0)
    return (ratio(product, np.sqrt(own * around)) + errors / np.sqrt(count + TINY))[..., None, None]

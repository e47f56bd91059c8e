"""Arithmetic on cells: arrays of shape (*space, window, frequency)."""

from __future__ import annotations

import numpy as np

from rsfrank.local.smoothing import smooth

TINY = np.float32(1e-20)  # A power that counts as none, in a patch whose peak is 1.
LOG_SCATTER = 0.16  # the variance of log(`local_power`) in white noise, simulated


def power(spectra: np.ndarray) -> np.ndarray:
    return np.abs(spectra) ** 2


def smoothed(cells: np.ndarray, windows: int, frequencies: int, traces: int = 1) -> np.ndarray:
    """Triangle smoothing with these radii; 1 leaves an axis be."""
    return smooth(cells, [frequencies, windows] + [traces] * (cells.ndim - 2))


def local_power(spectra: np.ndarray, coverage: np.ndarray | None = None) -> np.ndarray:
    """Each trace's power over a few cells. `coverage` is the recorded share of each window."""
    mean = smoothed(power(spectra), 2, 3)
    return (mean if coverage is None else ratio(mean, smoothed(coverage, 2, 1))) + TINY


def among_traces(values: np.ndarray, coverage: np.ndarray, radius: int) -> np.ndarray:
    """The mean over the recorded traces nearby."""
    share = coverage + np.float32(1e-6)  # A wide gap gets its plain mean.
    return smoothed(values * share, 1, 1, radius) / smoothed(share, 1, 1, radius)


def in_band(cells: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """The sum over frequency, which stays as an axis."""
    return np.einsum("...f,...f->...", cells, np.ones(1, "f4") if weights is None else weights)[
        ..., None
    ]


def ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    return numerator / (denominator + TINY)


def ramp(values: np.ndarray, middle: float) -> np.ndarray:
    """0 up to half of `middle` and 1 from twice it, without a jump or a kink."""
    x = np.log2(np.clip(values, middle / 2, 2 * middle) * np.float32(2 / middle)) / 2
    return x * x * (3 - 2 * x)

"""Iterative reweighting against erratic noise, around any method."""

from __future__ import annotations

import numpy as np

from rsfrank.linalg import Solver
from rsfrank.methods.base import Method
from rsfrank.methods.missing import Known, keep_real
from rsfrank.methods.outliers import RAYLEIGH_MEDIAN, Trust, clipping, live_quantile, rejection

SAMPLE_LIMIT = 3.0  # deviations; Gaussian noise passes it once in 8,000 samples
TRACE_LIMIT = 1.5  # times the median trace's rms residual
# Residuals no larger than a slice's strong signal are misfit, or events not yet found.
LEAST_NOISE, STRONG_SIGNAL = 0.25, 0.85  # a share of that quantile of the estimate


def tame_outliers(
    method: Method, observed: np.ndarray, known: Known, solver: Solver, iterations: int
) -> np.ndarray:
    """The slices with erratic samples, and missing ones, replaced by the method's estimate.

    Repeats x = f + w (observed - f), with f = filter(x) and w falling as the residual grows:
    Trickett, Burroughs and Milton (2012), Robust rank-reduction filtering for erratic noise.
    The first passes only clip, so that signal which f has not yet found is not thrown out.
    """
    solver = solver.warm()
    estimate = np.zeros_like(observed)
    for iteration in range(iterations + 1):
        residual = observed - known.restrict(estimate)
        trust = clipping if iteration < iterations // 2 else rejection
        tamed = estimate + residual * _weights(residual, estimate, known.traces, trust)
        if iteration < iterations:
            estimate = method(tamed, solver).slices
            keep_real(estimate, observed)
    return tamed


def _weights(
    residual: np.ndarray, estimate: np.ndarray, traces: np.ndarray, trust: Trust
) -> np.ndarray:
    """Judges each sample within its slice, which finds hum, and each trace over the whole band,
    which finds bursts that no single frequency shows."""
    flat = (*residual.shape[:2], -1)
    live = None if traces.all() else traces.reshape(len(traces), -1)
    magnitude = np.abs(residual).reshape(flat)
    signal = live_quantile(np.abs(estimate).reshape(flat), None, STRONG_SIGNAL)
    sigma = np.maximum(live_quantile(magnitude, live) / RAYLEIGH_MEDIAN, LEAST_NOISE * signal)
    by_sample = trust(magnitude, SAMPLE_LIMIT * sigma)

    def band_rms(values: np.ndarray) -> np.ndarray:
        return np.sqrt(np.mean(np.square(values, dtype=float), axis=0))

    misfit = band_rms(magnitude * by_sample if trust is clipping else magnitude)
    usual = np.maximum(live_quantile(misfit, live), band_rms(sigma))
    by_trace = trust(misfit, TRACE_LIMIT * usual).astype(magnitude.dtype)
    return (by_sample * by_trace).reshape(residual.shape)

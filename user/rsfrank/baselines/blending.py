"""Simultaneous-source acquisition, as one receiver sees it."""

import numpy as np

from rsfrank.fill.firing import Firing


def firing_times(
    shots: int,
    samples: int,
    delay: float = 0.7,
    jitter: float = 1.0,
    seed: int = 1,
    between: bool = False,
) -> np.ndarray:
    """The sample at which each shot is fired, the first at zero.

    The wait between shots is uniform on delay (1 - jitter) to delay (1 + jitter) record lengths.
    Only with `between` may a shot be fired between two samples.
    """
    waits = delay * samples * np.random.default_rng(seed).uniform(1 - jitter, 1 + jitter, shots - 1)
    if between:  # Single precision is what Madagascar's programs read.
        return np.concatenate([[0], np.cumsum(waits)]).astype(np.float32).astype(np.float64)
    return np.concatenate([[0], np.cumsum(np.rint(waits))]).astype(np.int64)


def blend(gather: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The continuous record b(t) = sum_i gather_i(t - times_i), one trace of `gather` per shot."""
    return Firing(times, gather.shape[-1]).blend(gather)


def pseudo_deblend(record: np.ndarray, times: np.ndarray, samples: int) -> np.ndarray:
    """The adjoint of `blend`: `samples` of the record from each firing time, (shots, samples)."""
    return Firing(times, samples).cut(record)

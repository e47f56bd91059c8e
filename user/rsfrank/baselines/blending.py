"""Simultaneous-source acquisition, as one receiver sees it."""

import numpy as np


def firing_times(
    shots: int, samples: int, delay: float = 0.7, jitter: float = 1.0, seed: int = 1
) -> np.ndarray:
    """The sample at which each shot is fired, the first at zero.

    The wait between shots is uniform on delay (1 - jitter) to delay (1 + jitter) record lengths.
    """
    waits = delay * samples * np.random.default_rng(seed).uniform(1 - jitter, 1 + jitter, shots - 1)
    return np.concatenate([[0], np.cumsum(np.rint(waits))]).astype(np.int64)


def blend(gather: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The continuous record b(t) = sum_i gather_i(t - times_i), one trace of `gather` per shot."""
    samples = gather.shape[-1]
    record = np.zeros(times.max() + samples, gather.dtype)
    for trace, time in zip(gather.reshape(-1, samples), times, strict=True):
        record[time : time + samples] += trace
    return record


def pseudo_deblend(record: np.ndarray, times: np.ndarray, samples: int) -> np.ndarray:
    """The adjoint of `blend`: `samples` of the record from each firing time, (shots, samples)."""
    return np.lib.stride_tricks.sliding_window_view(record, samples)[times]

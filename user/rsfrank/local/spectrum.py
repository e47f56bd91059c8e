"""What the data's spectrum says about the time windows and the band in which to work."""

from __future__ import annotations

import numpy as np

from rsfrank.engine.planning.tiles import Tiling
from rsfrank.local.short_time import ShortTime

SHORTEST, LONGEST = 24, 512  # samples in a window


def dominant_period(traces: np.ndarray) -> float:
    """In samples. Squaring the power spectrum keeps a floor of white noise from shortening it."""
    traces = traces.reshape(-1, traces.shape[-1])
    live = np.flatnonzero(traces.any(axis=1))
    some = traces[live[:: max(len(live) // 256, 1)]].astype(np.float64)
    power = (np.abs(np.fft.rfft(some)) ** 2).sum(axis=0)[1:]
    if not power.any():
        return 1.0
    weights = (power / power.max()) ** 2
    return float(weights.sum() / (weights @ np.fft.rfftfreq(traces.shape[-1])[1:]))


def windows_of(samples: int, length: float) -> ShortTime:
    """Windows of about that length, which overlap by half."""
    size = min(max(8 * round(length / 8), SHORTEST), LONGEST)
    # Noise is measured in the quietest windows. Among a few, only those at the ends can be quiet.
    margin = size // 2 * (samples < 2.5 * size)
    return ShortTime(Tiling.covering(samples + 2 * margin, size, 0.5), margin=margin)


def band(slices: np.ndarray, left_out: float) -> int:
    """How many frequencies hold all but that share of the energy.

    Weak windows count almost as much as strong ones.
    """
    energy = np.array([(abs(each) ** 2).reshape(-1, slices.shape[-1]).sum(0) for each in slices])
    by_window = energy.sum(axis=0, dtype=np.float64)
    total = np.cumsum((energy / (by_window + 1e-4 * by_window.max())).sum(axis=1))
    return int(np.searchsorted(total, (1 - left_out) * total[-1])) + 1

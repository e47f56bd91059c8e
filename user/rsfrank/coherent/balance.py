"""Takes from a record the amplitudes that plane waves cannot follow: its decay and poor coupling.

An AGC would do that too, but it would also flatten the noise, and distort it. So each part of this
gain is applied only as far as it stands out from what the events themselves cause. The constants
were chosen on synthetic gathers, with and without decay and uneven coupling.
"""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rsfrank.qc.shaping import smooth

CELL = 16  # samples
CELLS, TRACES = 14, 12  # radii over which the decay is smoothed
USUAL_DECAY = 0.35  # standard deviation of the log level along a trace that needs no gain
USUAL_SCATTER = 0.04  # the same, from trace to trace
WILD = 3  # times the rms of the neighbours, or that much less
FLOOR = 1e-6  # of a trace's largest cell


def ordinary(traces: np.ndarray) -> np.ndarray:
    """Which traces are about as loud as their neighbours. The others would only spoil the fit."""
    if not len(traces):
        return np.ones(0, bool)
    sizes = np.log(np.sum(np.square(traces / np.abs(traces).max(), dtype=float), axis=1) + 1e-300)
    around = np.median(sliding_window_view(np.pad(sizes, 3, "edge"), 7), axis=1)
    return np.abs(sizes - around) < 2 * np.log(WILD)


def level(traces: np.ndarray) -> np.ndarray:
    """What to divide (trace, time) by. Zeros are mutes, and no trace may be all zero."""
    starts = np.arange(0, traces.shape[1], CELL)
    live = np.add.reduceat(traces != 0, starts, axis=1, dtype=np.float32)
    sums = np.add.reduceat(np.abs(traces), starts, axis=1, dtype=np.float64)
    decay = _decay(sums / np.maximum(live, 1), live)
    strength = np.log(np.sum(sums / np.exp(decay), axis=1) / live.sum(axis=1))
    times, centres = np.arange(traces.shape[1]), starts + (CELL - 1) / 2
    cells = np.exp(decay + _steadied(strength)[:, None])
    return np.stack([np.interp(times, centres, row) for row in cells]).astype(traces.dtype)


def _decay(cells: np.ndarray, live: np.ndarray) -> np.ndarray:
    """The log of a smooth level that never rises with time."""
    logs = np.log(np.maximum(cells / cells.max(axis=1, keepdims=True), FLOOR))
    logs -= np.average(logs, axis=1, weights=live)[:, None]
    total, count = (smooth(each.astype("f4"), (CELLS, TRACES)) for each in (logs * live, live))
    decay = np.where(count > 0, total / np.maximum(count, 1e-9), logs[live > 0].min())
    decay = np.maximum.accumulate(decay[:, ::-1], axis=1)[:, ::-1].astype(float)
    decay -= decay.mean(axis=1, keepdims=True)
    return decay * _beyond(USUAL_DECAY, decay.var(axis=1))[:, None]


def _steadied(strength: np.ndarray) -> np.ndarray:
    """The traces' log strengths, with their scatter left out where it is slight."""
    strength_from_mean = (strength - strength.mean()).astype(np.float32)
    # An odd mirror carries a trend through the ends.
    padded = np.pad(strength_from_mean, TRACES, "reflect", reflect_type="odd")
    scatter = strength_from_mean - smooth(padded, (TRACES // 2,))[TRACES:-TRACES]
    return strength - scatter * (1 - _beyond(USUAL_SCATTER, scatter**2))


def _beyond(usual: float, variances: np.ndarray) -> np.ndarray:
    """The share of the variance near each trace that exceeds the usual."""
    return 1 - usual**2 / np.maximum(smooth(variances.astype(np.float32), (TRACES,)), usual**2)

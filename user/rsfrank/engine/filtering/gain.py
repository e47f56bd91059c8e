"""Automatic gain control: the envelope that `agc=` divides by, and afterwards multiplies by."""

from __future__ import annotations

import numpy as np

from rsfrank.errors import InputError, require_number

SHORTEST_WINDOW = 5  # samples
# A sample counts for at most this many times the median of the five around it, which the peak of
# a wavelet sampled four times a period does not reach. A spike thus casts no shadow.
SPIKE = 4
FLOOR = 1e-4  # of a trace's largest envelope, so that rounding errors in silence are not raised


def window_samples(seconds: float, dt: float) -> float:
    """The length of an AGC window, checked."""
    require_number("agc", seconds)
    if seconds / dt < SHORTEST_WINDOW * (1 - 1e-6):
        raise InputError(
            f"agc={seconds:g} is under {SHORTEST_WINDOW} samples of {dt:g} s; "
            f"give a window of several wavelets, such as agc={125 * dt:g}"
        )
    return seconds / dt


def envelope(traces: np.ndarray, window: float, recorded: np.ndarray | None = None) -> np.ndarray:
    """The mean magnitude around each sample, under a triangle `window` samples wide at half height.

    Zeros are mutes or gaps, and are left out of the mean. A recorded trace's envelope depends on
    that trace alone. Where `recorded` is false, it comes from the neighbouring traces.
    """
    magnitude = np.abs(traces, dtype=np.float64)
    clipped = np.minimum(magnitude, SPIKE * _median_of_five(magnitude))
    # A trace that has nothing but spikes takes its scale from them.
    magnitude = np.where(clipped.any(axis=-1, keepdims=True), clipped, magnitude)

    radius = max(round(min(window / 2, traces.shape[-1])), 1)
    live = _triangle_sum(np.ones(traces.shape[-1]) if traces.all() else traces != 0, radius)
    level = _triangle_sum(magnitude, radius) / np.maximum(live, 1)
    level = np.maximum(level, FLOOR * level.max(axis=-1, keepdims=True))
    if recorded is None or recorded.all():
        return level
    borrowed = _from_neighbours(level, recorded & (live > 0) & (level > 0))
    return np.where(recorded | (borrowed == 0), level, borrowed)


def balanced(traces: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The traces divided by an envelope, which is zero only where they are."""
    return traces / np.where(level > 0, level, 1)


def _median_of_five(values: np.ndarray) -> np.ndarray:
    """A running median along time. Comparing whole arrays is far quicker than sorting."""
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(2, 2)], "reflect")
    lower = np.minimum(padded[..., :-1], padded[..., 1:])
    upper = np.maximum(padded[..., :-1], padded[..., 1:])
    a, b = np.maximum(lower[..., :-3], lower[..., 3:]), np.minimum(upper[..., :-3], upper[..., 3:])
    return np.clip(values, np.minimum(a, b), np.maximum(a, b))


def _triangle_sum(values: np.ndarray, radius: int) -> np.ndarray:
    """Two running sums along time, each of 2 radius + 1 samples, with zeros beyond the ends."""
    width = 2 * radius + 1
    values = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(width + 1, width - 1)])
    for _ in range(2):
        total = np.cumsum(values, axis=-1, dtype=np.float64)
        values = total[..., width:] - total[..., :-width]
    return values


def _from_neighbours(level: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The geometric mean of the nearest known envelopes on both sides along each spatial axis,
    weighted by inverse distance. On a line, that is linear interpolation in decibels."""
    logs = np.log(level, where=known, out=np.zeros_like(level))
    # A trace with no known one on any of its lines has to wait for those lines to be filled.
    for _ in range(level.ndim - 1):
        total, weight = np.zeros_like(logs), np.zeros_like(logs)
        for axis in range(level.ndim - 1):
            for step in (1, -1):
                views = (np.moveaxis(a, axis, 0)[::step] for a in (logs, known, total, weight))
                _add_last_known(*views)
        logs = np.where(known, logs, total / np.where(weight > 0, weight, 1))
        known = known | (weight > 0)
        if known.all():
            break
    return np.where(known, np.exp(logs), 0)


def _add_last_known(
    logs: np.ndarray, known: np.ndarray, total: np.ndarray, weight: np.ndarray
) -> None:
    last, distance = np.zeros(logs.shape[1:]), np.full(logs.shape[1:], np.inf)
    for row in range(len(logs)):
        total[row] += last / distance
        weight[row] += 1 / distance
        last = np.where(known[row], logs[row], last)
        distance = np.where(known[row], 1, distance + 1)

"""Common-mode noise: one waveform that all channels share, each with a gain of its own."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rsfrank.coherent.lines import FEWEST_TRACES, LineFilter, Tally
from rsfrank.engine.filtering.traces import mutes
from rsfrank.engine.planning.settings import Settings
from rsfrank.errors import InputError
from rsfrank.linalg.solver import ParallelMap
from rsfrank.params import Param

WIDTH = Param(
    "w2",
    "int",
    400,
    "channels that share one waveform, 0 for all; fewer follow a change along the line, and more "
    "spare broader flat events",
    minimum=0,
)
COMMON = (WIDTH,)

ROUNDS = 5
CAUCHY = 3.5  # A misfit of this many median misfits has half the weight: 95 % efficient if normal.
NORMAL = 1.4826  # the standard deviation of a normal variable, over its median magnitude
UNRELATED, SHARED = 0.2, 0.5  # correlations at which none, and all, of the waveform is removed
# In this first share of a record, an arrival has less than this share of its mean power. Recorded
# fibre noise and a radar's direct wave have 0.6 and 10, and flat gathers under 0.001.
START, QUIET = 0.1, 0.1
TINY = 1e-12


class CommonMode(LineFilter):
    """Subtracts the robust fit of rank one, gain(channel) waveform(time), in overlapping runs."""

    nothing_found = "the channels share no waveform; if it changes along the line, lower w2="

    def __init__(self, shape: tuple[int, ...], values: Mapping[str, Any]) -> None:
        if 0 < values["w2"] < 2 * FEWEST_TRACES:
            raise InputError(
                f"w2={values['w2']} is too few channels to tell noise from events; "
                f"use {2 * FEWEST_TRACES} or more"
            )
        super().__init__(shape, 1.0, Settings.among(values), values["w2"], 0.5)

    def noise(
        self, traces: np.ndarray, where: tuple[int | slice, ...], parallel_map: ParallelMap
    ) -> np.ndarray:
        noise = np.zeros_like(traces)
        rows = np.flatnonzero(np.ptp(traces, axis=1))
        if len(rows) >= FEWEST_TRACES:
            noise[rows] = shared_noise(traces[rows])
        return noise

    def doubt(self, removed: Tally) -> str | None:
        """An instrument's noise is there from the start, and a flat reflection is not."""
        start = removed.energies[: math.ceil(START * self.grid.samples)]
        if start.mean() >= QUIET * removed.energies.mean():
            return None
        return (
            "the shared waveform sets in after a quiet start, as flat arrivals do; look at noise=, "
            "and raise w2= or leave this filter out"
        )

    def resolved(self) -> dict[str, Any]:
        return {}


def shared_noise(traces: np.ndarray) -> np.ndarray:
    """Alternates between the waveform and the gains, by reweighted least squares.

    Wild channels and real arrivals fit badly and lose their weight. An arrival that is flat on a
    minority of the channels thus stays out of the waveform.
    """
    live = ~mutes(traces == 0)
    biases = _median(traces, live, 1)
    data = (traces - biases) * live
    unit = np.median(np.abs(data).max(axis=1))
    data = np.clip(data / unit, -1e9, 1e9).astype(np.float32)
    presence = _presence(data, live)
    if presence == 0:
        return np.zeros_like(traces)

    waveform = _median(data, live, 0)[0]
    gains, shifts = np.ones_like(data[:, 0]), np.zeros_like(data[:, :1])
    for _ in range(ROUNDS):
        weights = _weights(data - np.outer(gains, waveform) - shifts, live)
        gains, shifts = _gains(data, waveform, weights)
        waveform = gains @ (weights * (data - shifts)) / (gains**2 @ weights + TINY)
    # Of the channels' constants, only the part that goes with their gains is shared.
    constants, trust = (biases + unit * shifts)[:, 0], np.sqrt(weights.mean(axis=1))
    basis = np.column_stack([np.ones(len(gains)), gains])
    line = np.linalg.lstsq(basis * trust[:, None], constants * trust, rcond=1e-3)[0]
    return presence * (unit * np.outer(gains, waveform) + (basis @ line)[:, None])


def _presence(data: np.ndarray, live: np.ndarray) -> float:
    """From 0 to 1: whether each third of the line has the waveform of the next."""
    thirds = np.array_split(np.arange(len(data)), 3)
    medians = [_median(data[rows], live[rows], 0)[0].astype(float) for rows in thirds]
    centred = [each - each.mean() for each in medians]
    likeness = min(
        a @ b / (np.sqrt((a @ a) * (b @ b)) or 1) for a, b in itertools.pairwise(centred)
    )
    return float(np.clip((likeness - UNRELATED) / (SHARED - UNRELATED), 0, 1))


def _weights(misfit: np.ndarray, live: np.ndarray) -> np.ndarray:
    """Inverse variances, for noise whose level is a channel's own times that of a time."""
    size = np.abs(misfit)
    by_channel = _median(size, live, 1)
    by_channel = np.maximum(by_channel, 0.1 * np.median(by_channel) + 1e-6)
    by_time = np.maximum(_median(size / by_channel, live, 0), 0.5)
    return live / (NORMAL**2 * ((by_channel * by_time) ** 2 + (size / CAUCHY) ** 2))


def _gains(
    data: np.ndarray, waveform: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each channel's gain and constant. A gain that may be chance is drawn to the usual one."""
    total = weights.sum(axis=1)
    mean_data, mean_wave = (weights * data).sum(axis=1) / total, weights @ waveform / total
    centred = waveform - mean_wave[:, None]
    variance = 1 / (np.sum(weights * centred**2, axis=1) + TINY)
    gains = np.sum(weights * centred * data, axis=1) * variance
    excess = gains - np.median(gains)
    spread = max((NORMAL * np.median(np.abs(excess))) ** 2 - np.median(variance), 0)
    # A channel far from the rest is believed, however equal the others are.
    spread = np.maximum(spread, excess**2 - 9 * variance)
    gains -= excess * variance / (variance + spread)
    return gains, (mean_data - gains * mean_wave)[:, None]


def _median(values: np.ndarray, live: np.ndarray, axis: int) -> np.ndarray:
    """Of the live values, or 0 if there are none. It is far quicker than NumPy's nanmedian."""
    ordered = np.sort(np.where(live, values, np.inf), axis=axis)
    count = live.sum(axis=axis, keepdims=True)
    low, high = (np.take_along_axis(ordered, k // 2, axis) for k in (count - 1, count))
    return np.where(count > 0, low / 2 + high / 2, 0)

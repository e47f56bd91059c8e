"""Seismic events: a wavelet placed along arrival times."""

from collections.abc import Sequence

import numpy as np

from rsfrank.errors import InputError
from rsfrank.synth.wavelets import ricker

BLOCK_SAMPLES = 1 << 18


def render(
    arrivals: Sequence[np.ndarray],
    amplitudes: Sequence[float | np.ndarray],
    samples: int,
    dt: float,
    freq: float,
) -> np.ndarray:
    """Sum of Ricker wavelets. Each arrival is one event's time in seconds on every trace."""
    grid = arrivals[0].shape
    time = np.arange(samples) * dt
    traces = np.zeros((arrivals[0].size, samples), np.float32)
    step = max(1, BLOCK_SAMPLES // samples)
    for arrival, amplitude in zip(arrivals, amplitudes, strict=True):
        delay = arrival.reshape(-1, 1)
        gain = np.broadcast_to(amplitude, grid).reshape(-1, 1)
        for start in range(0, len(traces), step):
            rows = slice(start, start + step)
            traces[rows] += gain[rows] * ricker(time - delay[rows], freq)
    return traces.reshape(*grid, samples)


def plane_arrivals(
    shape: Sequence[int],
    dt: float,
    dips: Sequence[Sequence[float]],
    times: Sequence[float] | None = None,
) -> list[np.ndarray]:
    """Arrival times of the events of `plane_waves`."""
    *grid, samples = shape
    if not len(dips) or any(len(dip) != len(grid) for dip in dips):
        raise InputError(f"give one or more events, each with {len(grid)} dips, one per space axis")
    if times is None:
        times = [(0.25 + 0.5 * (k + 0.5) / len(dips)) * samples * dt for k in range(len(dips))]
    if len(times) != len(dips):
        raise InputError(f"there are {len(dips)} events but {len(times)} times; give one per event")
    from_centre = np.moveaxis(np.indices(grid)[::-1], 0, -1) - (np.array(grid[::-1]) - 1) / 2
    return [time + dt * from_centre @ np.array(dip) for time, dip in zip(times, dips, strict=True)]


def plane_waves(
    shape: Sequence[int],
    dt: float,
    dips: Sequence[Sequence[float]],
    times: Sequence[float] | None = None,
    amplitudes: Sequence[float] | None = None,
    freq: float = 30.0,
) -> np.ndarray:
    """Plane Ricker waves on a grid of `shape` (..., n3, n2, n1).

    Event k arrives at times[k] + dt (p2 x2 + p3 x3 + ...), where dips[k] = (p2, p3, ...) is in
    samples per trace and x counts traces from the centre of the grid. By default the events are
    spread over the middle half of the record, with unit amplitude.

    Each frequency slice is a sum of one complex exponential per event, so its Hankel matrix has
    that rank, provided that no wavelet is cut off by the ends of the record or aliased in time.
    """
    arrivals = plane_arrivals(shape, dt, dips, times)
    if amplitudes is None:
        amplitudes = [1.0] * len(dips)
    if len(amplitudes) != len(dips):
        raise InputError(
            f"there are {len(dips)} events but {len(amplitudes)} amplitudes; give one per event"
        )
    return render(arrivals, amplitudes, shape[-1], dt, freq)

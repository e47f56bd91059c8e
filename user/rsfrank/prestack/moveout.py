"""Normal moveout and its inverse, by sinc interpolation.

A reflection at the zero-offset time t0 reaches the offset x at t = sqrt(t0^2 + x^2 / v(t0)^2).
Dix (1955), Seismic velocities from surface measurements: Geophysics, 20, 68-86.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.io import Axis, sampling
from rsfrank.prestack.offsets import Offsets
from rsfrank.prestack.velocity import Velocity

# A sinc of 16 samples under this Kaiser window is right to 0.2 % up to 0.75 of Nyquist.
HALF, KAISER, PHASES = 8, 6.0, 2048
TAPER = 8  # samples over which a stretch mute opens
SAMPLES_AT_ONCE = 2**13  # so that their windows and weights stay in the cache
FASTEST_KM_PER_S = 20


def sample_times(axis: Axis, dt: float) -> np.ndarray:
    """The time of each sample in seconds, where `dt` is the step of `axis` in seconds."""
    if sampling.is_depth(axis):
        raise InputError("axis 1 is depth, and moveout works in time; correct label1= and unit1=")
    times = (axis.o / axis.d + np.arange(axis.n)) * dt
    if axis.n < 2 or not times[-1] > 0:
        raise InputError("moveout needs two samples or more, after time 0; check n1= and o1=")
    return times


@dataclass(frozen=True)
class Moveout:
    """`times` are those of the samples, in seconds. `stretch` is the most that is left unmuted."""

    times: np.ndarray
    offsets: Offsets
    velocity: Velocity
    inverse: bool = False
    stretch: float | None = None

    def __post_init__(self) -> None:
        (nearest, farthest), fastest = self.offsets.range, self.velocity.fastest
        if fastest < FASTEST_KM_PER_S and farthest > 5 * fastest * self.times[-1]:
            raise InputError(
                f"{self.velocity.name} reaches only {fastest:g}, which looks like km/s, while "
                f"offsets reach {farthest:g}; give it in the offsets' unit per second, as in m/s"
            )
        if nearest > fastest * self.times[-1]:
            raise InputError(
                f"at {fastest:g} per second even the nearest offset, {nearest:g}, is not reached "
                f"by the last sample; correct {self.velocity.name}, or the offsets"
            )
        if farthest / self.velocity.slowest < self.times[1] - self.times[0]:
            message = (
                f"offsets of up to {farthest:g} move no event by as much as a sample; give "
                f"{self.velocity.name} in the offsets' unit per second"
            )
            warn_caller(DataWarning(message))

    def __call__(self, traces: np.ndarray, first: int = 0) -> np.ndarray:
        """Moves `traces`, (trace, time), which are those of the data from number `first` on."""
        moved = np.empty_like(traces)
        step = max(1, SAMPLES_AT_ONCE // len(self.times))
        for start in range(0, len(traces), step):
            some = slice(start, min(start + step, len(traces)))
            moved[some] = self._move(traces[some], first + np.arange(some.start, some.stop))
        return moved

    def _move(self, traces: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        times, dt = self.times, self.times[1] - self.times[0]
        offsets, speeds = self.offsets.of(numbers), self.velocity.of(numbers)
        # Under one velocity function, traces at the same offset move alike.
        which = np.arange(len(offsets))
        if speeds.ndim == 1:
            offsets, which = np.unique(offsets, return_inverse=True)
        # Squares keep their sign, so that times before the shot stay in order.
        squares = times * np.abs(times)
        arrivals = squares + (offsets[:, None] / speeds) ** 2 * (times > -dt / 2)
        if self.stretch is not None:
            gain = _mute(_root(arrivals), dt, self.stretch).astype(traces.dtype)[which]
        if not self.inverse:
            moved = interpolate(traces, ((_root(arrivals) - times[0]) / dt)[which])
            return moved if self.stretch is None else moved * gain
        sources = _root(np.stack([_inverted(each, squares, dt) for each in arrivals]))
        muted = traces if self.stretch is None else traces * gain
        return interpolate(muted, ((sources - times[0]) / dt)[which])


def _root(squares: np.ndarray) -> np.ndarray:
    return np.asarray(np.copysign(np.sqrt(np.abs(squares)), squares))


def _inverted(arrivals: np.ndarray, squares: np.ndarray, dt: float) -> np.ndarray:
    """The squared zero-offset time that arrives at each sample, or -inf if none does.

    Where velocity rises fast, hyperbolas cross and several do. The latest is the least stretched.
    """
    earliest_after = np.minimum.accumulate(arrivals[::-1])[::-1]
    sources = np.interp(squares, earliest_after, squares, left=-np.inf)
    shot = int(np.searchsorted(squares, -(dt**2) / 4))
    if shot:  # Nothing arrives between the shot and the direct wave.
        sources[:shot] = squares[:shot]
        sources[shot:][squares[shot:] < earliest_after[shot]] = -np.inf
    return sources


def _mute(arrivals: np.ndarray, dt: float, stretch: float) -> np.ndarray:
    """A gain that is zero down to the last sample where dt0/dt exceeds 1 + `stretch`."""
    is_stretched = np.gradient(arrivals, axis=1) * (1 + stretch) < dt * (1 - 1e-9)
    samples = np.arange(arrivals.shape[1])
    last = np.where(is_stretched, samples, -TAPER).max(axis=1, keepdims=True)
    return np.asarray(np.sin(np.pi / 2 * np.clip((samples - last) / TAPER, 0, 1)) ** 2)


def interpolate(traces: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Each trace at its own row of `positions`, in samples. Far from the record it is zero."""
    count, samples = traces.shape
    padded = np.zeros((count, samples + 6 * HALF), traces.dtype)
    # A trace that stopped dead would ring. Mirrored about its end, it keeps its value and slope.
    mirrored = np.pad(traces, [(0, 0), (HALF, HALF)], "reflect", reflect_type="odd")
    fade = np.cos(np.pi / 2 * np.arange(1, HALF + 1) / (HALF + 1)) ** 2
    mirrored[:, :HALF] *= fade[::-1]
    mirrored[:, -HALF:] *= fade
    padded[:, 2 * HALF : -2 * HALF] = mirrored
    places = np.clip(positions, -2 * HALF - 1, samples + 2 * HALF - 1) + 2 * HALF + 1
    whole, phase = np.divmod(np.rint(places * PHASES).astype(np.int64), PHASES)
    starts = whole + padded.shape[1] * np.arange(count)[:, None]
    windows = sliding_window_view(padded.ravel(), 2 * HALF)[starts]
    return np.asarray(np.einsum("ijk,ijk->ij", windows, _sincs(traces.dtype).take(phase, axis=0)))


@functools.cache
def _sincs(dtype: np.dtype) -> np.ndarray:
    """The weights of the samples around a point, for each fraction of a sample."""
    apart = np.arange(1 - HALF, HALF + 1) - np.arange(PHASES)[:, None] / PHASES
    weights = np.sinc(apart) * np.i0(KAISER * np.sqrt(1 - (apart / HALF) ** 2))
    weights[0] = apart[0] == 0
    return np.asarray(weights / weights.sum(axis=1, keepdims=True), dtype)

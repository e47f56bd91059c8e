"""How well each trace is predicted by its best neighbour, given a delay and a gain per window."""

from __future__ import annotations

import math

import numpy as np

from rsfrank.auto.cells import TINY, in_band, local_power, power, ratio, smoothed
from rsfrank.auto.statics import Trims
from rsfrank.local.short_time import ShortTime

LAGS = np.linspace(-0.4, 0.4, 33)  # as shares of a window; beyond them two windows hardly overlap


def unpredicted(
    traces: np.ndarray, spectra: np.ndarray, stft: ShortTime
) -> tuple[np.ndarray, np.ndarray]:
    """The local power of what is left, and the share of the windows nearby that needed a delay.

    It needs no low rank, no even spacing and no steady gain.
    """
    # Half whitened, so that no one frequency chooses the delay.
    level = local_power(spectra)
    weights = 1 / np.sqrt(level + in_band(level) / level.shape[-1] ** 2)
    best, delay = _best_neighbours(spectra * np.sqrt(weights), stft)

    samples, whole = traces.shape[-1], np.rint(delay).astype(np.int32)
    at = np.clip(stft.samples.astype(np.int32) - whole, 0, samples - 1)
    at += best * samples
    predicted = stft.of_windows(traces.take(at))
    del at
    predicted *= Trims(delay - whole.astype(np.float32), 0 * delay).response(stft.frequencies)

    angular = (2 * np.pi * stft.frequencies).astype(np.float32)
    cross = spectra * predicted.conj()
    gain = ratio(in_band(cross.real, weights), in_band(power(predicted), weights))
    rest = ratio(-in_band(cross.imag, weights * angular), in_band(abs(cross), weights * angular**2))
    del cross
    step = float(LAGS[1] - LAGS[0]) * stft.samples.shape[1]
    predicted *= Trims(np.clip(rest, -step, step), np.log(np.maximum(gain, 1e-6))).response(
        stft.frequencies
    )
    return local_power(spectra - predicted), smoothed((whole != 0).astype(np.float32), 2, 1)


def _best_neighbours(spectra: np.ndarray, stft: ShortTime) -> tuple[np.ndarray, np.ndarray]:
    """For each window, the number of the next trace that correlates best, and the lag of that.

    It is taken along the axis where that is worst, since noise may run along one line of a cube.
    """
    spectra *= 1 / np.sqrt(in_band(power(spectra)) + TINY)
    lags = (LAGS * stft.samples.shape[1]).astype(np.float32)
    waves = np.exp(-2j * np.pi * np.outer(lags, stft.frequencies)).astype(np.complex64)
    space, shape = spectra.shape[:-2], (*spectra.shape[:-1], 1)
    own = np.arange(np.prod(space), dtype=np.int32).reshape(*space, 1, 1) + np.zeros(
        shape, np.int32
    )
    lowest, delay, best = np.full(shape, np.inf, "f4"), np.zeros(shape, "f4"), own.copy()
    for axis in (axis for axis in range(len(space)) if space[axis] > 1):
        late, early = ((*[slice(None)] * axis, part) for part in (np.s_[1:], np.s_[:-1]))
        cross = (spectra[late] * spectra[early].conj()).view(np.float32)
        by_lag = cross.reshape(-1, cross.shape[-1]) @ waves.view(np.float32).T
        by_lag = smoothed(by_lag.reshape(*cross.shape[:-1], len(lags)), 2, 1)
        lag = by_lag.argmax(axis=-1, keepdims=True)
        peak = np.take_along_axis(by_lag, lag, -1)
        # Pair k holds traces k and k + 1, so trace k has the pairs k - 1 and k.
        traces = np.arange(space[axis]).reshape(-1, *[1] * (len(shape) - axis - 1))
        pairs = [np.clip(traces + side, 0, len(traces) - 2).ravel() for side in (-1, 0)]
        before, after = (peak.take(at, axis) for at in pairs)
        side = np.where((before > after) & (traces > 0) | (traces == len(traces) - 1), -1, 1)
        found = -side * lags[np.where(side < 0, *(lag.take(at, axis) for at in pairs))]
        is_worse = np.maximum(before, after) < lowest
        np.minimum(lowest, np.maximum(before, after), out=lowest)
        np.copyto(delay, found, where=is_worse)
        np.copyto(best, own + side * math.prod(space[axis + 1 :]), where=is_worse)
    return best, delay

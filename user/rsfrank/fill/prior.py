"""The wavenumber spectra of signal and noise, as measured on slices that have been filled."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rsfrank.fill.waves import Waves

TINY = np.float32(1e-30)

# These were fitted on marine gathers and stacks with traces hidden, with and without added noise.
NEIGHBOUR_WINDOWS = 0.35  # the weight of the spectra just before and after a window's own
THRESHOLD = 8  # power under so many times the floor is more likely noise than signal
LEAST_NOISE = 0.002  # as a share of the slice's power
QUIET, STEADY = 0.2, 0.4  # the share of slices that are quiet, and of their floor that is noise
NEW_DIPS = 0.03  # the share of gentle dips that is added at each frequency
CHANCE = 14  # over the root of a tile's nodes, how far noise's spectrum may stray from flatness

CYCLES = 3, 3, 1, 1  # of wavenumber over which dips are followed, for one to four spatial axes


class Prior(NamedTuple):
    signal: np.ndarray  # power, (slice, wavenumber)
    noise: np.ndarray  # variance, (slice,)


class Dips:
    """The spectrum that each frequency hands up to the next.

    It reaches beyond Nyquist, so that it can follow a dip that aliases even on the output's grid.
    """

    def __init__(self, waves: Waves, slices: int) -> None:
        self._waves, self._cycles = waves, CYCLES[len(waves.shape) - 1]
        self._gentle = gentle_dips(waves, self._cycles)
        self._power = np.repeat(self._gentle, slices, axis=0)
        self._by_cycle = (slices, *(n for each in waves.lengths for n in (self._cycles, each)))

    def expected(self) -> np.ndarray:
        """The power of the tile's waves, with a mean of 1."""
        return unit_mean(self._wrapped().reshape(len(self._power), -1))

    def hand_up(self, found: np.ndarray, ratio: float) -> None:
        """Shares the power that was found among its aliases, as they were expected to have it."""
        wrapped = self._wrapped()
        power = self._power.reshape(self._by_cycle) * (found.reshape(wrapped.shape) / wrapped)
        stretched = self._waves.stretched(power.reshape(len(power), -1), ratio, self._cycles)
        self._power = unit_mean(stretched) + NEW_DIPS * self._gentle

    def _wrapped(self) -> np.ndarray:
        cycles = tuple(range(1, len(self._by_cycle), 2))
        return np.asarray(self._power.reshape(self._by_cycle).sum(axis=cycles, keepdims=True))


def gentle_dips(waves: Waves, cycles: int = 1) -> np.ndarray:
    """The spectrum to expect before any trace is seen. Along a line it interpolates linearly."""
    along = [
        ((np.arange(cycles * n) - cycles * n // 2) * sparseness / n) ** 2
        for n, sparseness in zip(waves.lengths, waves.sparseness, strict=True)
    ]
    squared = sum(np.meshgrid(*along, indexing="ij"))
    power = (1 + 100 * np.reshape(squared, (1, -1))) ** (-(len(waves.shape) + 1) / 2)
    return unit_mean(power.astype(np.float32))


def power_of(waves: Waves, filled: np.ndarray) -> np.ndarray:
    """The periodogram of each slice."""
    return np.asarray(np.abs(waves.tapered(filled)) ** 2)


def is_white(waves: Waves, power: np.ndarray) -> bool:
    """Whether periodograms are as flat as noise's, whose variance is the square of their mean."""
    power = unit_mean(power)
    variance = np.einsum("ij,ij->i", power, power).max() / waves.count - 1
    return bool(variance < 1 + CHANCE / math.sqrt(waves.nodes))


def with_neighbours(own: np.ndarray, windows: int) -> np.ndarray:
    """Periodograms averaged over neighbouring time windows."""
    own = own.reshape(-1, windows, own.shape[-1])
    power = own / np.float32(NEIGHBOUR_WINDOWS)
    power[:, 1:] += own[:, :-1]
    power[:, :-1] += own[:, 1:]
    return power.reshape(-1, own.shape[-1])


def split(waves: Waves, power: np.ndarray, density: np.ndarray, caution: float) -> Prior:
    """Divides a periodogram into peaks and a floor.

    The harmonic mean of a spectrum is the variance of what a trace's neighbours cannot predict.
    Only the recorded traces hold that noise. `caution` multiplies it.
    """
    level = power.mean(axis=1, keepdims=True) + TINY
    power = power / level + np.float32(1e-9)
    floor = _harmonic_mean(power)
    if max(waves.strides) > 1 and (heard := level > 1e6 * TINY).any():
        # Regular gaps let a fill pass noise off as gentle dips, which hides the floor. Summing the
        # aliases shows it again, but crowded signal too, so only the quieter slices are believed.
        aliased = _harmonic_mean(waves.aliased(power))
        steady = np.float32(STEADY * np.quantile((aliased * level)[heard], QUIET))
        floor = np.maximum(floor, np.minimum(steady, aliased * level) / level)
    signal = power / (1 + (THRESHOLD * floor / power) ** 2)
    noise = caution * floor[:, 0] / np.clip(density, 1e-3, 1) + LEAST_NOISE
    return Prior(signal, noise.astype(np.float32))


def _harmonic_mean(power: np.ndarray) -> np.ndarray:
    return np.asarray(1 / (1 / power).mean(axis=1, keepdims=True))


def unit_mean(power: np.ndarray) -> np.ndarray:
    return np.asarray(power / (power.mean(axis=-1, keepdims=True) + TINY))

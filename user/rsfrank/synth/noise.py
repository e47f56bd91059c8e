"""Seeded noise: Gaussian, erratic traces, power-line hum and dead traces.

Everything works on blocks of traces, so a survey never has to fit in memory, and the noise does
not depend on how the traces are split into blocks.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rsfrank.errors import InputError
from rsfrank.qc.snr import energy
from rsfrank.synth.wavelets import band_gain, bandpass

# Each kind of noise has a random stream of its own, so adding one leaves the others as they were.
GAUSSIAN, ERRATIC, HUM, BAD_TRACES, DEAD_TRACES = range(5)
LARGEST_GAIN = 1e36


@dataclass(frozen=True)
class Noise:
    """What to add to the data. The fields are the parameters of sfrrnoise."""

    seed: int = 1
    snr: float | None = None  # data over Gaussian noise in dB, met exactly
    std: float | None = None  # or the deviation, before `band` and `ramp` shape the noise
    band: Sequence[float] | None = None  # corners in Hz, for Gaussian noise and erratic traces
    ramp: Sequence[float] | None = None  # gains at evenly spaced points along `rampaxis`
    rampaxis: int = 2  # 1 is time
    erratic: float = 0.0  # fraction of traces with strong random noise
    hum: float = 0.0  # fraction of traces with a cosine of `humfreq` Hz
    humfreq: float = 60.0
    peak: float = 3.0  # of erratic and humming traces, as a multiple of the data's
    badsnr: float | None = None  # or data over those traces' noise in dB, met exactly
    dead: float = 0.0  # fraction of traces set to zero

    @property
    def relative(self) -> bool:
        """Whether the level depends on the data, which must then be read twice."""
        return self.snr is not None or self.erratic > 0 or self.hum > 0

    def add(self, data: np.ndarray, dt: float) -> np.ndarray:
        """A noisy float32 copy of data (..., n3, n2, n1)."""
        traces = np.asarray(data, np.float32).reshape(-1, data.shape[-1])
        _, noise = next(self.blocks(lambda: [traces], data.shape, dt))
        return (traces + noise).reshape(data.shape) * self.mask(data.shape)[..., None]

    def mask(self, shape: Sequence[int]) -> np.ndarray:
        """True on the live traces of data of this shape; it has no time axis."""
        count = math.prod(shape[:-1])
        live = np.ones(count, bool)
        if self.dead:
            live[self._random(DEAD_TRACES).permutation(count)[: _share(self.dead, count)]] = False
        return live.reshape(shape[:-1])

    def blocks(
        self, read: Callable[[], Iterable[np.ndarray]], shape: Sequence[int], dt: float
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each block (traces, n1) that `read()` yields, with the noise to add to it.

        `read` is called twice if the level is `relative`, and otherwise once.
        """
        self._check(shape, dt)
        gaussian_gain, bad_gain = self.std or 0.0, 0.0
        if self.relative:
            gaussian_gain, bad_gain = self._gains(self._draw(read(), shape, dt))
        if max(gaussian_gain, bad_gain) > LARGEST_GAIN:
            raise InputError("the noise is too strong for single precision; lower its level")
        for block, gaussian, bad in self._draw(read(), shape, dt):
            yield block, np.float32(gaussian_gain) * gaussian + np.float32(bad_gain) * bad

    def _check(self, shape: Sequence[int], dt: float) -> None:
        if self.snr is not None and self.std is not None:
            raise InputError("snr= and std= both set the level of the noise; give one of them")
        if (
            min(self.erratic, self.hum, self.dead) < 0
            or max(self.erratic + self.hum, self.dead) > 1
        ):
            raise InputError("erratic=, hum= and dead= are fractions of the traces, from 0 to 1")
        if self.band is not None:
            band_gain(shape[-1], dt, self.band)
        if self.hum and not 0 < self.humfreq < 0.5 / dt:
            raise InputError(f"humfreq={self.humfreq:g} must lie between 0 and {0.5 / dt:g} Hz")
        if self.ramp is None:
            return
        if len(self.ramp) < 2 or min(self.ramp) < 0 or max(self.ramp) == 0:
            raise InputError("ramp= takes two or more gains, none negative, such as ramp=0,1")
        if not 1 <= self.rampaxis <= len(shape) or shape[-self.rampaxis] < 2:
            raise InputError(f"the data do not extend along rampaxis={self.rampaxis}; pick another")

    def _random(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    def _draw(
        self, blocks: Iterable[np.ndarray], shape: Sequence[int], dt: float
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Each block with its Gaussian noise and its bad traces, both still unscaled."""
        erratic, humming = self._bad_traces(math.prod(shape[:-1]))
        for_gaussian, for_erratic, for_hum = map(self._random, (GAUSSIAN, ERRATIC, HUM))
        samples, start = shape[-1], 0

        def coloured(random: np.random.Generator, count: int) -> np.ndarray:
            white = random.standard_normal((count, samples), np.float32)
            return white if self.band is None else bandpass(white, dt, self.band)

        for block in blocks:
            rows = np.arange(start, start + len(block))
            start += len(block)
            gaussian, bad = np.zeros((2, *block.shape), np.float32)
            if self.snr is not None or self.std:
                gaussian = coloured(for_gaussian, len(block)) * self._ramp(rows, shape)
            bursts = coloured(for_erratic, int(erratic[rows].sum()))
            bad[erratic[rows]] = bursts / np.abs(bursts).max(axis=1, keepdims=True)
            phase = for_hum.random((int(humming[rows].sum()), 1))
            bad[humming[rows]] = np.cos(
                2 * np.pi * (self.humfreq * dt * np.arange(samples) + phase)
            )
            yield block, gaussian, bad

    def _bad_traces(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Which traces are erratic and which hum; none does both."""
        erratic, humming = np.zeros((2, count), bool)
        if self.erratic or self.hum:
            order = self._random(BAD_TRACES).permutation(count)
            split = _share(self.erratic, count)
            erratic[order[:split]] = True
            humming[order[split : split + _share(self.hum, count)]] = True
        return erratic, humming

    def _ramp(self, rows: np.ndarray, shape: Sequence[int]) -> np.ndarray:
        if self.ramp is None:
            return np.ones(1, np.float32)
        along = np.linspace(0, len(self.ramp) - 1, shape[-self.rampaxis])
        gain = np.interp(along, np.arange(len(self.ramp)), self.ramp).astype(np.float32)
        if self.rampaxis == 1:
            return gain
        return gain[np.unravel_index(rows, tuple(shape[:-1]))[1 - self.rampaxis], None]

    def _gains(
        self, drawn: Iterable[tuple[np.ndarray, np.ndarray, np.ndarray]]
    ) -> tuple[float, float]:
        """The factors that bring the Gaussian noise and the bad traces to their levels."""
        energies, data_peak = np.zeros(3), 0.0
        for parts in drawn:
            energies += [energy(part) for part in parts]
            data_peak = max(data_peak, float(np.abs(parts[0]).max()))
        signal, gaussian, bad = energies
        if signal == 0:
            raise InputError("the data are all zero, so they cannot set a noise level; use std=")

        def gain_for(decibels: float, unscaled: float) -> float:
            return math.sqrt(signal / unscaled) * 10 ** (-decibels / 20) if unscaled else 0.0

        return (
            self.std or 0.0 if self.snr is None else gain_for(self.snr, gaussian),
            self.peak * data_peak if self.badsnr is None else gain_for(self.badsnr, bad),
        )


def _share(fraction: float, count: int) -> int:
    """That fraction of the traces, but at least one if any were asked for."""
    return max(1, round(fraction * count)) if fraction else 0

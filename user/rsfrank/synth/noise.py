"""Seeded noise: Gaussian, field-like, erratic traces, power-line hum and dead traces.

Everything works on blocks of traces, so a survey never has to fit in memory, and the noise does
not depend on how the traces are split into blocks.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rsfrank.errors import InputError, require_number
from rsfrank.qc.snr import energy
from rsfrank.synth.wavelets import band_gain, bandpass

# Each kind of noise has a random stream of its own, so adding one leaves the others as they were.
GAUSSIAN, ERRATIC, HUM, BAD_TRACES, DEAD_TRACES, FIELD = range(6)
LARGEST_GAIN = 1e36

# The shape of field-like noise. These describe a noisy land spread, and were fitted to nothing.
LEVEL_SCATTER = 0.6  # the mean size of the logarithm of a trace's level
PEAK_FREQUENCIES = (0.04, 0.5)  # as fractions of the Nyquist frequency: 5 to 62 Hz at 4 ms
PEAK_OCTAVES = (0.3, 1.5)  # the half-width of a spectral peak
WHITE_FLOOR = 0.05  # of the highest peak
BURST_SAMPLES = (8, 80)  # the half-length of a burst
# These three are multiples of the trace's own level.
BURST_GAINS, HUM_GAINS, SPIKE_GAINS = (3, 10), (1, 4), (10, 50)


def field_noise(
    shape: Sequence[int],
    dt: float,
    rng: np.random.Generator | int,
    *,
    contrast: float = 100.0,
    bursts: float = 0.3,
    hum: float = 0.1,
    humfreq: float = 60.0,
    spikes: float = 0.02,
) -> np.ndarray:
    """Noise like that of a field record, as float32 of shape (..., n2, n1) with an rms of 1.

    Each trace has a spectrum and a level of its own, and shares nothing with its neighbours. Levels
    differ by up to the factor `contrast`. `bursts`, `hum` and `spikes` are the chances that a trace
    has a burst, a cosine of `humfreq` Hz, and a spike. `rng` is a generator or a seed.
    """
    require_number("dt", dt, positive=True)
    if not (contrast >= 1 and all(0 <= chance <= 1 for chance in (bursts, hum, spikes))):
        raise InputError("contrast must be 1 or more, and bursts, hum and spikes from 0 to 1")
    kind = _FieldNoise(contrast, bursts, hum, humfreq, spikes)
    traces = kind.draw(math.prod(shape[:-1]), shape[-1], dt, np.random.default_rng(rng))
    return traces.reshape(shape) / np.float32(math.sqrt(energy(traces) / traces.size))


@dataclass(frozen=True)
class _FieldNoise:
    contrast: float = 100.0
    bursts: float = 0.3
    hum: float = 0.1
    humfreq: float = 60.0
    spikes: float = 0.02

    def draw(self, count: int, samples: int, dt: float, rng: np.random.Generator) -> np.ndarray:
        """Traces are drawn one after another, so it does not matter how many come at a time."""
        traces = np.empty((count, samples), np.float32)
        for trace in traces:
            trace[:] = self._trace(np.arange(samples), dt, rng)
        return traces

    def _trace(self, index: np.ndarray, dt: float, rng: np.random.Generator) -> np.ndarray:
        trace = _coloured_trace(len(index), rng)
        if rng.random() < self.bursts:
            centre, length = rng.choice(index), _log_uniform(BURST_SAMPLES, rng)
            envelope = _log_uniform(BURST_GAINS, rng) * np.exp(-(((index - centre) / length) ** 2))
            trace += envelope * _coloured_trace(len(index), rng)
        if rng.random() < self.hum:
            cycles = self.humfreq * dt * index + rng.random()
            trace += _log_uniform(HUM_GAINS, rng) * np.cos(2 * np.pi * cycles)
        if rng.random() < self.spikes:
            trace[rng.choice(index)] += rng.choice([-1, 1]) * _log_uniform(SPIKE_GAINS, rng)
        # Most traces are alike, and a few are far louder or quieter.
        limit = math.log(self.contrast) / 2
        return trace * math.exp(min(max(rng.laplace(0, LEVEL_SCATTER), -limit), limit))


def _coloured_trace(samples: int, rng: np.random.Generator) -> np.ndarray:
    """Gaussian noise with an rms of 1, whose spectrum has two random peaks over a white floor."""
    octaves = np.log2(np.maximum(2 * np.fft.rfftfreq(samples), 1e-9))
    gain = np.full(len(octaves), WHITE_FLOOR)
    for height in (1, rng.random()):
        centre = math.log2(_log_uniform(PEAK_FREQUENCIES, rng))
        gain += height * np.exp(-(((octaves - centre) / _log_uniform(PEAK_OCTAVES, rng)) ** 2))
    trace = np.fft.irfft(np.fft.rfft(rng.standard_normal(samples)) * gain, samples)
    return trace / math.sqrt(np.mean(trace**2))


def _log_uniform(limits: tuple[float, float], rng: np.random.Generator) -> float:
    low, high = limits
    return float(low * (high / low) ** rng.random())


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
    field: float | None = None  # data over field-like noise in dB, met exactly

    @property
    def relative(self) -> bool:
        """Whether the level depends on the data, which must then be read twice."""
        return self.snr is not None or self.field is not None or self.erratic > 0 or self.hum > 0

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
        gains = self.std or 0.0, 0.0, 0.0
        if self.relative:
            gains = self._gains(self._draw(read(), shape, dt))
        if max(gains) > LARGEST_GAIN:
            raise InputError("the noise is too strong for single precision; lower its level")
        gaussian_gain, bad_gain, field_gain = map(np.float32, gains)
        for block, gaussian, bad, field in self._draw(read(), shape, dt):
            yield block, gaussian_gain * gaussian + bad_gain * bad + field_gain * field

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
    ) -> Iterator[tuple[np.ndarray, ...]]:
        """Each block with its Gaussian noise, bad traces and field-like noise, all unscaled."""
        erratic, humming = self._bad_traces(math.prod(shape[:-1]))
        for_gaussian, for_erratic, for_hum = map(self._random, (GAUSSIAN, ERRATIC, HUM))
        for_field = self._random(FIELD)
        samples, start = shape[-1], 0

        def coloured(random: np.random.Generator, count: int) -> np.ndarray:
            white = random.standard_normal((count, samples), np.float32)
            return white if self.band is None else bandpass(white, dt, self.band)

        for block in blocks:
            rows = np.arange(start, start + len(block))
            start += len(block)
            gaussian, bad, field = np.zeros((3, *block.shape), np.float32)
            if self.snr is not None or self.std:
                gaussian = coloured(for_gaussian, len(block)) * self._ramp(rows, shape)
            bursts = coloured(for_erratic, int(erratic[rows].sum()))
            bad[erratic[rows]] = bursts / np.abs(bursts).max(axis=1, keepdims=True)
            phase = for_hum.random((int(humming[rows].sum()), 1))
            bad[humming[rows]] = np.cos(
                2 * np.pi * (self.humfreq * dt * np.arange(samples) + phase)
            )
            if self.field is not None:
                field = _FieldNoise(humfreq=self.humfreq).draw(len(block), samples, dt, for_field)
            yield block, gaussian, bad, field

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

    def _gains(self, drawn: Iterable[tuple[np.ndarray, ...]]) -> tuple[float, float, float]:
        """The factors that bring each kind of noise that `_draw` gives to its level."""
        energies, data_peak = np.zeros(4), 0.0
        for parts in drawn:
            energies += [energy(part) for part in parts]
            data_peak = max(data_peak, float(np.abs(parts[0]).max()))
        signal, gaussian, bad, field = energies
        if signal == 0:
            raise InputError("the data are all zero, so they cannot set a noise level; use std=")

        def gain_for(decibels: float, unscaled: float) -> float:
            return math.sqrt(signal / unscaled) * 10 ** (-decibels / 20) if unscaled else 0.0

        return (
            self.std or 0.0 if self.snr is None else gain_for(self.snr, gaussian),
            self.peak * data_peak if self.badsnr is None else gain_for(self.badsnr, bad),
            0.0 if self.field is None else gain_for(self.field, field),
        )


def _share(fraction: float, count: int) -> int:
    """That fraction of the traces, but at least one if any were asked for."""
    return max(1, round(fraction * count)) if fraction else 0

"""The noise of a patch, measured as a spectrum times a smooth function of time and position."""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.auto.scales import frame_for
from rsfrank.engine.grid import Grid
from rsfrank.engine.plan import usual_samples
from rsfrank.engine.settings import Settings
from rsfrank.engine.tiles import Tiling, hann
from rsfrank.methods.outliers import RAYLEIGH_MEDIAN, live_median, rejection

CELL_SECONDS = 0.256
CELL_TRACES = (32, 16, 12, 12)
# The quiet wavenumbers: a share of them, but no fewer than so many in a cell and in all cells.
QUIET_SHARE, QUIET_COUNT, QUIET_SAMPLES = 0.12, 8, 300
LEAST_REMOVED = 0.5  # the share of true noise that shrinkage removes even from complex data
PERIODS = (5, 64)  # the range of dominant periods, in samples


class NoiseModel(NamedTuple):
    spectrum: np.ndarray  # variance by frequency, on the bins of the cells' FFT
    strength: np.ndarray  # its factor in each cell, (time, *space)
    frame: Frame  # whose tiles are the cells
    period: float  # of the signal, in samples
    per_trace: np.ndarray | float = 1.0  # a further factor, for detail finer than the cells

    @property
    def cells(self) -> tuple[Tiling, ...]:
        return self.frame.plan.tiles

    @property
    def power(self) -> float:
        """The variance in a cell of unit strength."""
        return float(np.fft.irfft(self.spectrum)[0])

    @property
    def rms(self) -> float:
        return float(np.sqrt(self.power * self.strength.mean()))

    def capped_by(self, data: np.ndarray, estimate: np.ndarray) -> NoiseModel:
        """A fault fills every wavenumber too, but lies on a few traces. Noise lies on all, so it
        cannot be much stronger than what was removed from a cell's median trace."""
        residual, removed = data - estimate, []
        for window in range(self.cells[0].number):
            slices = _belled(self.frame, residual, window)
            live = self.frame.cutter.cut((data[self.frame.cutter.times(window)] != 0).max(0)[None])
            magnitude, live = (a.reshape(*a.shape[:2], -1) for a in (np.abs(slices), live))
            removed.append(live_median(magnitude, None if live.all() else live)[..., 0])
        most = (np.concatenate(removed, axis=1, dtype=float) / RAYLEIGH_MEDIAN) ** 2 / LEAST_REMOVED
        spectrum, strength = _separate(np.minimum(np.outer(self.spectrum, self.strength), most))
        return self._replace(spectrum=spectrum, strength=strength.reshape(self.strength.shape))

    def detailed_by(self, residual: np.ndarray) -> NoiseModel:
        """Shares the noise out among the traces as the residual is, and makes it no weaker."""
        removed, claimed = np.sum(residual**2, axis=0, dtype=float), self.variance().sum(axis=0)
        if not removed.any():
            return self
        share = removed * max(claimed.sum() / removed.sum(), 1)
        return self._replace(per_trace=np.divide(share, claimed, out=0 * share, where=claimed > 0))

    def deviation(self, frame: Frame, window: int) -> np.ndarray:
        """The noise's rms in a window's slices, (frequency, tile)."""
        gain, nfft = frame.gain(window), frame.plan.nfft
        # A window multiplies the noise's autocorrelation by its own.
        correlation = np.fft.irfft(self.spectrum)
        lags = min(len(gain), len(correlation) // 2)
        product = correlation[:lags] * np.correlate(gain, gain, "full")[len(gain) - 1 :][:lags]
        variance = np.maximum(2 * np.fft.rfft(product, nfft).real - product[0], 0)

        in_time = gain**2 @ _interpolation(self.cells[0])[frame.cutter.times(window)]
        means = [
            np.stack([weights[t.span(range(i, i + 1))].mean(axis=0) for i in range(t.number)])
            for t, weights in zip(
                frame.plan.space, map(_interpolation, self.cells[1:]), strict=True
            )
        ]
        return np.sqrt(np.outer(variance, _resample(self.strength, [in_time[None], *means])))

    def variance(self) -> np.ndarray:
        """The noise's variance at every sample."""
        weights = [_interpolation(cell) for cell in self.cells]
        return _resample(self.power * self.strength, weights) * self.per_trace

    def draw(self, dtype: np.dtype) -> np.ndarray:
        """Other noise of the same kind, and the same on every call."""
        variance = self.variance()
        signs = 2 * np.random.default_rng(0).integers(0, 2, variance.shape, np.int8) - 1
        bins = np.linspace(0, 0.5, len(self.spectrum))
        colour = np.interp(np.fft.rfftfreq(len(signs)), bins, self.spectrum)
        colour /= self.power or 1
        spectra = np.fft.rfft(signs.astype(dtype), axis=0, norm="ortho")
        spectra *= np.sqrt(colour).astype(dtype).reshape(-1, *[1] * (signs.ndim - 1))
        return np.fft.irfft(spectra, len(signs), 0, "ortho") * np.sqrt(variance, dtype=dtype)


def measure_noise(data: np.ndarray, grid: Grid) -> NoiseModel:
    """Random noise is as strong at every wavenumber, and signal is not. So the quiet wavenumbers
    of each cell give its noise, and what the others hold beyond that is signal."""
    frame = frame_for(data, grid, Settings(), usual_samples(CELL_SECONDS, grid.dt), CELL_TRACES)
    plan = frame.plan
    bell = reduce(np.multiply.outer, (_unit_bell(t.size) for t in plan.space)).astype(data.dtype)
    quiet, total = [], []
    for window in range(plan.time.number):
        slices = _belled(frame, data, window) * bell
        power = bell.size * np.abs(np.fft.fftn(slices, None, range(2, slices.ndim), "ortho")) ** 2
        quiet.append(_quiet_mean(power, QUIET_SAMPLES // (plan.time.number * power.shape[1])))
        total.append(power.mean(axis=tuple(range(1, power.ndim))))

    spectrum, strength = _separate(np.concatenate(quiet, axis=1, dtype=float))
    excess = np.maximum(np.mean(total, axis=0) - spectrum * strength.mean(), 0) ** 2
    cycles = excess @ np.fft.rfftfreq(plan.nfft)
    period = float(np.clip(excess.sum() / cycles if cycles else 0, *PERIODS))
    return NoiseModel(spectrum, strength.reshape([t.number for t in plan.tiles]), frame, period)


def _unit_bell(size: int) -> np.ndarray:
    return hann(size) / np.linalg.norm(hann(size))


def _belled(frame: Frame, data: np.ndarray, window: int) -> np.ndarray:
    """A window's slices under a whole bell, which leaks less than the frame's own taper."""
    return frame.cutter.cut(frame.cutter.spectra(data, window, _unit_bell(frame.plan.time.size)))


def _quiet_mean(power: np.ndarray, wanted: int) -> np.ndarray:
    """(frequency, tile, *wavenumbers) to (frequency, tile).

    Quietness is judged at nearby frequencies, whose noise is independent. Picking the smallest
    values themselves would understate the noise.
    """
    count = len(power)
    guide = np.zeros_like(power)
    for shift in (2, 3):
        guide[shift:] += power[: max(count - shift, 0)]
        guide[: max(count - shift, 0)] += power[shift:]
    for axis in range(2, power.ndim):
        guide = 2 * guide + np.roll(guide, 1, axis) + np.roll(guide, -1, axis)
    guide, power = (values.reshape(*power.shape[:2], -1) for values in (guide, power))
    last = min(
        max(int(QUIET_SHARE * guide.shape[-1]), QUIET_COUNT - 1, wanted), guide.shape[-1] // 2
    )
    chosen = guide <= np.partition(guide, last, axis=-1)[..., last, None]
    return np.sum(power * chosen, axis=-1) / np.count_nonzero(chosen, axis=-1)


def _separate(levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fits (frequency, cell) by a spectrum times a strength, ignoring what stands out of it."""
    spectrum, strength = np.zeros(len(levels)), levels.mean(axis=0)
    for _ in range(3):
        if (live := strength > 0).any():
            spectrum = _typical(levels[:, live] / strength[live], axis=1)
        if (band := spectrum > 0.01 * spectrum.max()).any():
            strength = _typical(levels[band] / spectrum[band, None], axis=0)
    return spectrum, strength


def _typical(values: np.ndarray, axis: int) -> np.ndarray:
    """The mean, with large values counting less and less from three times the median on."""
    limit = 3 * np.median(values, axis, keepdims=True)
    weights = rejection(values, limit)
    return np.sum(weights * values, axis) / np.sum(weights, axis)


def _extended(strength: np.ndarray) -> np.ndarray:
    """Adds values for the edges of the patch, continuing any rise: to understate noise there would
    let it through as signal."""
    for axis in range(strength.ndim):
        widths = [(int(other == axis),) * 2 for other in range(strength.ndim)]
        continued = np.pad(strength, widths, "reflect", reflect_type="odd")
        strength = np.maximum(continued, np.pad(strength, widths, "edge"))
    return strength


def _interpolation(cells: Tiling) -> np.ndarray:
    """The weights (sample, node) of linear interpolation between the edges and cells' centres."""
    samples, nodes = np.arange(cells.length), [-1, *cells.centres(), cells.length]
    return np.stack([np.interp(samples, nodes, unit) for unit in np.eye(len(nodes))], axis=1)


def _resample(strength: np.ndarray, weights: list[np.ndarray]) -> np.ndarray:
    """Applies a matrix of interpolation weights along each axis."""
    values = _extended(strength)
    for matrix in weights:
        values = np.tensordot(values, matrix, (0, 1))
    return values

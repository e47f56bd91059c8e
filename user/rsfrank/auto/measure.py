"""Measuring a patch's noise without knowing its signal."""

from __future__ import annotations

import numpy as np

from rsfrank.auto.cells import Cells
from rsfrank.auto.noise import NoiseModel, filtered
from rsfrank.engine.grid import Grid
from rsfrank.methods.outliers import RAYLEIGH_MEDIAN, live_quantile, rejection
from rsfrank.qc.shaping import smooth

# The quiet wavenumbers: a share of them, but no fewer than so many in a cell and in all cells.
QUIET_SHARE, QUIET_COUNT, QUIET_SAMPLES = 0.12, 8, 300
BARE = 0.75  # the share of noise at a frequency that makes it bare
# The bare frequencies must hold this share of the band and of the noise, and this of the data.
LEAST_SHARE, LEAST_POWER = 0.08, 0.025
SILENCE = 1e-4  # of the noise's deviation; real noise is that small once in 12,000 samples
LEAST_REMOVED = 0.5  # the share of true noise that shrinkage removes even from complex data
PERIODS = (5, 64)  # the range of dominant periods, in samples


def measure_noise(data: np.ndarray, grid: Grid) -> NoiseModel:
    """Random noise is as strong at every wavenumber, and signal is not. So the quiet wavenumbers
    of each cell give its noise, and what the others hold beyond that is signal."""
    cells = Cells(data, grid)
    measured = []
    for slices in cells.slices(data):
        spectra = np.fft.fftn(slices * cells.bell, None, range(2, slices.ndim), "ortho")
        power = cells.bell.size * np.abs(spectra) ** 2
        flat = power.reshape(*power.shape[:2], -1)
        median = live_quantile(flat, None)[..., 0] / RAYLEIGH_MEDIAN**2
        measured.append((_quiet_mean(power, QUIET_SAMPLES // cells.count), median, flat.mean(-1)))
    quiet, median, total = np.concatenate(measured, axis=2, dtype=float)
    spectrum, strength = _separate(quiet)
    period = _dominant_period(total.mean(axis=1), spectrum * strength.mean())

    variance = _variance_where_bare(data, spectrum, median.sum(1) > BARE * total.sum(1), period)
    if variance is None:
        variance = cells.interpolate(strength)

    # Crowded or aliased events fill every wavenumber too, but fall silent in between.
    silent = (data != 0) & (data**2 < SILENCE**2 * variance.mean())
    if silent.mean() > 0.01:
        variance *= _along_time(silent.astype(data.dtype), cells.tilings[0].size) < 0.03
    return NoiseModel(spectrum, variance, period)


def lowered(noise: NoiseModel, data: np.ndarray, estimate: np.ndarray, grid: Grid) -> NoiseModel:
    """The model, lowered where a trial filter has removed far less than it claims.

    A fault fills every wavenumber, but lies on a few traces. So we judge by a cell's median trace.
    """
    cells = Cells(data, grid)
    scaled = np.divide(
        data - estimate, np.sqrt(noise.variance), out=0 * data, where=noise.variance > 0
    )
    removed = []
    for residual in cells.slices(scaled):
        magnitude = np.abs(residual).reshape(*residual.shape[:2], -1)
        live = magnitude.max(axis=0) > 0
        removed.append(live_quantile(magnitude, None if live.all() else live)[..., 0])
    most = (np.concatenate(removed, axis=1, dtype=float) / RAYLEIGH_MEDIAN) ** 2 / LEAST_REMOVED
    spectrum, factor = _separate(np.minimum(noise.spectrum[:, None], most))
    return NoiseModel(spectrum, noise.variance * cells.interpolate(factor), noise.period)


def by_trace(noise: NoiseModel, residual: np.ndarray) -> NoiseModel:
    """The model shared out among the traces as the residual is, and made no weaker than it."""
    removed = np.sum(residual**2, axis=0, dtype=float)
    claimed = noise.variance.sum(axis=0, dtype=float)
    if not removed.any():
        return noise
    share = removed * max(claimed.sum() / removed.sum(), 1)
    factor = np.divide(share, claimed, out=0 * share, where=claimed > 1e-30)
    return noise._replace(variance=noise.variance * factor.astype(residual.dtype))


def _variance_where_bare(
    data: np.ndarray, spectrum: np.ndarray, bare: np.ndarray, period: float
) -> np.ndarray | None:
    """Frequencies that hold little but noise show its variance at every sample, if it is strong.

    In weak noise, what stands out at those frequencies is more likely a fault.
    """
    bare = bare & (spectrum > 0.05 * spectrum.max())
    upper = bare & (np.cumsum(bare) > bare.sum() / 2)  # signal leaks least there
    share = float(np.fft.irfft(spectrum * upper)[0])
    power = filtered(data, upper) ** 2
    if min(share, upper.mean()) < LEAST_SHARE or power.mean() < LEAST_POWER * np.mean(data**2):
        return None
    return _along_time(power / share, max(period, 3 / upper.mean()))


def _dominant_period(total: np.ndarray, noise: np.ndarray) -> float:
    """From the centre of the signal's squared spectrum. Where noise is most of the power, the
    difference may be no more than an error in the noise, and so counts for little."""
    signal = np.maximum(total - noise, 0)
    weights = signal**2 * (signal / np.where(total > 0, total, 1)) ** 4
    cycles = weights @ np.linspace(0, 0.5, len(total))
    return float(np.clip(weights.sum() / cycles if cycles else 0, *PERIODS))


def _along_time(values: np.ndarray, radius: float) -> np.ndarray:
    return smooth(values, [1] * (values.ndim - 1) + [round(radius)])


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
    """Fits (frequency, cell) by a spectrum times a variance, ignoring what stands out of it."""
    # Starting from the weakest cells finds the noise floor even if signal fills most of them.
    spectrum, strength = np.zeros(len(levels)), np.where(levels.sum(axis=0) > 0, 1.0, 0.0)
    for _ in range(3):
        if (live := strength > 0).any():
            spectrum = _typical(levels[:, live] / strength[live], axis=1)
        if (band := spectrum > 0.01 * spectrum.max()).any():
            strength = _typical(levels[band] / spectrum[band, None], axis=0)
    power = np.fft.irfft(spectrum)[0]
    return (spectrum / power, strength * power) if power > 0 else (spectrum + 1, 0 * strength)


def _typical(values: np.ndarray, axis: int) -> np.ndarray:
    """The mean, with large values counting less and less from four times the lower quartile on."""
    limit = 4 * np.quantile(values, 0.25, axis, keepdims=True)
    weights = rejection(values, limit)
    return np.sum(weights * values, axis) / np.sum(weights, axis)

"""What rule=auto reads from, and does in, the wavenumber domain of its tiles."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from rsfrank.auto.frame import Frame, power, ratio, smoothed
from rsfrank.linalg.solver import ParallelMap

# These were fitted on noise mixed over three traces, and the recorded-noise suite.
LEAST_COHERENT = 0.15  # the share of slices that is taken to hold noise alone
CHANCE_CORRELATION, HIGHEST_CORRELATION = 0.15, 0.4
FAR = 4  # Signal is still correlated over this many traces, and noise is not.


def noise_crowding(spectra: np.ndarray) -> float:
    """How far the noise's peak over wavenumber exceeds its mean; 1 where traces share no noise.

    Mixing and migration crowd noise into a cone. A correlation c between neighbours gives a peak
    of (1 + c) / (1 - c), as in a first-order autoregression.
    """
    balanced = ratio(spectra, np.sqrt(smoothed(power(spectra), 1, 1, FAR)))
    crowding = 1.0
    for axis in range(spectra.ndim - 2):
        line = np.moveaxis(balanced, axis, 0)
        if len(line) >= 2 * FAR:
            near, far = (_correlation(line, lag) for lag in (1, FAR))
            excess = (near - far)[near <= np.quantile(near, LEAST_COHERENT)].mean()
            c = 1.5 * float(np.clip(excess - CHANCE_CORRELATION, 0, HIGHEST_CORRELATION))
            crowding *= (1 + c) / (1 - c)
    return crowding


def _correlation(line: np.ndarray, lag: int) -> np.ndarray:
    mean = np.mean(line[lag:] * line[:-lag].conj(), axis=tuple(range(line.ndim - 2)))
    return np.hypot(smoothed(mean.real, 2, 2), smoothed(mean.imag, 2, 2))


def median_wavenumber_level(
    spectra: np.ndarray, frame: Frame, crowding: float, parallel_map: ParallelMap
) -> np.ndarray:
    """A first guess at the noise in each tile's slices: signal fills few of their wavenumbers."""

    def median_power(tile: int) -> np.ndarray:
        cells = power(_to_wavenumbers(spectra, frame, tile)).reshape(-1, *spectra.shape[-2:])
        return np.sort(np.moveaxis(cells, 0, -1))[..., (len(cells) - 1) // 2]

    total = frame.tile_means(power(spectra))
    median = np.stack(list(parallel_map(median_power, range(len(frame.tiles)))))
    # The median of exponentially distributed powers is ln 2 times their mean.
    median /= np.float32(np.log(2))
    return smoothed(total, 1, 2) * np.minimum(crowding * smoothed(ratio(median, total), 1, 2), 1)


def wiener(data: np.ndarray, pilot: np.ndarray, level: np.ndarray, frame: Frame) -> np.ndarray:
    """The data times |P|^2 / (|P|^2 + noise) in local f-k, where P is the pilot there."""
    spectra, guide = frame.spectra(data), frame.spectra(pilot)

    def filter_tile(tile: int) -> np.ndarray:
        signal = power(_to_wavenumbers(guide, frame, tile))
        kept = _to_wavenumbers(spectra, frame, tile) * ratio(signal, signal + level[tile])
        return _transform(kept, 1) * (1 / _taper(frame, tile))

    return frame.traces(frame.merged(map(filter_tile, range(len(level)))))


def _to_wavenumbers(spectra: np.ndarray, frame: Frame, tile: int) -> np.ndarray:
    return _transform(spectra[frame.tiles[tile][0]] * _taper(frame, tile), -1)


def _taper(frame: Frame, tile: int) -> np.ndarray:
    """Half of a tile's taper, scaled to keep the variance of noise."""
    taper = frame.tiles[tile][1]
    return np.sqrt(taper / taper.mean()).astype(np.float32)[..., None, None]


def _transform(tile: np.ndarray, sign: int) -> np.ndarray:
    """The unitary Fourier transform over the spatial axes, which are short enough for matrices."""
    shape = tile.shape
    for axis, n in enumerate(shape[:-2]):
        tile = _waves(n, sign) @ tile.reshape(math.prod(shape[:axis]), n, -1)
    return tile.reshape(shape)


@lru_cache(maxsize=32)
def _waves(n: int, sign: int) -> np.ndarray:
    phases = sign * 2j * np.pi * np.outer(np.arange(n), np.arange(n)) / n
    return (np.exp(phases) / np.sqrt(n)).astype(np.complex64)

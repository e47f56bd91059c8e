"""The short-time Fourier transform of whole traces."""

from __future__ import annotations

import numpy as np

from rsfrank.engine.planning.tiles import hann

SHORTEST, LONGEST = 24, 512  # samples in a window


def short_time(traces: np.ndarray, length: int) -> np.ndarray:
    """(*space, time) to (frequency, *space, window), in windows that overlap by half."""
    hop, samples = length // 2, traces.shape[-1]
    padded = np.zeros((*traces.shape[:-1], (-(-samples // hop) + 2) * hop), np.float32)
    padded[..., hop : hop + samples] = traces
    frames = np.lib.stride_tricks.sliding_window_view(padded, length, axis=-1)[..., ::hop, :]
    spectra = np.fft.rfft(frames * _bell(length), norm="ortho")
    return np.ascontiguousarray(np.moveaxis(spectra, -1, 0), np.complex64)


def whole_time(slices: np.ndarray, length: int, samples: int) -> np.ndarray:
    """The inverse of `short_time`. Frequencies left off the end count as zero."""
    hop = length // 2
    frames = np.fft.irfft(np.moveaxis(slices, 0, -1), length, norm="ortho").astype(np.float32)
    frames *= _bell(length)
    halves = frames[..., 1:, :hop] + frames[..., :-1, hop:]
    return halves.reshape(*halves.shape[:-2], -1)[..., :samples]


def dominant_period(traces: np.ndarray) -> float:
    """In samples. Squaring the power spectrum keeps a floor of white noise from shortening it."""
    traces = traces.reshape(-1, traces.shape[-1])
    live = np.flatnonzero(traces.any(axis=1))
    some = traces[live[:: max(len(live) // 256, 1)]].astype(np.float64)
    power = (np.abs(np.fft.rfft(some)) ** 2).sum(axis=0)[1:]
    if not power.any():
        return 1.0
    weights = (power / power.max()) ** 2
    return float(weights.sum() / (weights @ np.fft.rfftfreq(traces.shape[-1])[1:]))


def window_length(periods: float, period: float) -> int:
    """About so many periods, as a multiple of 8 for the FFT's sake."""
    return min(max(8 * round(periods * period / 8), SHORTEST), LONGEST)


def frequencies(data: np.ndarray, left_out: float) -> int:
    """How many hold nearly all the energy. Weak windows count almost as much as strong ones."""
    energy = np.array([(np.abs(each) ** 2).reshape(-1, data.shape[-1]).sum(0) for each in data])
    by_window = energy.sum(axis=0, dtype=np.float64)
    total = np.cumsum((energy / (by_window + 1e-4 * by_window.max())).sum(axis=1))
    return int(np.searchsorted(total, (1 - left_out) * total[-1])) + 1


def _bell(length: int) -> np.ndarray:
    return np.sqrt(hann(length)).astype(np.float32)

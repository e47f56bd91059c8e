"""The short-time Fourier transform of traces, (*space, time)."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from rsfrank.engine.planning.tiles import Tiling


class ShortTime:
    """Spectra in overlapping windows, (*space, window, frequency). One entry is called a cell.

    White noise of variance v has a power of v in every cell. Half of each taper is applied on the
    way in, so that a window's ends do not smear its spectrum, and half on the way out.
    """

    def __init__(self, windows: Tiling) -> None:
        self.windows = windows
        self.frequencies, self._forward, self._back = _fourier(windows.size, windows.number == 1)
        starts = [windows.start(window) for window in range(windows.number)]
        self.samples = np.add.outer(starts, np.arange(windows.size))
        taper = np.array([windows.taper(window) for window in range(windows.number)], np.float32)
        self._taper_in = np.sqrt(taper / taper.sum(axis=1, keepdims=True))
        self._taper_out = taper / self._taper_in

    def __call__(self, traces: np.ndarray) -> np.ndarray:
        return self.of_windows(self._cut(traces.astype(np.float32, copy=False)))

    def of_windows(self, windows: np.ndarray) -> np.ndarray:
        """The spectra of windows that are already cut. They are overwritten."""
        windows *= self._taper_in
        pairs = windows.reshape(-1, self.windows.size) @ self._forward
        return pairs.view(np.complex64).reshape(*windows.shape[:-1], -1)

    def inverse(self, spectra: np.ndarray) -> np.ndarray:
        return self._overlap_add(_in_time(spectra, self._back), self._taper_out)

    def adjoint(self, spectra: np.ndarray) -> np.ndarray:
        return self._overlap_add(_in_time(spectra, self._forward), self._taper_in)

    def window_means(self, values: np.ndarray) -> np.ndarray:
        """The mean of (*space, time) in each window, as its spectra would weigh the samples."""
        return np.einsum("...wt,wt->...w", self._cut(values), self._taper_in**2)

    def by_sample(self, values: np.ndarray) -> np.ndarray:
        """Interpolates from (*space, window) to (*space, time)."""
        return self._overlap_add(values[..., None] * self._taper_in, self._taper_out)

    def _cut(self, values: np.ndarray) -> np.ndarray:
        return values.take(self.samples, -1, mode="clip")  # which skips the check of each index

    def _overlap_add(self, windows: np.ndarray, taper: np.ndarray) -> np.ndarray:
        windows *= taper
        total = np.zeros((*windows.shape[:-2], self.windows.length), np.float32)
        for window, first in enumerate(self.samples[:, 0]):
            total[..., first : first + self.windows.size] += windows[..., window, :]
        return total


def _in_time(spectra: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    pairs = spectra.view(np.float32).reshape(-1, matrix.shape[1])
    return (pairs @ matrix.T).reshape(*spectra.shape[:-1], -1)


@lru_cache(maxsize=16)
def _fourier(samples: int, whole: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Frequencies in cycles per sample, and matrices to and from their real and imaginary parts.

    Short windows take the frequencies halfway between the FFT's, whose first and last are real and
    so have other statistics. For them a matrix product is several times faster than the FFT.
    """
    halfway = (np.arange((samples + 1) // 2) + 0.5) / (samples + samples % 2)
    frequencies = np.fft.rfftfreq(samples) if whole else halfway
    waves = np.exp(-2j * np.pi * np.outer(np.arange(samples), frequencies))
    copies = np.where(abs(frequencies - 0.25) < 0.25 - 1e-9, 2, 1)  # with the negative frequencies
    back = (waves * copies / copies.sum()).astype(np.complex64).view(np.float32)
    return frequencies, waves.astype(np.complex64).view(np.float32), back

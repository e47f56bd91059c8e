"""The short-time Fourier transform of traces, (*space, time)."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from rsfrank.engine.planning.tiles import Tiling

LONGEST_PRODUCT = 512  # samples in a window, up to which a matrix product takes the FFT's place


class ShortTime:
    """Spectra in overlapping windows, (*space, window, frequency). One entry is called a cell.

    White noise of variance v has a power of v in every cell. Half of each taper is applied on the
    way in, so that a window's ends do not smear its spectrum, and half on the way out. With
    `padding`, there are so many times as many frequencies. With a `margin`, the windows cover that
    many zeros at each end of a trace as well.
    """

    def __init__(self, windows: Tiling, padding: int = 1, margin: int = 0) -> None:
        self.windows, self._margin = windows, margin
        self._fourier = _fourier(windows.size, windows.number == 1, padding)
        self.frequencies = self._fourier.frequencies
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
        return self._fourier(windows, len(self.frequencies))

    def inverse(self, spectra: np.ndarray) -> np.ndarray:
        """Frequencies left off the end count as zero."""
        return self._overlap_add(self._fourier.in_time(spectra, inverse=True), self._taper_out)

    def adjoint(self, spectra: np.ndarray) -> np.ndarray:
        return self._overlap_add(self._fourier.in_time(spectra, inverse=False), self._taper_in)

    def slices(self, traces: np.ndarray, count: int | None = None) -> np.ndarray:
        """The lowest `count` frequencies, as (frequency, *space, window)."""
        spectra = self._fourier(self._cut(traces) * self._taper_in, count or len(self.frequencies))
        return np.ascontiguousarray(np.moveaxis(spectra, -1, 0))

    def from_slices(self, slices: np.ndarray) -> np.ndarray:
        return self.inverse(np.ascontiguousarray(np.moveaxis(slices, 0, -1)))

    def window_means(self, values: np.ndarray) -> np.ndarray:
        """The mean of (*space, time) in each window, as its spectra would weigh the samples."""
        return np.einsum("...wt,wt->...w", self._cut(values), self._taper_in**2)

    def by_sample(self, values: np.ndarray) -> np.ndarray:
        """Interpolates from (*space, window) to (*space, time)."""
        return self._overlap_add(values[..., None] * self._taper_in, self._taper_out)

    def _cut(self, values: np.ndarray) -> np.ndarray:
        if self._margin:
            values = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(self._margin,) * 2])
        return values.take(self.samples, -1, mode="clip")  # which skips the check of each index

    def _overlap_add(self, windows: np.ndarray, taper: np.ndarray) -> np.ndarray:
        windows *= taper
        total = np.zeros((*windows.shape[:-2], self.windows.length), np.float32)
        for window, first in enumerate(self.samples[:, 0]):
            total[..., first : first + self.windows.size] += windows[..., window, :]
        return total[..., self._margin : self.windows.length - self._margin]


class _Fourier:
    """The Fourier transform of windows, at `frequencies` in cycles per sample.

    Unless a window is the whole trace, they lie halfway between the FFT's, whose first and last are
    real and so have other statistics.
    """

    def __init__(self, samples: int, whole: bool, padding: int) -> None:
        self._samples = samples
        self._nfft = padding * (samples if whole else 2 * (samples + samples % 2))
        self._bins = np.arange(self._nfft // 2 + 1)[slice(None) if whole else slice(1, None, 2)]
        self.frequencies = self._bins / self._nfft
        self._copies = np.where(2 * self._bins % self._nfft, 2, 1)  # with the negative frequencies
        if samples <= LONGEST_PRODUCT:
            waves = np.exp(-2j * np.pi * np.outer(np.arange(samples), self.frequencies))
            both = waves, waves * self._copies / self._copies.sum()
            self._matrices = [each.astype(np.complex64).view(np.float32) for each in both]

    def __call__(self, windows: np.ndarray, count: int) -> np.ndarray:
        if self._samples > LONGEST_PRODUCT:
            return np.fft.rfft(windows, self._nfft).take(self._bins[:count], -1)
        pairs = windows.reshape(-1, self._samples) @ self._matrices[0][:, : 2 * count]
        return np.asarray(pairs).view(np.complex64).reshape(*windows.shape[:-1], -1)

    def in_time(self, spectra: np.ndarray, inverse: bool) -> np.ndarray:
        """The inverse, or else the adjoint."""
        *shape, count = spectra.shape
        if self._samples > LONGEST_PRODUCT:
            every = np.zeros((*shape, self._nfft // 2 + 1), np.complex64)
            copies = self._copies.sum() if inverse else self._copies[:count]
            every[..., self._bins[:count]] = spectra * np.float32(self._nfft / copies)
            return np.fft.irfft(every, self._nfft)[..., : self._samples]
        pairs = spectra.view(np.float32).reshape(-1, 2 * count)
        return np.asarray(pairs @ self._matrices[inverse][:, : 2 * count].T).reshape(*shape, -1)


_fourier = lru_cache(maxsize=16)(_Fourier)

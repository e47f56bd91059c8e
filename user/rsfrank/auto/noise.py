"""The noise of a patch: one spectrum, times a variance that depends on time and position."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import Frame


class NoiseModel(NamedTuple):
    spectrum: np.ndarray  # from 0 to Nyquist; white noise has 1 throughout
    variance: np.ndarray  # at every sample, (time, *space)
    period: float  # of the signal, in samples

    @property
    def rms(self) -> float:
        return float(np.sqrt(self.variance.mean(dtype=float)))

    def deviation(self, frame: Frame, window: int) -> np.ndarray:
        """The noise's rms in a window's matrices, (frequency, tile)."""
        gain, plan = frame.gain(window), frame.plan
        # A window multiplies the noise's autocorrelation by its own.
        correlation = np.fft.irfft(self.spectrum)
        lags = min(len(gain), len(correlation) // 2)
        product = correlation[:lags] * np.correlate(gain, gain, "full")[len(gain) - 1 :][:lags]
        colour = np.maximum(2 * np.fft.rfft(product, plan.nfft).real - product[0], 0)
        level = frame.mean(self.variance, window, gain**2, plan.embedding.copies)
        return np.sqrt(np.outer(colour, level))

    def draw(self) -> np.ndarray:
        """Other noise of the same kind, and the same on every call."""
        signs = 2 * np.random.default_rng(0).integers(0, 2, self.variance.shape, np.int8) - 1
        coloured = filtered(signs.astype(self.variance.dtype), np.sqrt(self.spectrum))
        return coloured * np.sqrt(self.variance)


def filtered(data: np.ndarray, response: np.ndarray) -> np.ndarray:
    """The data (time, *space) through a zero-phase response that runs from 0 to Nyquist."""
    gain = np.interp(np.fft.rfftfreq(len(data)), np.linspace(0, 0.5, len(response)), response)
    spectra = np.fft.rfft(data, axis=0, norm="ortho")
    spectra *= gain.astype(data.dtype).reshape(-1, *[1] * (data.ndim - 1))
    return np.fft.irfft(spectra, len(data), 0, "ortho")

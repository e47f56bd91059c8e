"""Amplitude spectra."""

import numpy as np


def spectra(data: np.ndarray) -> np.ndarray:
    """Each trace's amplitude spectrum at `np.fft.rfftfreq(n1, dt)`, scaled by 1 / sqrt(n1)."""
    return np.abs(np.fft.rfft(data, norm="ortho"))


def fk_spectra(data: np.ndarray) -> np.ndarray:
    """The f-k amplitude spectrum of each section (..., n2, n1), scaled by 1 / sqrt(n1 n2).

    Frequency runs from zero along the last axis. Wavenumbers are `fftshift(fftfreq(n2, dx))`, and
    an event that arrives later on later traces lies at positive ones: k = f dt/dx.
    """
    by_frequency = np.fft.rfft(data, norm="ortho")
    return np.abs(np.fft.fftshift(np.fft.ifft(by_frequency, axis=-2, norm="ortho"), axes=-2))

"""The source wavelet and the band-pass filter that models and noise share."""

from collections.abc import Sequence

import numpy as np

from rsfrank.errors import InputError


def ricker(time: np.ndarray, freq: float) -> np.ndarray:
    """The Ricker wavelet (1 - 2 u) exp(-u), u = (pi freq time)^2, at any times in seconds."""
    # Beyond u = 50 the wavelet is 1e-20 of its peak; the limit keeps denormal numbers out.
    u = np.minimum((np.pi * freq * time) ** 2, 50.0)
    return np.where(u < 50.0, (1 - 2 * u) * np.exp(-u), 0.0)


def band_gain(samples: int, dt: float, band: Sequence[float]) -> np.ndarray:
    """Gain at each real-FFT frequency: a box for two corners in Hz, a trapezoid for four."""
    if len(band) not in (2, 4) or list(band) != sorted(band) or band[0] < 0:
        raise InputError("band= takes 2 or 4 rising frequencies in Hz, such as band=5,10,60,70")
    start, low, high, stop = band if len(band) == 4 else np.repeat(band, 2)
    freqs = np.fft.rfftfreq(samples, dt)
    gain = np.interp(freqs, [start, low, high, stop], [0, 1, 1, 0])
    gain[(low <= freqs) & (freqs <= high)] = 1
    if not gain.any():
        raise InputError(
            f"band= passes none of the frequencies 0 to {freqs[-1]:g} Hz of these traces; widen it"
        )
    return gain


def bandpass(traces: np.ndarray, dt: float, band: Sequence[float]) -> np.ndarray:
    """Zero-phase band-pass along the last axis. It is circular, so noise stays stationary."""
    samples = traces.shape[-1]
    gain = band_gain(samples, dt, band).astype(traces.dtype)
    return np.fft.irfft(np.fft.rfft(traces) * gain, samples)

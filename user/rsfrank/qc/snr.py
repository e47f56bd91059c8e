"""Signal-to-noise ratio against a known answer."""

import math

import numpy as np

from rsfrank.errors import InputError


def energy(data: np.ndarray) -> float:
    """Sum of squares, in double precision so that float32 data neither overflow nor vanish."""
    flat = np.ravel(data)
    return float(np.einsum("i,i", flat, flat, dtype=np.float64))


def decibels(signal: float, error: float) -> float:
    """The ratio of two energies in dB; infinite when there is no error."""
    if signal == 0:
        raise InputError("the reference is all zero, so there is no SNR; give the noise-free data")
    return 10 * math.log10(signal / error) if error else math.inf


def snr(data: np.ndarray, ref: np.ndarray) -> float:
    """10 log10(|ref|^2 / |data - ref|^2) in dB: Bai et al. (2020), equation 23."""
    if np.shape(data) != np.shape(ref):
        raise InputError(f"data of shape {np.shape(data)} need a like ref, not {np.shape(ref)}")
    return decibels(energy(ref), energy(np.subtract(data, ref, dtype=np.float64)))

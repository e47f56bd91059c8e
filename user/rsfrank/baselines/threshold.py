"""Thresholding of transform coefficients, and its use in the Fourier domain."""

import numpy as np

from rsfrank.errors import InputError

MODES = ("soft", "hard")


def threshold(coefficients: np.ndarray, pclip: float, mode: str = "soft") -> np.ndarray:
    """Keep the largest `pclip` per cent. Soft thresholding also shrinks them by the threshold."""
    if not 0 < pclip <= 100:
        raise InputError(f"pclip={pclip:g} is the percentage kept; give one above 0 and up to 100")
    if mode not in MODES:
        raise InputError(f"mode={mode} is unknown; use soft or hard")
    size = np.abs(coefficients)
    dropped = min(round(size.size * (1 - pclip / 100)), size.size - 1)
    level = np.partition(size, dropped - 1, axis=None)[dropped - 1] if dropped else 0
    gain = (size > level).astype(size.dtype)
    if mode == "soft":
        gain -= np.divide(level, size, out=np.zeros_like(size), where=size > level)
    return coefficients * gain


def fk_threshold(data: np.ndarray, pclip: float, mode: str = "soft") -> np.ndarray:
    """F^-1 T(F data), with F the unpadded Fourier transform over all axes and T `threshold`."""
    return np.fft.ifftn(threshold(np.fft.fftn(data), pclip, mode)).real

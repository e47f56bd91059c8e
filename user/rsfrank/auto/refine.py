"""Two further estimates, each of which uses a first one, the pilot, to say where the signal is."""

from __future__ import annotations

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.auto.noise import NoiseModel
from rsfrank.qc.shaping import smooth

GATE = 0.07  # the pilot's power, as a share of the noise's, at which half of it passes


def wiener(data: np.ndarray, pilot: np.ndarray, noise: NoiseModel, frame: Frame) -> np.ndarray:
    """The data times |P|^2 / (|P|^2 + noise) in local f-k, where P is the pilot there."""
    axes = tuple(range(2, data.ndim + 1))
    tapers = np.stack([taper for _, taper in frame.cutter.tiles])
    gain = np.sqrt(tapers / tapers.mean(axis=tuple(range(1, tapers.ndim)), keepdims=True))

    def filter_window(slices: np.ndarray, window: int) -> np.ndarray:
        power = (
            np.abs(np.fft.fftn(frame.slices(pilot, window) * gain, axes=axes, norm="ortho")) ** 2
        )
        variance = np.expand_dims(noise.deviation(frame, window) ** 2, axes).astype(power.dtype)
        spectra = np.fft.fftn(slices * gain, axes=axes, norm="ortho")
        spectra *= _share(power, variance)
        return np.fft.ifftn(spectra, axes=axes, norm="ortho") * (1 / gain)

    return frame.apply(data, filter_window)


def gate(pilot: np.ndarray, noise: NoiseModel) -> np.ndarray:
    """The pilot, faded where it is far weaker than the noise.

    Each frequency's leftover noise fills its whole tile, including the gaps between events.
    """
    radii = [3] * (pilot.ndim - 1) + [round(0.6 * noise.period)]
    return pilot * _share(smooth(pilot**2, radii), GATE * smooth(noise.variance, radii))


def _share(signal: np.ndarray, noise: np.ndarray) -> np.ndarray:
    total = signal + noise
    return np.divide(signal, total, out=np.ones_like(total), where=total > 0)

"""A modelled post-stack cube, to stand in for field data."""

import numpy as np

from rsfrank.synth.wavelets import ricker

OVERSAMPLING = 16
MARGIN = 80  # samples of layering beyond each end of the record, for folds and the fault to draw on
FAULT_THROW = 5.0  # samples


def poststack(
    shape: tuple[int, int, int], dt: float = 0.004, freq: float = 30.0, seed: int = 1
) -> np.ndarray:
    """Folded layers cut by a normal fault and a meandering channel; shape (n3, n2, n1), peak 1.

    The folds have fixed wavelengths in traces, so a larger cube has more of them and the dips stay
    below about one sample per trace. The seed draws the reflectivity.
    """
    lines, traces, samples = shape
    ages, layers = _layering(samples, dt, freq, seed)
    time = np.arange(samples)
    x = np.arange(traces)[:, None]
    cube = np.empty(shape, np.float32)
    for y in range(lines):
        # Age is the time, in samples, that a layer had before it was folded and faulted.
        fault = 0.6 * traces + 0.25 * (y - lines / 2) + 0.15 * (time - samples / 2)
        faulted = time - FAULT_THROW * (1 + np.tanh(2 * (x - fault))) / 2
        age = faulted - _folds(x, y) * (0.4 + 0.6 * faulted / samples)

        # Two reflectivities mix along the survey, so that beds brighten and fade.
        facies = 0.5 * np.sin(x / 19 + y / 31) + 0.4 * np.cos(y / 13 - x / 43)
        line = np.cos(facies) * np.interp(age, ages, layers[0])
        line += np.sin(facies) * np.interp(age, ages, layers[1])

        thalweg = 0.3 * traces + min(0.12 * traces, 9) * np.sin(y / 7)
        channel = np.exp(-(((x - thalweg) / 3.5) ** 4))
        cube[y] = line - 3.5 * channel * ricker((age - 0.5 * samples) * dt, freq)
    cube /= max(cube.max(), -cube.min())
    return cube


def _layering(samples: int, dt: float, freq: float, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Two finely sampled traces of unit deviation from random reflectivity, and their times."""
    count = (samples + 2 * MARGIN) * OVERSAMPLING
    reflectivity = np.zeros((2, count))
    reflectivity[:, ::OVERSAMPLING] = np.random.default_rng(seed).laplace(
        size=(2, count // OVERSAMPLING)
    )
    wavelet = ricker(np.fft.fftfreq(count) * count * dt / OVERSAMPLING, freq)
    layers = np.fft.irfft(np.fft.rfft(reflectivity) * np.fft.rfft(wavelet), count)
    return np.arange(count) / OVERSAMPLING - MARGIN, layers / layers.std(axis=1, keepdims=True)


def _folds(x: np.ndarray, y: int) -> np.ndarray:
    """Relief in samples: broad domes and basins with tighter folds across them."""
    return (
        7 * np.sin(x / 15 + 0.6) * np.cos(y / 22 - 0.4)
        + 4 * np.sin(x / 37 - y / 17)
        + 1.2 * np.sin(x / 6.5 + y / 9)
    )

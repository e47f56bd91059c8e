"""Modelled post-stack cubes, to stand in for field data. Every constant is our own choice."""

import numpy as np

from rsfrank.synth.events import render
from rsfrank.synth.wavelets import ricker

OVERSAMPLING = 16
MARGIN = 80  # samples of layering beyond each end of the record, for folds and the fault to draw on
FAULT_THROW = 5.0  # samples

# Each family of crossing events has dips along axes 2 and 3, in samples per trace, and a spacing
# in samples. At 4 ms the steepest is not aliased below 75 Hz.
CROSSING_DIPS = ((1.3, 0.4, 29), (-1.1, 0.6, 37), (-1.6, -0.5, 47))
# Each diffractor lies at these fractions of axes 1, 2 and 3.
DIFFRACTORS = ((0.15, 0.62, 0.5), (0.3, 0.85, 0.4), (0.55, 0.66, 0.55), (0.7, 0.9, 0.6))
DIFFRACTION_DIP = 1.6  # samples per trace, far from the apex
# The peaks of those events over the rms of the layers, whose own peaks are about four times it.
CROSSING_STRENGTH, DIFFRACTION_STRENGTH = 1.0, 1.8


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


def unmigrated(
    shape: tuple[int, int, int], dt: float = 0.004, freq: float = 30.0, seed: int = 1
) -> np.ndarray:
    """The layers of `poststack`, crossed by weak dipping events and diffractions; peak 1.

    The first third of axis 2 stays simple. From there the conflicting dips fade in, so that one
    cube holds both a region of low rank and a region of high rank.
    """
    cube = poststack(shape, dt, freq, seed)
    level = np.sqrt(np.mean(cube**2))
    position = np.linspace(0, 1, shape[1])[:, None]
    fade = np.clip((position - 0.33) / 0.25, 0, 1)
    weak = CROSSING_STRENGTH * _crossing_events(shape, dt, freq)
    weak += DIFFRACTION_STRENGTH * _diffractions(shape, dt, freq)
    cube += level * fade * weak
    return cube / np.abs(cube).max()


def _crossing_events(shape: tuple[int, int, int], dt: float, freq: float) -> np.ndarray:
    """Families of parallel plane events with unit peaks."""
    x, time = np.ogrid[: shape[1], : shape[2]]
    cube = np.zeros(shape, np.float32)
    for y, line in enumerate(cube):
        for dip2, dip3, spacing in CROSSING_DIPS:
            from_nearest = (time - dip2 * x - dip3 * y) % spacing - spacing / 2
            line += ricker(from_nearest * dt, freq)
    return cube


def _diffractions(shape: tuple[int, int, int], dt: float, freq: float) -> np.ndarray:
    """Hyperboloids with a unit peak at the apex, which fade along their flanks."""
    lines, traces, samples = shape
    y, x = np.indices((lines, traces))
    arrivals, amplitudes = [], []
    for depth, along, across in DIFFRACTORS:
        apex = depth * samples
        distance = np.hypot(x - along * traces, y - across * lines)
        # The record is a window on deeper data, so the curvature is not that of its first samples.
        radius = 12 + 0.2 * apex
        path = np.hypot(radius, DIFFRACTION_DIP * distance)
        arrivals.append((apex + path - radius) * dt)
        amplitudes.append(radius / path)
    return render(arrivals, amplitudes, samples, dt, freq)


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

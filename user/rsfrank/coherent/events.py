"""Splits frequency slices into damped plane waves: slice(x) = sum of a exp(pole x).

Slices are (frequency, trace), and x counts typical trace steps from the middle of the tile. A
pole's imaginary part is 2 pi times the wavenumber, and its real part is the growth of amplitude.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.linalg import Embedding, Solver

STEEPEST = 0.3  # growth per trace; a wave that grows faster describes one trace, and no event
DAMPING = 1e-3  # keeps the amplitudes of two nearly equal waves finite
BINS = 2  # of the beam, per wavenumber that the tile resolves
SWEEPS = 2
TINY = np.float32(1e-20)


class Events(NamedTuple):
    wavenumbers: np.ndarray  # (frequency, event), in cycles per step
    parts: np.ndarray  # (frequency, event, trace), which add up to the fitted slice
    energies: np.ndarray  # (frequency, event)
    floor: np.ndarray  # (frequency,): the energy per trace that no event explains


class Beam(NamedTuple):
    """Stacks a slice along each wavenumber of a grid, which is in the order of an FFT."""

    wavenumbers: np.ndarray
    steering: np.ndarray  # (trace, wavenumber)

    @classmethod
    def of(cls, x: np.ndarray) -> Beam:
        # Traces off a grid tell a wave from its aliases, so these need places of their own.
        cycles = 1 if np.allclose(x - x[0], np.rint(x - x[0]), atol=0.02) else 3
        count = BINS * cycles * min(round(np.ptp(x)) + 1, 4 * len(x))
        wavenumbers = np.fft.fftfreq(count, 1 / cycles)
        return cls(wavenumbers, np.exp(-2j * np.pi * np.outer(x, wavenumbers)).astype("complex64"))

    def power(self, slices: np.ndarray) -> np.ndarray:
        return np.abs(slices @ self.steering) ** 2 / len(self.steering)


def split(slices: np.ndarray, x: np.ndarray, beam: Beam, rank: int, busy: np.ndarray) -> Events:
    """Finds the poles of the `busy` slices, and then fits the amplitudes by least squares."""
    rank = min(rank, len(x) // 3)
    poles = np.zeros((len(slices), rank), np.complex64)
    if busy.any():
        even = np.allclose(np.diff(x), 1, atol=0.02)
        poles[busy] = _esprit(slices[busy], rank) if even else _pursuit(slices[busy], x, beam, rank)
    waves = _waves(poles, x)
    gram = waves.conj() @ waves.swapaxes(1, 2) + DAMPING * np.eye(rank, dtype=np.float32)
    amplitudes = np.linalg.solve(gram, waves.conj() @ slices[..., None])
    parts = amplitudes * waves
    # Each event has used up two of the slice's complex numbers.
    floor = np.sum(np.abs(slices - parts.sum(axis=1)) ** 2, axis=1) / (len(x) - 2 * rank)
    return Events(poles.imag / (2 * np.pi), parts, np.abs(amplitudes[..., 0]) ** 2, floor)


def _esprit(slices: np.ndarray, rank: int) -> np.ndarray:
    """A step of one trace multiplies each wave by exp(pole).

    The Hankel matrix's leading singular vectors span the waves. So the matrix that takes them one
    row on has those factors as its eigenvalues (Roy and Kailath, 1989).
    """
    parts = Solver.of(Embedding.of(slices.shape[1:])).decompose(slices, rank)
    assert parts.vectors is not None
    vectors = np.where(parts.values[:, : parts.vectors.shape[1], None] > 0, parts.vectors, 0)
    step = vectors[..., :-1] @ vectors[..., 1:].conj().swapaxes(1, 2)
    # The vectors are orthonormal, so the normal equations differ from I by their last row alone.
    last = vectors[..., -1:]
    gap = np.maximum(1 - np.sum(np.abs(last) ** 2, axis=1, keepdims=True), 1e-6)
    step += last @ (last.conj().swapaxes(1, 2) @ step) / gap
    return np.log(np.linalg.eigvals(step) + TINY).astype(np.complex64)


def _pursuit(slices: np.ndarray, x: np.ndarray, beam: Beam, rank: int) -> np.ndarray:
    """Uneven traces make no Hankel matrix, so their waves are picked from the beam one by one.

    Each is then refined by Gauss-Newton steps, with the others taken out.
    """
    poles = np.zeros((len(slices), rank), np.complex64)
    parts, left = np.zeros((rank, *slices.shape), np.complex64), slices.copy()
    # Where a wave and its alias fit almost equally, the lower wavenumber is the safe choice.
    preference = (1 - 0.1 * np.abs(beam.wavenumbers)).astype(np.float32)
    for sweep in range(SWEEPS):
        for pole, part in zip(poles.T, parts, strict=True):
            left += part
            if sweep == 0:
                pole[:] = 2j * np.pi * beam.wavenumbers[(beam.power(left) * preference).argmax(1)]
            wave = _waves(pole, x)
            products, weights = wave.conj() * left, np.abs(wave) ** 2
            total, centre = products.sum(axis=1), weights @ x
            spread = np.maximum(weights @ x**2 - centre**2, 1e-3)
            change = (products @ x / np.where(np.abs(total) > TINY, total, 1) - centre) / spread
            pole += change / np.maximum(np.abs(change) * np.ptp(x) / 2, 1)
            wave = _waves(pole, x)
            part[:] = wave * np.sum(wave.conj() * left, axis=1, keepdims=True)
            left -= part
    return poles


def _waves(poles: np.ndarray, x: np.ndarray) -> np.ndarray:
    """exp(pole x) at unit length. NumPy's real functions are far quicker than its complex one."""
    steepest = STEEPEST * len(x) / (np.ptp(x) + 1)
    size = np.exp(np.clip(poles.real, -steepest, steepest)[..., None] * x)
    size /= np.sqrt(np.einsum("...x,...x", size, size))[..., None]
    phase, waves = poles.imag[..., None] * x, np.empty(size.shape, np.complex64)
    waves.real, waves.imag = size * np.cos(phase), size * np.sin(phase)
    return waves

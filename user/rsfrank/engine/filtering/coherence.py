"""How much of what a filter removed from a small window of traces was signal.

Signal is what neighbouring traces have in common, after a shift in time. Two measures are needed.
Events that a filter has dropped line up in the removed part itself. Statics and uneven amplitudes
leave ragged remains that do not, but then the input is too coherent to have held that much noise.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

LONGEST_SHIFT = 0.1  # between neighbouring traces, as a fraction of the window
CHANCE_DEVIATIONS = 3  # a correlation counts only by how far it exceeds this many of chance's
ALIKE = 0.8  # two traces of noise seldom reach this correlation at any shift, unless they ring
FEWEST_FREEDOMS = 10  # independent samples in a window; with fewer the noise rings, as hum does
FAR = 3  # traces
TINY = np.float32(1e-18)


class Coherence(NamedTuple):
    """One value for each window. The first two are fractions of the energy removed."""

    aligned: np.ndarray  # what lines up along one dip
    excess: np.ndarray  # what exceeds all the noise that the input can have held
    removed: np.ndarray  # that energy, in the band
    loss: np.ndarray  # the same over the input's energy, in and out of the band
    jitter: np.ndarray  # the correlation lost if a pair of traces takes the last pair's shift


def coherence(both: np.ndarray, band: slice) -> Coherence:
    """`both` is the input and the removed part, (2, window, trace, time), with peaks near 1.

    It is overwritten. `band` picks the bins of the FFT in time that are looked at.
    """
    samples = both.shape[-1]
    both -= both.mean(axis=-1, keepdims=True)
    both *= _taper(samples)
    spectra = np.fft.rfft(both, norm="ortho").astype(np.complex64, copy=False)
    whole_input = _dot(spectra[0], spectra[0]).sum(axis=-1)
    spectra[..., : band.start] = spectra[..., band.stop :] = 0
    energy = _dot(spectra, spectra) + TINY
    # A loud trace that is smeared over its neighbours is coherent too, but it was never in their
    # input. So only what came out of each trace's own input counts as taken from it.
    taken = np.clip(_dot(spectra[0], spectra[1]), 0, energy[1])

    spectra.view(np.float32)[:] *= energy[..., None] ** -0.5
    own = np.sqrt(taken / energy[1])
    suspect = spectra[1] * own[..., None]
    near, far = (_alignment(suspect, apart, samples) for apart in (1, FAR))
    # Noise that was mixed over a few traces is alike on neighbours only. An event goes on, though
    # curvature weakens the likeness.
    aligned = np.minimum(near, FAR * far)

    cross = spectra[0, :, 1:] * spectra[0, :, :-1].conj()
    by_shift = _by_shift(cross, samples, LONGEST_SHIFT)
    best, alike = by_shift.argmax(axis=-1), by_shift.max(axis=-1)
    at_last_shift = np.take_along_axis(by_shift[:, 1:], best[:, :-1, None], -1)[..., 0]
    jitter = np.mean(alike[:, 1:] - at_last_shift, axis=-1)

    # Two traces with the correlation c have at most 1 - c of their energy in noise.
    beyond = np.clip(1 - (1 - alike) / (_of_pairs(taken / energy[0]) + TINY), 0, 1)
    cross = spectra[1, :, 1:] * spectra[1, :, :-1].conj()
    counts = alike > ALIKE
    counts &= counts.sum(axis=-1, keepdims=True) > 2  # One or two pairs may be luck.
    counts &= _dot(cross, cross) / 2 < 1 / FEWEST_FREEDOMS
    excess = np.sum(_of_pairs(taken) * counts * beyond, -1) / _of_pairs(energy[1]).sum(axis=-1)

    loss = taken.sum(axis=-1) / (whole_input + TINY)
    return Coherence(aligned, excess, energy[1].sum(axis=-1), loss, jitter)


def _alignment(spectra: np.ndarray, apart: int, samples: int) -> np.ndarray:
    """The mean correlation of traces so far apart, at their best common shift, less chance's."""
    cross = spectra[:, apart:] * spectra[:, :-apart].conj()
    variances = _dot(cross, cross) / 2  # of each correlation if the traces are unrelated (Bartlett)
    stack = _by_shift(cross.sum(axis=1), samples, apart * LONGEST_SHIFT).max(axis=-1)
    doubt = CHANCE_DEVIATIONS * np.sqrt(variances.sum(axis=-1))
    return np.maximum(stack - doubt, 0) / np.maximum(np.sum(variances > 0, axis=-1), 1)


def _by_shift(cross: np.ndarray, samples: int, longest: float) -> np.ndarray:
    """Correlations from the cross-spectra of traces of unit energy."""
    reach = round(longest * samples)
    return np.fft.irfft(cross, samples)[..., np.arange(-reach, reach + 1)] * (samples / 2)


@lru_cache(maxsize=4)
def _taper(samples: int) -> np.ndarray:
    """Flat, but for half a Hann bell over an eighth at each end."""
    from_end = np.minimum(np.arange(samples), np.arange(samples)[::-1]) + 0.5
    return (np.sin(np.pi / 2 * np.minimum(8 * from_end / samples, 1)) ** 2).astype(np.float32)


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The real part of the inner product along the last axis."""
    return np.einsum("...i,...i", a.view(np.float32), b.view(np.float32))


def _of_pairs(values: np.ndarray) -> np.ndarray:
    """The geometric mean over each pair of neighbouring traces."""
    roots = np.sqrt(values)
    return roots[..., 1:] * roots[..., :-1]

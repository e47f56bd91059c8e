"""Minimum weighted norm interpolation (MWNI): plane waves fitted under a prior spectrum.

With A the waves at the recorded traces d, P their expected power and e the noise's variance, the
waves' amplitudes are P A' (A P A' + e I)^-1 d. Liu and Sacchi (2004), Geophysics 69, 1560-1568.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rsfrank.fill.prior import TINY, Dips, Prior, gentle_dips, periodogram, split, unit_mean
from rsfrank.fill.sampling import Sampling
from rsfrank.fill.waves import Waves

# These were fitted with those of `prior`.
FIRST_STEPS, FINAL_STEPS = 7, 20  # of conjugate gradients
TOLERANCE = 1e-5  # the fall in the squared gradient at which they stop sooner
OWN_FREQUENCY = 2  # the weight of a slice's own spectrum against that handed up from below
NEIGHBOUR_FREQUENCIES = 0.5
CAUTION = 1.0, 1.7  # the factor on the noise in each pass; more in the first would lose weak dips
GENTLE_DIPS = 0.01  # their share in the second pass's prior


class Slices(NamedTuple):
    """Some time windows of some tiles, which are fitted together, one frequency at a time."""

    waves: Waves
    sampling: Sampling
    windows: int  # in each tile
    frequencies: np.ndarray

    def recursive(self, recorded: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """The filled slices of each frequency from zero up, each giving the next its prior.

        A dip's wavenumber grows in proportion to frequency, so dips that were found before they
        alias pick the true wavenumber from among its aliases.
        """
        waves, sampling = self.waves, self.sampling
        dips = Dips(waves, len(sampling.density))
        noise = np.full(len(sampling.density), 0.1, np.float32)
        for frequency, traces in enumerate(recorded):
            below = dips.expected()
            prior, weights = Prior(below, noise), None
            for _ in range(2):
                spectra, weights = fit(sampling, traces, prior, FIRST_STEPS, weights)
                filled = sampling.restored(spectra, traces)
                own = split(
                    waves, periodogram(waves, filled, self.windows), sampling.density, CAUTION[0]
                )
                level = own.signal.mean(axis=1)
                mixed = (below + OWN_FREQUENCY * unit_mean(own.signal)) / (1 + OWN_FREQUENCY)
                prior = Prior(mixed, own.noise / level)
            yield filled
            noise = prior.noise
            dips.hand_up(prior.signal, self._ratio(frequency + 1, frequency))

    def refit(
        self, recorded: Iterable[np.ndarray], filled: Iterable[np.ndarray]
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each frequency's waves and recorded traces, under the spectra of an earlier fill."""
        waves, gentle = self.waves, gentle_dips(self.waves)
        powers = (periodogram(waves, each, self.windows) for each in filled)
        lower, own = None, next(powers)
        for frequency, traces in enumerate(recorded):
            higher, power = next(powers, None), own.copy()
            for other, at in ((lower, frequency - 1), (higher, frequency + 1)):
                if other is not None:
                    ratio = self._ratio(frequency, at)
                    power += NEIGHBOUR_FREQUENCIES * waves.stretched(other, ratio)
            signal, noise = split(waves, power, self.sampling.density, CAUTION[1])
            prior = Prior(signal + GENTLE_DIPS * gentle, noise)
            yield fit(self.sampling, traces, prior, FINAL_STEPS)[0], traces
            if higher is not None:
                lower, own = own, higher

    def _ratio(self, above: int, below: int) -> float:
        """Of two bins' frequencies. The lowest bins hold a mixture, and count as one."""
        frequencies = self.frequencies.take([max(above, 2), max(below, 2)], mode="clip")
        return float(frequencies[0] / frequencies[1]) if frequencies[1] else 1.0


def fit(
    sampling: Sampling,
    traces: np.ndarray,
    prior: Prior,
    steps: int,
    start: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The waves' amplitudes, and the weights (A P A' + e I)^-1 d from which a refit may start.

    These are conjugate gradients on the normal equations, whose misfit falls at every step, but
    with the vectors kept at the traces, which are far fewer than the waves. Complex arrays are
    viewed as pairs of reals, which NumPy scales faster.
    """
    power, noise = prior.signal.astype(np.complex64), np.repeat(prior.noise, 2)

    def amplitudes(weights: np.ndarray) -> np.ndarray:
        spectra = sampling.adjoint(weights.view(np.complex64))
        spectra *= power
        return spectra

    def covariance(weights: np.ndarray) -> np.ndarray:
        return sampling.sample(amplitudes(weights)).view(np.float32)

    misfit = traces.view(np.float32).copy()
    weights = np.zeros_like(misfit)
    if start is not None:
        weights += start
        misfit -= covariance(weights) + noise * weights
    direction, image = misfit.copy(), covariance(misfit)
    gradient = _dots(misfit, image)
    enough = TOLERANCE * _dots(traces.view(np.float32), traces.view(np.float32))
    for remaining in range(steps, 0, -1):
        change = image + noise * direction
        length = _ratio(gradient, _dots(image, change))
        weights += length * direction
        if remaining == 1 or (gradient <= enough).all():
            break
        change *= length
        misfit -= change
        blurred = covariance(misfit)
        previous, gradient = gradient, _dots(misfit, blurred)
        turn = _ratio(gradient, previous)
        direction *= turn
        direction += misfit
        image *= turn
        image += blurred
    return amplitudes(weights), weights


def _dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The real part of each slice's inner product, once for each of its pair of columns."""
    sums = np.einsum("ij,ij->j", a, b)
    return np.repeat(sums[::2] + sums[1::2], 2)


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    """Zero for a slice that is empty or has converged to rounding."""
    return np.divide(above, below, out=np.zeros_like(above), where=(below > TINY) & (above > 0))

"""Minimum weighted norm interpolation (MWNI): plane waves fitted under a prior spectrum.

With A the waves at the recorded traces d, P their expected power and e the noise's variance, the
waves' amplitudes are P A' (A P A' + e I)^-1 d. Liu and Sacchi (2004), Geophysics 69, 1560-1568.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rsfrank.fill.prior import (
    TINY,
    Dips,
    Prior,
    gentle_dips,
    is_white,
    power_of,
    split,
    unit_mean,
    with_neighbours,
)
from rsfrank.fill.sampling import OnNodes, Sampling
from rsfrank.fill.waves import Waves

# These were fitted with those of `prior`.
FIRST_STEPS = (7, 7), (7, 7), (7, 7), (5, 5)  # in the first pass's fits, for one to four axes
OFF_GRID_STEPS = (*FIRST_STEPS[:3], (4,))  # On four axes a second fit is dear and gains nothing.
LEAST_STEPS, FINAL_STEPS = 5, 20
# The final fit stops sooner if its squared gradient falls to the larger of the first of these, and
# the second times the noise's variance squared. Further steps would mostly fit the noise.
TOLERANCE, NOISE_TOLERANCE = 1e-5, (0, 0, 2, 2)
FEWEST_TRACES = 300  # in a tile that can tell a frequency of noise alone from one with weak signal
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
        fits = FIRST_STEPS if isinstance(sampling, OnNodes) else OFF_GRID_STEPS
        for frequency, traces in enumerate(recorded):
            below, ratio = dips.expected(), self._ratio(frequency + 1, frequency)
            if self._can_skip():
                filled = sampling.restored(None, traces)
                if is_white(waves, power_of(waves, filled)):  # Nothing can be predicted.
                    yield filled
                    dips.hand_up(below, ratio)
                    continue
            prior, weights = Prior(below, noise), None
            for steps in fits[len(waves.shape) - 1]:
                spectra, weights = fit(sampling, traces, prior, steps, start=weights)
                filled = sampling.restored(spectra, traces)
                power = with_neighbours(power_of(waves, filled), self.windows)
                own = split(waves, power, sampling.density, CAUTION[0])
                level = own.signal.mean(axis=1)
                mixed = (below + OWN_FREQUENCY * unit_mean(own.signal)) / (1 + OWN_FREQUENCY)
                prior = Prior(mixed, own.noise / level)
            yield filled
            noise = prior.noise
            dips.hand_up(prior.signal, ratio)

    def refit(
        self, recorded: Iterable[np.ndarray], filled: Iterable[np.ndarray]
    ) -> Iterator[tuple[np.ndarray | None, np.ndarray]]:
        """Each frequency's waves and recorded traces, under the spectra of an earlier fill.

        A frequency that holds only noise has no waves.
        """
        waves, gentle = self.waves, gentle_dips(self.waves)
        powers = (power_of(waves, each) for each in filled)
        lower, own = None, next(powers)
        for frequency, traces in enumerate(recorded):
            higher, spectra = next(powers, None), None
            if not (self._can_skip() and is_white(waves, own)):
                power = own.copy()
                for other, at in ((lower, frequency - 1), (higher, frequency + 1)):
                    if other is not None:
                        ratio = self._ratio(frequency, at)
                        power += NEIGHBOUR_FREQUENCIES * waves.stretched(other, ratio)
                power = with_neighbours(power, self.windows)
                signal, noise = split(waves, power, self.sampling.density, CAUTION[1])
                prior = Prior(signal + GENTLE_DIPS * gentle, noise)
                tolerance = np.maximum(TOLERANCE, NOISE_TOLERANCE[len(waves.shape) - 1] * noise**2)
                spectra, _ = fit(self.sampling, traces, prior, FINAL_STEPS, tolerance)
            yield spectra, traces
            if higher is not None:
                lower, own = own, higher

    def _can_skip(self) -> bool:
        return bool(self.waves.nodes * min(self.sampling.density.mean(), 1) >= FEWEST_TRACES)

    def _ratio(self, above: int, below: int) -> float:
        """Of two bins' frequencies. The lowest bins hold a mixture, and count as one."""
        frequencies = self.frequencies.take([max(above, 2), max(below, 2)], mode="clip")
        return float(frequencies[0] / frequencies[1]) if frequencies[1] else 1.0


def fit(
    sampling: Sampling,
    traces: np.ndarray,
    prior: Prior,
    steps: int,
    tolerance: np.ndarray | float = TOLERANCE,
    start: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The waves' amplitudes, and the weights (A P A' + e I)^-1 d from which a refit may start.

    These are conjugate gradients on the normal equations, whose misfit falls at every step, but
    with the vectors kept at the traces, which are far fewer than the waves. Complex arrays are
    viewed as pairs of reals, which NumPy scales faster.
    """
    power, slices = prior.signal.astype(np.complex64), len(prior.noise)
    # NumPy is slow on short rows, so several traces share one.
    fold = max(n for n in range(1, 33) if len(traces) % n == 0)

    def by_column(values: np.ndarray) -> np.ndarray:
        return np.repeat(values, 2)[None].repeat(fold, 0).ravel()

    def dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """The real part of each slice's inner product."""
        return np.asarray(np.einsum("ij,ij->j", a, b).reshape(fold, slices, 2).sum(axis=(0, 2)))

    def amplitudes(weights: np.ndarray) -> np.ndarray:
        spectra = sampling.adjoint(weights.view(np.complex64).reshape(traces.shape))
        spectra *= power
        return spectra

    def covariance(weights: np.ndarray) -> np.ndarray:
        return sampling.sample(amplitudes(weights)).view(np.float32).reshape(weights.shape)

    noise = by_column(prior.noise)
    misfit = traces.view(np.float32).reshape(-1, len(noise)).copy()
    enough = tolerance * dots(misfit, misfit) + TINY
    weights = np.zeros_like(misfit)
    if start is not None:
        weights += start
        misfit -= covariance(weights) + noise * weights
    direction, image = misfit.copy(), covariance(misfit)
    gradient = dots(misfit, image)
    for step in range(1, steps + 1):
        change = image + noise * direction
        length = by_column(_ratio(gradient, dots(image, change)))
        weights += length * direction
        if step == steps or (step >= LEAST_STEPS and np.mean(gradient / enough) <= 1):
            break
        change *= length
        misfit -= change
        blurred = covariance(misfit)
        previous, gradient = gradient, dots(misfit, blurred)
        turn = by_column(_ratio(gradient, previous))
        direction *= turn
        direction += misfit
        image *= turn
        image += blurred
    return amplitudes(weights), weights


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    """Zero for a slice that is empty or has converged to rounding."""
    return np.divide(above, below, out=np.zeros_like(above), where=(below > TINY) & (above > 0))

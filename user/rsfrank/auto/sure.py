"""The best blend of several estimates, by place and frequency, found without the clean data.

For an estimate f of x = signal + noise, |f - x|^2 + 2 cov(f, noise) differs from the true squared
error only by a constant. That is Stein's unbiased risk estimate, SURE (Stein, 1981). The covariance
is measured by adding a little more noise, the probe, and seeing how much of it comes through
(Ramani, Blu and Unser, 2008).
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from rsfrank.auto.cells import in_band
from rsfrank.local.short_time import ShortTime
from rsfrank.local.smoothing import coarsened, interpolated

PROBE = 0.08  # of the noise's amplitude: small enough to be linear, and well above rounding
LARGEST_SUM = 1.15  # Shrinkage loses no more amplitude than this, so more would amplify noise.

Pair = Sequence[np.ndarray]
"""Traces computed from the data, and the same computed from the data plus the probe."""


class Sure:
    def __init__(
        self,
        data: np.ndarray,
        probe: np.ndarray,
        importance: np.ndarray,
        stft: ShortTime,
        steps: Sequence[int],
    ) -> None:
        """`probe` is other noise of the data's kind, and `importance` the inverse of its variance
        in each cell. The weights are found at nodes `steps` cells apart, and interpolated."""
        self.inputs: Pair = (data, data + np.float32(PROBE) * probe)
        self._importance, self._stft, self._steps = importance, stft, steps

    def blend(self, estimates: list[Pair], again: bool = False) -> tuple[Pair, np.ndarray]:
        """The blend of least risk, with no weight negative, and each estimate's mean weight.

        With `again`, the probed estimates are blended too, so that the result can join a blend.
        """
        stft, count, plain, changes = self._stft, len(estimates), [], []
        while estimates:  # The list is emptied, to free its memory.
            estimate, probed = estimates.pop(0)
            plain.append(stft(estimate))
            changes.append(probed - estimate)
        del estimate, probed
        gram = {
            (i, j): self._products(plain[i], plain[j])
            for i, j in itertools.combinations_with_replacement(range(count), 2)
        }
        data = stft(self.inputs[0])
        target = np.stack([self._products(each, data) for each in plain], axis=-1)
        del data
        probe = stft(self.inputs[1] - self.inputs[0])
        for i, change in enumerate(changes):
            target[..., i] -= self._products(stft(change), probe) / PROBE**2
            target[..., i] -= np.sqrt(gram[i, i] / 2)  # One standard error: chance earns nothing.
        del probe
        rows = [[gram[min(i, j), max(i, j)] for j in range(count)] for i in range(count)]
        weights = least_risk(np.moveaxis(np.array(rows), (0, 1), (-2, -1)), target)

        totals = np.zeros((1 + again, *plain[0].shape), np.complex64)
        for i, change in enumerate(changes):
            weight = interpolated(weights[..., i], totals.shape[1:])
            totals[0] += weight * plain.pop(0)
            if again:
                totals[1] += weight * stft(change)
        totals[1:] += totals[0]
        energy = np.trace(np.array(rows))[..., None] + 1e-30
        means = (weights * energy).reshape(-1, count).sum(axis=0) / energy.sum()
        return [stft.inverse(total) for total in totals], means

    def _products(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        real = a.real * b.real
        real += a.imag * b.imag
        real *= self._importance
        return coarsened(real, self._steps).astype(float)


def least_risk(gram: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The w >= 0 that minimises w G w - 2 w t, for a stack of small problems.

    Every subset of the estimates is tried. A penalty of one cell's noise on differences between
    the weights keeps them steady where the estimates are alike.
    """
    count = target.shape[-1]
    gram = gram + np.eye(count) * (1 + 1e-6 * gram + 1e-9) - 1 / count
    best, gained = np.zeros_like(target), np.zeros(target.shape[:-1])
    for size in range(1, count + 1):
        for used in map(list, itertools.combinations(range(count), size)):
            weights = np.zeros_like(target)
            system = gram[..., used, :][..., used]
            weights[..., used] = np.linalg.solve(system, target[..., used, None])[..., 0]
            gain = in_band(weights, target)[..., 0]
            better = (weights >= 0).all(axis=-1) & (gain > gained)
            best[better], gained[better] = weights[better], gain[better]
    return best / np.maximum(best.sum(axis=-1, keepdims=True) / LARGEST_SUM, 1)

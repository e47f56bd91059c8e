"""The best blend of several estimates, found without the clean data.

For an estimate f of x = signal + noise, |f - x|^2 + 2 cov(f, noise) differs from the true squared
error only by a constant (Stein, 1981). The covariance is measured by adding a little more noise and
seeing how much of it comes through (Ramani, Blu and Unser, 2008).
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from rsfrank.methods.outliers import clipping

NUDGE = 0.08  # the added noise, as a share of the data's own

Pair = Sequence[np.ndarray]
"""Something computed from the data, and the same computed from the nudged data."""


class Risk:
    def __init__(self, data: np.ndarray, probe: np.ndarray, recorded: np.ndarray | None) -> None:
        """`recorded` is 0 at samples that were filled in, and so have no noise."""
        self.recorded = recorded
        self.probe = probe if recorded is None else probe * recorded
        self.inputs: Pair = (data, data + NUDGE * self.probe)

    def blend(self, estimates: Sequence[Pair]) -> tuple[Pair, np.ndarray]:
        """The sum of the estimates with the weights, none negative, of least risk."""
        data, count = self.inputs[0], len(estimates)
        gram, target = np.zeros((count, count)), np.zeros(count)
        trust = self._trust(estimates[0][0])
        step = max(2**15 * len(data) // data.size, 1)
        for first in range(0, len(data), step):
            rows = slice(first, first + step)
            plain, nudged = (
                np.stack([pair[i][rows].ravel() for pair in estimates], dtype=float) for i in (0, 1)
            )
            weight = np.broadcast_to(trust, data.shape)[rows].ravel()
            gram += (plain * weight) @ plain.T
            target += plain @ (weight * data[rows].ravel())
            target -= (nudged - plain) @ (weight * self.probe[rows].ravel()) / NUDGE

        weights = _non_negative_minimum(gram, target)
        blended = [np.zeros_like(data), np.zeros_like(data)]
        for weight, pair in zip(weights.tolist(), estimates, strict=True):
            for total, estimate in zip(blended, pair, strict=True):
                total += weight * estimate
        return blended, weights

    def _trust(self, estimate: np.ndarray) -> np.ndarray:
        """A weight per trace, so that a few wild traces cannot decide for the whole patch."""
        misfit = np.mean((self.inputs[0] - estimate) ** 2, axis=0, dtype=float)
        trust = clipping(misfit, 4 * np.quantile(misfit, 0.75)) ** 2
        return trust if self.recorded is None else trust * self.recorded


def _non_negative_minimum(gram: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Minimises w G w - 2 w t. With five weights at most, every choice of zeros can be tried."""
    best, gain = np.zeros(len(target)), 0.0
    for choice in itertools.product((False, True), repeat=len(target)):
        free = np.flatnonzero(choice)
        weights = np.zeros(len(target))
        weights[free] = np.linalg.lstsq(gram[np.ix_(free, free)], target[free], rcond=1e-12)[0]
        if weights.min() >= 0 and weights @ target > gain:
            best, gain = weights, float(weights @ target)
    return best

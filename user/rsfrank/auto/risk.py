"""The best blend of several estimates, found without the clean data.

For an estimate f of x = signal + noise, |f - x|^2 + 2 cov(f, noise) differs from the true squared
error only by a constant (Stein, 1981). The covariance is measured by adding a little more noise and
seeing how much of it comes through (Ramani, Blu and Unser, 2008).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

NUDGE = 0.08  # the added noise, as a share of the data's own; fitted on the white-noise suite
LARGEST_SUM = 1.15  # Shrinkage loses no more amplitude than this, so more would amplify noise.
CHUNK = 2**15  # Sums are taken in double precision, over this many samples at a time.

Pair = Sequence[np.ndarray]
"""Something computed from the data, and the same computed from the nudged data."""


class Risk:
    def __init__(self, data: np.ndarray, probe: np.ndarray, importance: np.ndarray) -> None:
        """`probe` is other noise of the data's kind, and `importance` weighs each sample."""
        self.probe, self.importance = probe.ravel(), importance.ravel()
        self.inputs: Pair = (data, data + NUDGE * probe)

    def blend(self, estimates: Sequence[Pair]) -> tuple[Pair, np.ndarray]:
        """The sum of the estimates with the weights, none negative, of least risk."""
        from scipy.optimize import nnls  # SciPy is slow to load.

        data, count = self.inputs[0].ravel(), len(estimates)
        gram, (target, variance) = np.zeros((count, count)), np.zeros((2, count))
        for first in range(0, data.size, CHUNK):
            at = slice(first, first + CHUNK)
            plain, nudged = (
                np.stack([pair[i].ravel()[at] for pair in estimates], dtype=float) for i in (0, 1)
            )
            weighted = plain * self.importance[at]
            gram += weighted @ plain.T
            target += weighted @ data[at]
            target -= (nudged - plain) @ (self.importance[at] * self.probe[at]) / NUDGE
            variance += weighted**2 @ self.probe[at] ** 2
        target -= np.sqrt(variance)  # One standard error, so that chance earns no weight.

        # w G w - 2 w t is |R w - b|^2 plus a constant, where G = R'R and R'b = t.
        root = np.linalg.cholesky(gram + (1e-11 * gram.max() + 1e-100) * np.eye(count)).T
        weights = nnls(root, np.linalg.solve(root.T, target), maxiter=100)[0].astype(np.float32)
        weights /= max(weights.sum() / LARGEST_SUM, 1)
        blended = [np.zeros_like(each) for each in self.inputs]
        for weight, pair in zip(weights, estimates, strict=True):
            for total, estimate in zip(blended, pair, strict=True):
                total += weight * estimate
        return blended, weights

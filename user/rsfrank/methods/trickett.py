"""Trickett's automatic rank: a hard threshold above the noise that each matrix shows.

Trickett (2015), Preserving signal: automatic rank determination for noise suppression. Below, a is
the matrix's short side, b its long side and beta = a / b.
"""

from __future__ import annotations

import numpy as np

from rsfrank.linalg import Decomposition, Solver
from rsfrank.methods.base import Filtered, Method
from rsfrank.params import Param

DEFAULT_CAP = 0.75
CAP = Param(
    "cap",
    "float",
    DEFAULT_CAP,
    "rule=trickett keeps every singular value above this share of the largest; 0 for no cap",
    minimum=0,
    maximum=1,
)
FIRST_COUNT = 16  # the paper's L; it doubles for slices whose rank reaches it
NOISE_ITERATIONS = 5


class Trickett(Method):
    """Keeps the singular values above min(s*, c s_1), where (equations 3 and 4)

    s* = sqrt(2 (beta + 1) + 8 beta / (beta + 1 + sqrt(beta^2 + 14 beta + 1))) sigma sqrt(b).
    """

    def __init__(self, cap: float = DEFAULT_CAP) -> None:
        CAP.check(cap)
        self.cap = cap

    def __call__(self, slices: np.ndarray, solver: Solver) -> Filtered:
        return self._filter(slices, solver, FIRST_COUNT)

    def _filter(self, slices: np.ndarray, solver: Solver, count: int) -> Filtered:
        side = solver.embedding.short_side
        parts = solver.decompose(slices, min(count, side))
        kept = parts.values > self.threshold(parts)[..., None]
        filtered = parts.rebuild(kept)

        too_few = kept[..., -1]
        if count < side and too_few.any():
            again = self._filter(slices[too_few], solver, 2 * count)
            filtered[too_few] = again.slices
            wider = np.zeros((*too_few.shape, again.weights.shape[-1]), bool)
            wider[..., :count] = kept
            wider[too_few] = again.weights
            kept = wider
        return Filtered(filtered, kept)

    def threshold(self, parts: Decomposition) -> np.ndarray:
        b = parts.embedding.long_side
        beta = parts.embedding.short_side / b
        factor = np.sqrt(2 * (beta + 1) + 8 * beta / (beta + 1 + np.sqrt(beta**2 + 14 * beta + 1)))
        optimal = factor * noise_level(parts) * np.sqrt(b)
        return np.minimum(optimal, self.cap * parts.values[..., 0]) if self.cap else optimal


def noise_level(parts: Decomposition) -> np.ndarray:
    """The noise's standard deviation, from the L leading singular values and the energy.

    From sigma = 0.7 s_{3L/4} / sqrt(b), repeat

        y_i = s_i / (sigma sqrt(b)),  w_i = eta(y_i) / y_i,  E = |A|^2 + sum (w_i - 2) w_i s_i^2,
        sigma = a sqrt(E / (ab - 1)) / (a - sum w_i),

    where eta is the operator-norm shrinker of Gavish and Donoho.
    """
    a, b = parts.embedding.short_side, parts.embedding.long_side
    beta = a / b
    values = parts.values
    count = values.shape[-1]
    squares = values**2
    # E is summed as (1 - w_i)^2 s_i^2 plus the energy beyond L. On clean data that remainder is a
    # difference of near-equal numbers, which the last value bounds.
    beyond = np.clip(parts.energy - squares.sum(axis=-1), 0, (a - count) * squares[..., -1])

    sigma = 0.7 * values[..., max(3 * count // 4 - 1, 0)] / np.sqrt(b)
    for _ in range(NOISE_ITERATIONS):
        # In terms of r = 1 / y^2, so that sigma = 0 needs no special case.
        noise = (sigma**2 * b)[..., None]
        above = squares > (1 + np.sqrt(beta)) ** 2 * noise
        r = np.divide(noise, squares, out=np.zeros_like(squares), where=above)
        middle = 1 - (beta + 1) * r
        w = above * np.sqrt((middle + np.sqrt(np.maximum(middle**2 - 4 * beta * r**2, 0))) / 2)
        energy = beyond + np.sum((1 - w) ** 2 * squares, axis=-1)
        sigma = a * np.sqrt(energy / max(a * b - 1, 1)) / np.maximum(a - w.sum(axis=-1), 1e-9)
    return sigma

"""Optimally damped rank reduction."""

from __future__ import annotations

import numpy as np

from rsfrank.linalg import Decomposition, Embedding, Solver
from rsfrank.methods.drr import Drr

# Up to this size, Lanczos goes on until what it has not found hardly affects the mean. That costs
# up to the cube of the short side, so beyond it a fixed number of discarded values are found.
EXACT_SIDE = 300
LEADING_DISCARDED = 128
JOIN = 32  # the last values found, whose spacing gives their density


class Odrr(Drr):
    """s_i becomes -2 D(s_i) / D'(s_i) times (1 - (s_{N+1} / s_i)^K) for i <= N, where

        D(z) = (mean over j > N of z / (z^2 - s_j^2))^2.

    The first factor estimates, from the discarded spectrum, the value that makes the error least.
    Bai et al. (2020), equations 12 to 14 and 22, as their program computes them: the mean runs
    over the discarded values, and the damping uses the unweighted s_i.
    """

    def discarded_values(self, embedding: Embedding) -> int:
        everything = max(embedding.short_side - self.rank, 1)
        if embedding.short_side <= EXACT_SIDE:
            return everything
        return min(everything, LEADING_DISCARDED)

    def decompose(self, slices: np.ndarray, solver: Solver) -> Decomposition:
        extra = self.discarded_values(solver.embedding)
        rough = solver.embedding.short_side <= EXACT_SIDE
        return solver.decompose(slices, self.rank, extra, rough=rough)

    def weights(self, parts: Decomposition) -> np.ndarray:
        squares, counts = _discarded_squares(parts, self.rank)
        optimal = np.empty((*parts.energy.shape, self.rank))
        for i in range(self.rank):
            # With r = (s_j / s_i)^2, -2 D / (s_i D') = sum 1/(1 - r) / sum (1 + r)/(1 - r)^2,
            # and (1 + r)/(1 - r)^2 = 2/(1 - r)^2 - 1/(1 - r).
            square = parts.values[..., i, None] ** 2
            inverse = square / (square - squares)
            first = np.einsum("...j,...j", inverse, counts)
            second = np.einsum("...j,...j", inverse * inverse, counts)
            optimal[..., i] = first / (2 * second - first)
        damping = super().weights(parts)
        return np.where(damping > 0, optimal * damping, 0.0)


def _discarded_squares(parts: Decomposition, rank: int) -> tuple[np.ndarray, np.ndarray]:
    """The squared discarded values, and how many singular values each stands for."""
    if parts.values.shape[-1] < parts.embedding.short_side:
        return _with_smooth_tail(parts, rank)
    return _with_noise_tail(parts, rank)


def _with_noise_tail(parts: Decomposition, rank: int) -> tuple[np.ndarray, np.ndarray]:
    """For a rough spectrum, whose zeros stand for values that share the remaining energy.

    They are taken to spread as those of a noise matrix do. Two nodes of Gauss's rule for that law
    (Marchenko and Pastur's) have its first three moments.
    """
    squares = parts.values**2
    found = np.count_nonzero(squares, axis=-1)[..., None]
    unknown = parts.embedding.short_side - found
    rest = parts.energy[..., None] - squares.sum(axis=-1, keepdims=True)
    mean = rest / np.maximum(unknown, 1)
    variance = np.minimum(unknown / np.maximum(parts.embedding.long_side - found, 1), 1)
    offsets = variance / 2 + np.array([-1, 1]) * np.sqrt(variance**2 / 4 + variance)
    counts = unknown * variance / np.maximum(variance + offsets**2, 1e-30)
    discarded = squares[..., rank:]
    # On clean data the remaining energy is rounding, which must not rise above a value found.
    nodes = np.clip(mean * (1 + offsets), 0, discarded[..., :1])
    # At full rank there is one discarded value, a zero that counts as any other.
    listed = (discarded > 0) | (unknown == 0)
    return (
        np.concatenate([discarded, nodes], axis=-1),
        np.concatenate([listed, counts], axis=-1),
    )


def _with_smooth_tail(parts: Decomposition, rank: int) -> tuple[np.ndarray, np.ndarray]:
    """For the exact leading values of a large matrix.

    Values that were not found lie below the last one that was. Their density is taken as the
    parabola that has the right count and energy, and that joins the density of the last found.
    """
    found = parts.values[..., rank:] ** 2
    unknown = parts.embedding.short_side - parts.values.shape[-1]

    # Singular values are measured here in units of the last found.
    ceiling = found[..., -1:]
    energy = (parts.energy - np.sum(parts.values**2, axis=-1))[..., None] / ceiling
    reach = np.nan_to_num(np.sqrt(found[..., -1 - JOIN, None] / ceiling), nan=2, posinf=2)
    reach = np.clip(reach, 1.001, 2)
    nodes = (np.arange(32) + 0.5) / 32
    powers = np.arange(3)
    basis = nodes ** powers[:, None] / len(nodes)
    rows = np.broadcast_arrays(basis.sum(axis=1), basis @ nodes**2, ((1 + reach) / 2) ** powers)
    sides = np.broadcast_arrays(
        unknown, np.clip(np.nan_to_num(energy), 0, unknown), JOIN / (reach - 1)
    )
    parabola = np.linalg.solve(np.stack(rows, axis=-2), np.stack(sides, axis=-2))[..., 0]
    return (
        np.concatenate([found, nodes**2 * ceiling], axis=-1),
        np.concatenate([np.ones_like(found), parabola @ basis], axis=-1),
    )

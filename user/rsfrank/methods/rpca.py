"""Robust principal component analysis: a low-rank signal plus sparse, erratic noise.

Cheng, Chen and Sacchi (2015), Application of robust principal component analysis (RPCA) to
suppress erratic noise in seismic records. The matrix has sides a <= b.
"""

from __future__ import annotations

import numpy as np

from rsfrank.errors import InputError
from rsfrank.linalg import Embedding, Solver
from rsfrank.methods.base import Filtered, Method
from rsfrank.methods.outliers import RAYLEIGH_MEDIAN, Trust, clipping, live_quantile, rejection
from rsfrank.params import Param

LAMBDA = Param(
    "lambda",
    "float",
    None,
    "weight on the sparse part; default 1/sqrt of the matrix's longer side",
    above=0,
)
MU = Param(
    "mu",
    "float",
    None,
    "threshold on singular values, in the data's units; default the largest of the random noise",
    above=0,
)
SIGMA = Param(
    "sigma", "float", None, "deviation of the random noise; default estimated per slice", above=0
)
REFIT = Param("refit", "bool", True, "give back the amplitude that the two thresholds take")

HIGHEST_RANK = 64
# Thresholds while the noise is estimated, as shares of its largest singular value. At first the
# "noise" is all the data, and in a small matrix no signal would stand above its full threshold.
NOISE_THRESHOLDS = (0.6, 0.6, 0.8, 1, 1, 1, 1, 1)
REFIT_ITERATIONS, REFIT_ITERATIONS_WITH_GAPS = 2, 12
MAX_ITERATIONS = 200
LEAST_CHANGE = 3e-4  # of L, relative to the data without S


class Rpca(Method):
    """Minimises |D - L - S|^2 / (2 mu) + lambda |S|_1 + |L|_* (equation 4), and returns L.

    By default lambda = 1 / sqrt(b), and mu = sigma (sqrt(a) + sqrt(b)), the largest singular value
    of Gaussian noise of deviation sigma, which is estimated in each slice. Both penalties shrink
    what they keep; `refit` then gives that amplitude back.
    """

    # An eigenimage matrix is only as large as its tile.
    tile_traces = (40, 50, 10, 8)
    fills_zero_traces = True

    def __init__(
        self,
        lambda_: float | None = None,
        mu: float | None = None,
        sigma: float | None = None,
        refit: bool = True,
    ) -> None:
        for param, value in ((LAMBDA, lambda_), (MU, mu), (SIGMA, sigma)):
            param.check(value)
        self.lambda_, self.mu, self.sigma, self.refit = lambda_, mu, sigma, refit

    def default_embed(self, axes: int) -> str:
        return "ee" if axes == 2 else "c" * axes

    def check(self, embedding: Embedding) -> None:
        if embedding.short_side < 2:
            raise InputError(
                "the tile makes a matrix of one column; it needs three traces or more, with embed=c"
            )

    def components(self, embedding: Embedding) -> int:
        return min(embedding.short_side, HIGHEST_RANK)

    def __call__(self, slices: np.ndarray, solver: Solver) -> Filtered:
        data = slices.reshape(-1, solver.embedding.copies.size)
        lambda_ = self.lambda_ or 1 / np.sqrt(solver.embedding.long_side)
        if self.mu or self.sigma:
            edge, low_rank = _noise_edge(solver.embedding, data), np.zeros_like(data)
            mu = np.full_like(edge, self.mu) if self.mu else edge * (self.sigma or 0)
        else:
            sigma, low_rank = estimate_noise(data, solver)
            mu = _noise_edge(solver.embedding, data) * sigma

        limit = (lambda_ * mu).astype(mu.dtype)
        low_rank, weights = minimise(data, low_rank, mu, limit, solver)
        trust = rejection if self.refit else clipping
        passes = REFIT_ITERATIONS if data.all() else REFIT_ITERATIONS_WITH_GAPS
        for _ in range(passes if self.refit else 0):
            low_rank, weights = _shrink(_tamed(data, low_rank, limit, trust), mu, solver, power=4)
        sparse = (data - _tamed(data, low_rank, limit, trust)) * (data != 0)
        return Filtered(
            low_rank.reshape(slices.shape),
            weights.reshape(*slices.shape[:2], -1),
            sparse.reshape(slices.shape),
        )


def minimise(
    data: np.ndarray, start: np.ndarray, mu: np.ndarray, limit: np.ndarray, solver: Solver
) -> tuple[np.ndarray, np.ndarray]:
    """L for flattened slices D, and its weights, by turns of two exact minimisations:

        S = soft(D - L, lambda mu), keeping the phase;   L = the singular values of D - S, less mu.

    That is a proximal gradient step on L, which Nesterov's momentum speeds up.
    `limit` is lambda mu.
    """
    # Dividing by mu keeps sums of squares from overflowing, whatever the amplitudes.
    unit = np.where(mu > 0, mu, 1)
    data, ahead, limit = data * (1 / unit), start * (1 / unit), limit / unit
    low_rank, age, one = ahead, np.zeros_like(mu), np.ones((1, 1), mu.dtype)
    result = np.empty_like(data)
    weights = np.zeros((len(data), min(solver.embedding.short_side, HIGHEST_RANK)))
    moving = np.arange(len(data))
    for _ in range(MAX_ITERATIONS):
        tamed = _tamed(data, ahead, limit, clipping)
        new, weights[moving] = _shrink(tamed, one, solver, power=1)
        result[moving] = new
        correction = new - ahead
        change = _real_dot(correction, correction)
        unsettled = change > LEAST_CHANGE**2 * _real_dot(tamed, tamed)
        if not unsettled.any():
            break
        step = new - low_rank
        # Momentum is reset in any slice where it points against the last step.
        age = np.where(_real_dot(correction, step)[:, None] < 0, 0, age + 1)
        low_rank, ahead = new, new + (age - 1).clip(0) / (age + 2) * step
        if not unsettled.all():
            state = (moving, data, limit, low_rank, ahead, age)
            moving, data, limit, low_rank, ahead, age = (each[unsettled] for each in state)
    return result * unit, weights


def estimate_noise(data: np.ndarray, solver: Solver) -> tuple[np.ndarray, np.ndarray]:
    """Each flattened slice's Gaussian noise level, and the rough L that was fitted to find it.

    The median residual ignores erratic samples but not signal, so signal is removed in turns. The
    level starts high and at most halves in a turn, so that signal is not mistaken for outliers.
    """
    a, b = solver.embedding.short_side, solver.embedding.long_side
    magnitude = np.abs(data)
    live = None if magnitude.all() else magnitude > 0
    sigma = 1.5 * live_quantile(magnitude, live)
    low_rank = np.zeros_like(data)
    for share in NOISE_THRESHOLDS:
        mu = share * _noise_edge(solver.embedding, data) * sigma
        limit, trust = (sigma, clipping) if share < 1 else (2 * sigma, rejection)
        tamed = _tamed(data, low_rank, limit, trust)
        low_rank, weights = _shrink(tamed, mu, solver, power=4)
        # The fit absorbs some of the noise, so the residual understates it.
        rank = np.minimum(weights.sum(axis=1, keepdims=True), a / 2)
        left = np.sqrt((1 - rank / a) * (1 - rank / b)).astype(sigma.dtype)
        typical = live_quantile(np.abs(data - low_rank), live) / RAYLEIGH_MEDIAN
        sigma = np.maximum(typical / left, sigma / 2)
    return sigma, low_rank


def _noise_edge(embedding: Embedding, data: np.ndarray) -> np.ndarray:
    """The largest singular value of unit noise on each slice's recorded traces."""
    recorded = np.count_nonzero(data, axis=1, keepdims=True) / data.shape[1]
    edge = (np.sqrt(embedding.short_side) + np.sqrt(embedding.long_side)) * np.sqrt(recorded)
    return edge.astype(data.real.dtype)


def _real_dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The real part of the inner product of each row of `a` with the same row of `b`."""
    return np.einsum("...i,...i", a.conj(), b).real


def _tamed(data: np.ndarray, low_rank: np.ndarray, limit: np.ndarray, trust: Trust) -> np.ndarray:
    """D - S, formed from L so that a huge outlier costs no precision. Zeros count as missing."""
    residual = data - low_rank
    return low_rank + residual * (trust(np.abs(residual), limit) * (data != 0))


def _shrink(
    data: np.ndarray, mu: np.ndarray, solver: Solver, power: int
) -> tuple[np.ndarray, np.ndarray]:
    """Takes each singular value s above mu to s (1 - (mu / s)^p), and the rest to 0.

    p = 1 is the nuclear norm's soft threshold. p = 4 hardly shrinks a strong value.
    """
    slices = data.reshape(-1, *solver.embedding.shape)
    parts = solver.decompose(slices, min(solver.embedding.short_side, HIGHEST_RANK), floor=mu[:, 0])
    weights = 1 - clipping(parts.values, mu) ** power
    return parts.rebuild(weights).reshape(data.shape), weights

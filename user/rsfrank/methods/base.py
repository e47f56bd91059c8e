"""What a method is: a function from frequency slices to filtered slices."""

from __future__ import annotations

from typing import ClassVar, NamedTuple

import numpy as np

from rsfrank.errors import InputError
from rsfrank.linalg import Decomposition, Embedding, Solver
from rsfrank.params import Param

RANK = Param(
    "rank", "int", 4, "singular values kept, which is the dips that a tile may hold", minimum=1
)


class Filtered(NamedTuple):
    slices: np.ndarray
    weights: np.ndarray  # the factor given to each leading singular value
    sparse: np.ndarray | None = None  # erratic noise, where the method separates it


class Method:
    """Filters slices of shape (frequency, tile, *space), all from one time window.

    The slices are scaled so that white noise of standard deviation sigma has an rms of sigma.
    """

    # Default tiles: seconds, and traces along each of one, two, three or four spatial axes.
    tile_seconds: ClassVar[float] = 0.4
    tile_traces: ClassVar[tuple[int, ...]] = (40, 15, 10, 8)

    fills_zero_traces: ClassVar[bool] = False  # whether it fills gaps without `reconstruct`

    def __call__(self, slices: np.ndarray, solver: Solver) -> Filtered:
        raise NotImplementedError

    def default_embed(self, axes: int) -> str:
        return "c" * axes

    def check(self, embedding: Embedding) -> None:
        """Refuses a matrix that the method cannot work on."""

    def components(self, embedding: Embedding) -> int:
        """About how many singular vectors are held per slice, for planning memory."""
        return min(embedding.short_side, 32)


class FixedRank(Method):
    """Keeps `rank` singular values and reweights them. A new rule only has to give `weights`."""

    def __init__(self, rank: int = RANK.default) -> None:
        RANK.check(rank)
        self.rank = int(rank)

    def weights(self, parts: Decomposition) -> np.ndarray:
        """The factors for `parts.values[..., :rank]`."""
        raise NotImplementedError

    def discarded_values(self, embedding: Embedding) -> int:
        """How many values after the kept ones `weights` looks at."""
        return 1

    def decompose(self, slices: np.ndarray, solver: Solver) -> Decomposition:
        return solver.decompose(slices, self.rank, self.discarded_values(solver.embedding))

    def __call__(self, slices: np.ndarray, solver: Solver) -> Filtered:
        parts = self.decompose(slices, solver)
        with np.errstate(divide="ignore", invalid="ignore"):
            weights = self.weights(parts)
        # A zero singular value has nothing to weight, so no rule need guard against 0/0.
        weights = np.where(parts.values[..., : self.rank] > 0, weights, 0.0)
        return Filtered(parts.rebuild(weights), weights)

    def check(self, embedding: Embedding) -> None:
        if self.rank > embedding.short_side:
            traces = " x ".join(map(str, embedding.shape[::-1]))
            raise InputError(
                f"rank={self.rank} is too large: a tile of {traces} traces makes a "
                f"{embedding.long_side} x {embedding.short_side} matrix; "
                f"use rank={embedding.short_side} or less, or more traces per tile"
            )

    def components(self, embedding: Embedding) -> int:
        return self.rank

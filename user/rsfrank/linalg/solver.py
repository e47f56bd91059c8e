"""The solver that methods call: any stack of slices in, singular values out, weights back in."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rsfrank.errors import require_choice
from rsfrank.linalg.backend import Backend, Factors, Request
from rsfrank.linalg.dense import Dense
from rsfrank.linalg.embedding import Embedding
from rsfrank.linalg.kernel import BUILDS, Kernel

SOLVERS = ("auto", "dense", "lanczos")

# Bounds the estimated error of the worst slice in a group; the true error is far smaller.
TOLERANCE = 2e-3

# Without the kernel, LAPACK beats NumPy's Lanczos on matrices up to this size.
SMALL_SIDE = 32

ParallelMap = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""Applies a function to each item, in order: the builtin `map`, or a thread pool's."""


def choose_backend(solver: str, embedding: Embedding) -> Backend:
    """The backend for `solver=`. RSFRANK_KERNEL names a build of the kernel, or `numpy`."""
    build = os.environ.get("RSFRANK_KERNEL") or (*BUILDS, "numpy")[0]
    require_choice("RSFRANK_KERNEL", build, (*BUILDS, "numpy"))
    if solver != "dense" and build != "numpy":
        return Kernel(build)
    if solver == "dense" or (solver == "auto" and embedding.short_side <= SMALL_SIDE):
        return Dense()
    from rsfrank.linalg.lanczos import NumpyLanczos  # it imports SciPy, which is slow to load

    return NumpyLanczos()


@dataclass(frozen=True)
class Decomposition:
    """The leading part of each slice's SVD. Leading axes are those of the stack of slices."""

    values: np.ndarray
    """Falling singular values, (..., count); 0 beyond the matrix's short side."""
    energy: np.ndarray
    """The sum of all squared singular values, found or not, (...)."""
    embedding: Embedding
    rebuild: Callable[[np.ndarray], np.ndarray]
    """Takes weights (..., rank) to the slices whose singular values are `weights * values`."""
    vectors: np.ndarray | None = None
    """The right singular vectors, (..., rank, short side). Unset where the value is 0."""


@dataclass(frozen=True)
class Solver:
    embedding: Embedding
    backend: Backend
    parallel_map: ParallelMap = map
    tolerance: float = TOLERANCE
    _starts: dict[tuple[int, ...], np.ndarray] | None = field(default=None, repr=False)

    @classmethod
    def of(cls, embedding: Embedding, solver: str = "auto") -> Solver:
        return cls(embedding, choose_backend(solver, embedding))

    def warm(self) -> Solver:
        """A solver for iterations, which starts from its last answer for a stack of that shape."""
        return self if self._starts is not None else replace(self, _starts={})

    def loosened(self, factor: float) -> Solver:
        """A solver for work whose errors are small against the noise, or later washed out."""
        return replace(self, tolerance=factor * self.tolerance)

    def decompose(
        self,
        slices: np.ndarray,
        rank: int,
        extra: int = 0,
        floor: np.ndarray | None = None,
        rough: bool = False,
    ) -> Decomposition:
        """Finds `rank` singular triplets of each slice, and `extra` further values.

        Values at or below a slice's `floor` come back as 0 and cost almost nothing. The weights
        must then fall to 0 at the floor without a jump.

        With `rough`, only the first extra value is exact. The others sample the rest of the
        spectrum, well enough for a mean over it, and end in zeros for those left to the energy.
        """
        side = self.embedding.short_side
        stack = slices.shape[: -len(self.embedding.shape)]
        flat, scale = self._in_working_precision(slices.reshape(-1, *self.embedding.shape))
        floors = starts = None
        if floor is not None:
            floors = np.empty(len(flat))
            floors.reshape(stack)[...] = floor
            if scale is not None:
                floors /= scale
        elif self._starts is not None:
            starts = self._starts.setdefault(stack, np.zeros((len(flat), side), np.complex64))
        request = Request(min(rank, side), min(rank + extra, side), self.tolerance)
        room = request.values
        if rough and floor is None and room > rank + 1:
            request = request._replace(values=rank + 1, rough=room - rank - 1)
        factors = Factors(
            np.zeros((len(flat), room)),
            np.zeros(len(flat)),
            np.empty((len(flat), request.vectors, side), flat.dtype),
        )

        def decompose_batch(batch: slice) -> None:
            own = request._replace(
                floor=None if floors is None else floors[batch],
                start=None if starts is None else starts[batch],
            )
            out = Factors(*(part[batch] for part in factors))
            self.backend.decompose(self.embedding, flat[batch], own, out)

        self._in_batches(decompose_batch, len(flat))
        has_vector = factors.values[:, : request.vectors] > 0

        def rebuild(weights: np.ndarray) -> np.ndarray:
            used = min(weights.shape[-1], request.vectors)
            padded = np.zeros((len(flat), request.vectors), flat.real.dtype)
            padded.reshape(*stack, request.vectors)[..., :used] = weights[..., :used]
            padded *= has_vector
            result = np.zeros(flat.shape, flat.dtype)

            def rebuild_batch(batch: slice) -> None:
                self.backend.rebuild(
                    self.embedding,
                    flat[batch],
                    factors.vectors[batch],
                    padded[batch],
                    result[batch],
                )

            self._in_batches(rebuild_batch, len(flat))
            if scale is not None:
                result = (result.T * scale).T
            return result.astype(slices.dtype, copy=False).reshape(slices.shape)

        values, energy = factors.values, factors.energy
        if scale is not None:
            values, energy = values * scale[:, None], energy * scale**2
        if room < rank + extra:
            values = np.hstack([values, np.zeros((len(flat), rank + extra - room))])
        return Decomposition(
            values.reshape(*stack, rank + extra),
            energy.reshape(stack),
            self.embedding,
            rebuild,
            factors.vectors.reshape(*stack, request.vectors, side),
        )

    def _in_working_precision(self, slices: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        """Lanczos works in single precision, whose range double-precision slices may exceed.

        Those are divided by their peaks, which are returned too.
        """
        dtype = np.complex128 if isinstance(self.backend, Dense) else np.complex64
        if slices.itemsize <= np.dtype(dtype).itemsize:
            return np.ascontiguousarray(slices, dtype), None
        scale = np.abs(slices).max(axis=tuple(range(1, slices.ndim)))
        scale[scale < np.finfo(float).tiny] = 1
        return np.ascontiguousarray((slices.T / scale).T, dtype), scale

    def _in_batches(self, work: Callable[[slice], None], count: int) -> None:
        # Batches depend on the matrix alone, so that the thread count cannot change a result.
        size = self.backend.batch_size(self.embedding)
        for _ in self.parallel_map(work, (slice(i, i + size) for i in range(0, count, size))):
            pass

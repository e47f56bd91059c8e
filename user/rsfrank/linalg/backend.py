"""What the dense solver, the C kernel and its NumPy twin have in common."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from rsfrank.linalg.embedding import Embedding


class Request(NamedTuple):
    """What is wanted of a stack of slices. Counts never exceed the matrix's short side."""

    vectors: int
    values: int
    tolerance: float
    floor: np.ndarray | None = None  # per slice: smaller singular values come back as 0
    start: np.ndarray | None = None  # per slice: where to start, or 0; overwritten for the next
    rough: int = 0  # room for further values, which need not converge

    def max_steps(self, short_side: int) -> int:
        """Far more Lanczos steps than noise needs; the limit only bounds the memory."""
        return min(short_side, 200 + 6 * self.values + self.rough)


class Factors(NamedTuple):
    """One row per slice."""

    values: np.ndarray  # falling singular values, float64
    energy: np.ndarray  # the sum of all squared singular values
    vectors: np.ndarray  # right singular vectors, (slices, vectors, short side)


class Backend(Protocol):
    @property
    def name(self) -> str: ...

    def __hash__(self) -> int: ...

    def batch_size(self, embedding: Embedding) -> int:
        """How many slices to take at a time."""

    def workspace(self, embedding: Embedding, request: Request) -> int:
        """The bytes that one batch may need."""

    def decompose(
        self, embedding: Embedding, slices: np.ndarray, request: Request, out: Factors
    ) -> None:
        """Fills `out`, whose values and energy arrive zeroed. A value of 0 needs no vector."""

    def rebuild(
        self,
        embedding: Embedding,
        slices: np.ndarray,
        vectors: np.ndarray,
        weights: np.ndarray,
        out: np.ndarray,
    ) -> None:
        """Fills zeroed `out` with the average of H V diag(weights) V^H = U diag(weights s) V^H."""

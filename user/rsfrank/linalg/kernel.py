"""The C kernel in csrc/: Lanczos with one slice in each SIMD lane."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rsfrank.linalg.backend import Factors, Request
from rsfrank.linalg.embedding import Embedding

try:
    from rsfrank.linalg import _kernel

    BUILDS = _kernel.builds()
except ImportError:  # installed without a compiler
    BUILDS = ()

WIDEST_LANES = 16


@dataclass(frozen=True)
class Kernel:
    build: str

    @property
    def name(self) -> str:
        return f"Lanczos, C kernel ({self.build})"

    def batch_size(self, embedding: Embedding) -> int:
        return WIDEST_LANES * min(64, max(1, 2**13 // embedding.copies.size))

    def workspace(self, embedding: Embedding, request: Request) -> int:
        basis = request.max_steps(embedding.short_side) * embedding.short_side
        return 8 * WIDEST_LANES * (basis + 10 * embedding.copies.size)

    def decompose(
        self, embedding: Embedding, slices: np.ndarray, request: Request, out: Factors
    ) -> None:
        self.count_steps(embedding, slices, request, out)

    def count_steps(
        self, embedding: Embedding, slices: np.ndarray, request: Request, out: Factors
    ) -> int:
        """Decomposes, and returns the Lanczos steps that it took, summed over the slices."""
        return _kernel.decompose(
            *self._describe(embedding, slices),
            request.vectors,
            request.values,
            request.max_steps(embedding.short_side),
            request.tolerance,
            request.floor,
            np.empty(0) if request.start is None else request.start,
            *out,
        )

    def rebuild(
        self,
        embedding: Embedding,
        slices: np.ndarray,
        vectors: np.ndarray,
        weights: np.ndarray,
        out: np.ndarray,
    ) -> None:
        single = np.ascontiguousarray(weights, np.float32)
        _kernel.rebuild(*self._describe(embedding, slices), single.shape[1], vectors, single, out)

    def _describe(
        self, embedding: Embedding, slices: np.ndarray
    ) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
        windows = np.array(list(zip(embedding.rows, embedding.cols, strict=True)), np.intc)
        return BUILDS.index(self.build), windows, embedding.copies, slices

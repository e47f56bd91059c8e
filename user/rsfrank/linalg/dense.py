"""The reference solver: form each matrix and take its whole SVD in double precision."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rsfrank.linalg.backend import Factors, Request
from rsfrank.linalg.embedding import Embedding


@dataclass(frozen=True)
class Dense:
    name = "dense SVD"

    def batch_size(self, embedding: Embedding) -> int:
        return max(1, 2**17 // (embedding.long_side * embedding.short_side))

    def workspace(self, embedding: Embedding, request: Request) -> int:
        return 128 * embedding.long_side * embedding.short_side * self.batch_size(embedding)

    def decompose(
        self, embedding: Embedding, slices: np.ndarray, request: Request, out: Factors
    ) -> None:
        matrices = embedding.matrices(slices.astype(np.complex128))
        _, values, adjoint = np.linalg.svd(matrices, full_matrices=False)
        out.energy[:] = np.sum(values**2, axis=1)
        if request.floor is not None:
            values[values <= request.floor[:, None]] = 0
        out.values[:] = values[:, : request.values + request.rough]
        out.vectors[:] = adjoint[:, : request.vectors].conj()

    def rebuild(
        self,
        embedding: Embedding,
        slices: np.ndarray,
        vectors: np.ndarray,
        weights: np.ndarray,
        out: np.ndarray,
    ) -> None:
        left = embedding.matrices(slices) @ vectors.swapaxes(-1, -2)
        out[:] = embedding.average((left * weights[:, None, :]) @ vectors.conj())

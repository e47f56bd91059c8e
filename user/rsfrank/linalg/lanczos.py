"""Matrix-free partial SVD in NumPy: the twin of the C kernel, and the place to read the method.

Lanczos's recurrence builds an orthonormal basis in which H^H H is tridiagonal. The small
matrix's leading eigenpairs approach the squared singular values and right vectors of H long before
the basis is complete (Golub and Van Loan, 2013, Matrix Computations, chapter 10).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rsfrank.linalg import stopping
from rsfrank.linalg.backend import Factors, Request
from rsfrank.linalg.embedding import Embedding
from rsfrank.linalg.hankel import HankelProducts
from rsfrank.linalg.recurrence import Recurrence

RESOLUTION = 1e-7  # of single precision, relative to the matrix's norm


@dataclass(frozen=True)
class NumpyLanczos:
    name = "Lanczos, NumPy twin"

    def batch_size(self, embedding: Embedding) -> int:
        return min(64, max(1, 2**15 // embedding.copies.size))

    def workspace(self, embedding: Embedding, request: Request) -> int:
        steps = request.max_steps(embedding.short_side)
        per_slice = steps * (embedding.short_side + 3 * steps) + 10 * embedding.copies.size
        return 8 * per_slice * self.batch_size(embedding)

    def decompose(
        self, embedding: Embedding, slices: np.ndarray, request: Request, out: Factors
    ) -> None:
        products, norm = _normalised(embedding, slices)
        limit = request.max_steps(embedding.short_side)
        lanczos = Recurrence(products, len(slices), limit, request.start)
        floor = None
        if request.floor is not None:
            floor = np.clip(request.floor / norm, RESOLUTION, 2)[:, None] ** 2
        theta, small_vectors = _iterate(lanczos, request, floor)

        alive = slices.reshape(len(slices), -1).any(axis=1)
        values = np.sqrt(np.where(theta > (0 if floor is None else floor), theta, 0))
        out.energy[:] = alive * norm**2
        out.values[:, : lanczos.steps] = (alive * norm)[:, None] * values[:, : out.values.shape[1]]
        wanted = small_vectors[:, :, : request.vectors].swapaxes(1, 2).astype(np.complex64)
        basis = lanczos.basis[:, : lanczos.steps]
        out.vectors[:, : lanczos.steps] = wanted @ basis
        out.vectors[:, lanczos.steps :] = 0
        if request.start is not None:
            total = small_vectors[:, :, : request.vectors + 1].sum(axis=2)
            request.start[:] = (total[:, None].astype(np.complex64) @ basis)[:, 0]

    def rebuild(
        self,
        embedding: Embedding,
        slices: np.ndarray,
        vectors: np.ndarray,
        weights: np.ndarray,
        out: np.ndarray,
    ) -> None:
        products, norm = _normalised(embedding, slices)
        out[:] = (products.average(vectors, weights).T * norm).T


def _iterate(
    lanczos: Recurrence, request: Request, floor: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """Steps until every slice has converged, and returns the tridiagonal's eigenpairs."""
    limit = request.max_steps(lanczos.size)
    check, doubt = request.values + 3 if floor is None else 4, False
    while True:
        while lanczos.steps < min(check, limit):
            lanczos.step()
        theta, small_vectors = lanczos.eigenpairs()
        if lanczos.steps == limit:
            return theta, small_vectors
        check += 3 + check // 6

        by_residuals = True
        if floor is not None:
            unresolved = ~stopping.is_resolved_at_floor(lanczos, request.tolerance, floor)
            # Where more values lie above the floor than are wanted, the floor need not be reached.
            if np.any(unresolved & (np.sum(theta > floor, axis=1) < request.values)):
                continue
            by_residuals = doubt or bool(unresolved.any())
        if by_residuals and not stopping.residuals_are_small(
            lanczos, theta, small_vectors, request, floor
        ):
            continue
        level = stopping.level_of_copies(lanczos, theta, request, floor)
        count = min(request.values - 1, lanczos.steps)
        if count <= request.vectors and stopping.are_single(
            lanczos, theta[:, :count], small_vectors, level
        ):
            return theta, small_vectors
        doubt = stopping.may_hide_a_copy(lanczos, level)
        if not doubt:
            return theta, small_vectors


def _normalised(embedding: Embedding, slices: np.ndarray) -> tuple[HankelProducts, np.ndarray]:
    """Matrices of unit Frobenius norm, which is what lets the solver's constants be absolute."""
    power = np.abs(slices.astype(np.complex128)) ** 2 * embedding.copies
    norm = np.sqrt(power.reshape(len(slices), -1).sum(axis=1))
    norm[norm == 0] = 1
    return HankelProducts(embedding, (slices.T / norm).T.astype(np.complex64, order="C")), norm

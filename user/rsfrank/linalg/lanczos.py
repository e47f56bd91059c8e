"""Matrix-free partial SVD in NumPy: the twin of the C kernel, and the place to read the method.

Lanczos's recurrence builds an orthonormal basis in which H^H H is tridiagonal. The small
matrix's leading eigenpairs approach the squared singular values and right vectors of H long before
the basis is complete (Golub and Van Loan, 2013, Matrix Computations, chapter 10).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rsfrank.linalg.backend import Factors, Request
from rsfrank.linalg.embedding import Embedding
from rsfrank.linalg.hankel import HankelProducts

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
        lanczos = _Recurrence(products, len(slices), limit, request.start)
        floor = None
        if request.floor is not None:
            floor = np.maximum(request.floor / norm, RESOLUTION)[:, None] ** 2

        check = request.values + 3 if floor is None else 6
        while True:
            while lanczos.steps < min(check, limit):
                lanczos.step()
            theta, small_vectors = lanczos.eigenpairs()
            if lanczos.steps == limit or _converged(lanczos, theta, small_vectors, request, floor):
                break
            check += 3 + check // 6

        alive = slices.reshape(len(slices), -1).any(axis=1)
        values = np.sqrt(np.where(theta > (0 if floor is None else floor), theta, 0))
        out.energy[:] = alive * norm**2
        out.values[:, : lanczos.steps] = (alive * norm)[:, None] * values[:, : request.values]
        wanted = small_vectors[:, :, : request.vectors].swapaxes(1, 2).astype(np.complex64)
        basis = lanczos.basis[:, : lanczos.steps]
        out.vectors[:, : lanczos.steps] = wanted @ basis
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


def _normalised(embedding: Embedding, slices: np.ndarray) -> tuple[HankelProducts, np.ndarray]:
    """Matrices of unit Frobenius norm, which is what lets the constants below be absolute."""
    power = np.abs(slices.astype(np.complex128)) ** 2 * embedding.copies
    norm = np.sqrt(power.reshape(len(slices), -1).sum(axis=1))
    norm[norm == 0] = 1
    return HankelProducts(embedding, (slices.T / norm).T.astype(np.complex64, order="C")), norm


def _lengths(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("...i,...i", vectors.conj(), vectors).real)


class _Recurrence:
    def __init__(
        self, products: HankelProducts, count: int, limit: int, hint: np.ndarray | None
    ) -> None:
        self.products = products
        self.size = products.embedding.short_side
        self.steps = 0
        self.diagonal = np.zeros((count, limit), np.float32)
        self.beside = np.zeros((count, limit), np.float32)
        self.basis = np.zeros((count, limit + 1, self.size), np.complex64)
        # From H^H times noise, large components enter the tridiagonal first, which keeps small
        # singular values accurate although they are squared.
        start = products.adjoint_times(self._noise(count, products.embedding.long_side))
        if hint is not None:
            start = hint + start * (0.05 / (_lengths(start) + 1e-15))[:, None]
        self._extend(start)

    def step(self) -> None:
        j = self.steps
        self.steps += 1
        left = self.products.times(self.basis[:, j])
        self.diagonal[:, j] = _lengths(left) ** 2
        if self.steps < self.size:
            self.beside[:, j] = self._extend(self.products.adjoint_times(left))

    def eigenpairs(self) -> tuple[np.ndarray, np.ndarray]:
        """The tridiagonal's eigenvalues, falling, and its eigenvectors as columns."""
        j = np.arange(self.steps)
        lower = np.zeros((len(self.basis), self.steps, self.steps))
        lower[:, j, j] = self.diagonal[:, j]
        lower[:, j[1:], j[:-1]] = self.beside[:, j[:-1]]
        theta, vectors = np.linalg.eigh(lower)
        return np.maximum(theta[:, ::-1], 1e-30), vectors[:, :, ::-1]

    def _extend(self, vectors: np.ndarray) -> np.ndarray:
        """Adds to the basis what is new in `vectors`, and returns its length.

        Where nothing is new, as happens on clean low-rank data, a random vector takes its place.
        """
        once = self._orthogonalise(vectors)
        twice = self._orthogonalise(once)
        length = _lengths(twice)
        spent = (length < 1e-15) | (length < 0.5 * _lengths(once))
        if spent.any():
            fresh = self._orthogonalise(self._orthogonalise(self._noise(*vectors.shape)))
            twice[spent] = fresh[spent]
        self.basis[:, self.steps] = twice / _lengths(twice)[:, None]
        return np.where(spent, 0, length)

    def _orthogonalise(self, vectors: np.ndarray) -> np.ndarray:
        known = self.basis[:, : self.steps]
        overlaps = (known @ vectors.conj()[:, :, None]).conj()
        return vectors - (overlaps.swapaxes(1, 2) @ known)[:, 0]

    def _noise(self, count: int, length: int) -> np.ndarray:
        pairs = np.random.default_rng(self.steps).standard_normal(2 * length, np.float32)
        return np.tile(pairs.view(np.complex64), (count, 1))


def _converged(
    lanczos: _Recurrence,
    theta: np.ndarray,
    small_vectors: np.ndarray,
    request: Request,
    floor: np.ndarray | None,
) -> bool:
    """Whether every slice's estimated error is below the tolerance, relative to what is kept.

    A Ritz vector is off by an angle of about its residual over the gap to the first discarded
    eigenvalue, and spoils that share of its component. A value wanted without its vector is off by
    the residual squared over the gap. With a floor, the weights are taken to fall smoothly to zero
    there, so no gap is needed; the first value below the floor only has to stay below it.
    """
    if floor is not None and lanczos.steps <= request.values and np.any(theta[:, -1:] > floor):
        return False  # more values may lie above the floor
    last = lanczos.steps - 1
    count = min(request.values, lanczos.steps)
    leading = theta[:, :count]
    residual = lanczos.beside[:, last, None] * np.abs(small_vectors[:, last, :count])
    if floor is None:
        index = np.arange(count)
        gap = leading - theta[:, np.maximum(request.vectors, index + 1)] + 1e-5 * leading
        angle = residual / gap
        angle = np.where(
            index < request.vectors, angle, 8 * np.minimum(angle, 1) * residual / leading
        )
    else:
        angle = np.clip(leading + residual - floor, 0, residual) / leading
        angle[:, 1:] *= leading[:, :-1] > floor
    error = np.sum(leading * np.minimum(angle, 1) ** 2, axis=1)
    kept = leading[:, : max(request.vectors, 1)]

    # One start vector sees a repeated singular value only once. Rounding brings out the second
    # copy just as the first reaches full precision, so a value is taken that far if it stands
    # clear of the noise and the energy that the basis lacks could hide a copy of it.
    background = lanczos.diagonal[:, last - 1 : last + 1].min(axis=1, keepdims=True)
    prominent = leading > 6 * background + 30 * (0 if floor is None else floor)
    unexplored = 1 - lanczos.diagonal.sum(axis=1, keepdims=True)
    unsettled = residual > 0.04 * request.tolerance**3 * leading
    hidden = prominent & (unexplored > 0.5 * leading + 1e-5) & unsettled
    return not hidden.any() and bool(np.all(error <= request.tolerance**2 * kept.sum(axis=1)))

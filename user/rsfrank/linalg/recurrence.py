"""Lanczos's recurrence on H^H H, for a stack of slices. The twin of csrc/lanczos.h."""

from __future__ import annotations

import numpy as np

from rsfrank.linalg.hankel import HankelProducts

NOISE_POWER = 2  # of a complex number from `noise`


def lengths(vectors: np.ndarray) -> np.ndarray:
    return np.linalg.norm(vectors, axis=-1)


def noise(count: int, length: int, seed: int) -> np.ndarray:
    pairs = np.random.default_rng(seed).standard_normal(2 * length, np.float32)
    return np.tile(pairs.view(np.complex64), (count, 1))


class Recurrence:
    """An orthonormal basis in which H^H H is tridiagonal. The kernel orthogonalises only when
    rounding errors have grown; here it is done at every step."""

    def __init__(
        self, products: HankelProducts, count: int, limit: int, hint: np.ndarray | None
    ) -> None:
        self.products = products
        self.size = products.embedding.short_side
        self.steps = 0
        self.diagonal = np.zeros((count, limit), np.float32)
        self.coupling = np.zeros((count, limit), np.float32)  # joins rows j and j + 1
        self.basis = np.zeros((count, limit + 1, self.size), np.complex64)
        # From H^H times noise, large components enter the tridiagonal first, which keeps small
        # singular values accurate although they are squared.
        start = self.weighted_noise()
        if hint is not None:
            start = hint + start * (0.05 / (lengths(start) + 1e-15))[:, None]
        # An eigenvector can expect this times its eigenvalue as its share of the start.
        self.share = NOISE_POWER / (lengths(start).astype(float) ** 2 + 1e-30)
        self._extend(start)

    def weighted_noise(self) -> np.ndarray:
        left = noise(len(self.basis), self.products.embedding.long_side, self.steps)
        return self.products.adjoint_times(left)

    def step(self) -> None:
        j = self.steps
        self.steps += 1
        left = self.products.times(self.basis[:, j])
        self.diagonal[:, j] = lengths(left) ** 2
        if self.steps < self.size:
            self.coupling[:, j] = self._extend(self.products.adjoint_times(left))

    def eigenpairs(self) -> tuple[np.ndarray, np.ndarray]:
        """The tridiagonal's eigenvalues, falling, and its eigenvectors as columns."""
        j = np.arange(self.steps)
        lower = np.zeros((len(self.basis), self.steps, self.steps))
        lower[:, j, j] = self.diagonal[:, j]
        lower[:, j[1:], j[:-1]] = self.coupling[:, j[:-1]]
        theta, vectors = np.linalg.eigh(lower)
        return np.maximum(theta[:, ::-1], 1e-30), vectors[:, :, ::-1]

    def orthogonalise(self, vectors: np.ndarray) -> np.ndarray:
        known = self.basis[:, : self.steps]
        overlaps = (known @ vectors.conj()[:, :, None]).conj()
        return vectors - (overlaps.swapaxes(1, 2) @ known)[:, 0]

    def _extend(self, vectors: np.ndarray) -> np.ndarray:
        """Adds to the basis what is new in `vectors`, and returns its length.

        Where nothing is new, as happens on clean low-rank data, a random vector takes its place.
        """
        once = self.orthogonalise(vectors)
        twice = self.orthogonalise(once)
        length = lengths(twice)
        spent = (length < 1e-15) | (length < 0.5 * lengths(once))
        if spent.any():
            fresh = noise(len(vectors), self.size, self.steps)
            twice[spent] = self.orthogonalise(self.orthogonalise(fresh))[spent]
        self.basis[:, self.steps] = twice / lengths(twice)[:, None]
        return np.where(spent, 0, length)

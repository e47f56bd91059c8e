"""When Lanczos has found what is wanted. The twin of csrc/stopping.h.

Matrices have a Frobenius norm of 1. `theta` holds the tridiagonal's eigenvalues, falling, and
`floor` is squared like them; both have a row per slice.
"""

from __future__ import annotations

import numpy as np

from rsfrank.linalg.backend import Request
from rsfrank.linalg.recurrence import NOISE_POWER, Recurrence, lengths

FAR = 1e30
STRICT = 5e-3  # a tolerance below this is for a final answer

# Fitted on slices of noisy F3, two field gathers and synthetics, so that the rms error of a
# damped slice is about a third of the tolerance.
FLOOR_GAIN = 5e-3

# Fitted so that ODRR on pure noise, its hardest case, is within 1e-3 of the dense answer.
ROUGH_DOUBT = 1.5

STRAY = 2e-6  # a copy strays less than this with a chance of its square root
SEARCH_STEPS = 10
SEARCH_GAIN = 1e3  # a copy escapes with a chance of one in this many


class Gain:
    """How much the recurrence so far would have amplified an eigenvector near z.

    Basis vector j is p_j(H^H H) times the start, and has length 1. So if the sum of |p_j(z)|^2
    is large, no eigenvector near z with a fair share of the start can be left unresolved
    (Christoffel's function; Golub and Meurant, 2010, Matrices, Moments and Quadrature).
    """

    def __init__(self, z: np.ndarray, share: np.ndarray) -> None:
        self.z, self.term, self.sum = z, share, share
        self.inverse_pivot = np.zeros_like(z)  # the pivots are those of z - T
        self._before = np.zeros_like(share)

    def add(self, alpha: np.ndarray, beta: np.ndarray) -> None:
        pivot = self.z - alpha - self._before * self.inverse_pivot + 1e-36
        self.inverse_pivot, self._before = 1 / pivot, beta.astype(float) ** 2
        self.term = np.minimum(self.term * np.abs(pivot) ** 2 / (self._before + 1e-37), FAR)
        self.sum = self.sum + self.term


def is_resolved_at_floor(lanczos: Recurrence, tolerance: float, floor: np.ndarray) -> np.ndarray:
    """Per slice, whether the values around the floor are resolved, and so all above it.

    It needs no eigenvalues. z lies just off the real axis, or a value on the floor would stall it.
    """
    gain = Gain(floor[:, 0] * (1 + 1j * np.sqrt(tolerance)), lanczos.share * floor[:, 0])
    for j in range(lanczos.steps):
        gain.add(lanczos.diagonal[:, j], lanczos.coupling[:, j])
    return gain.sum >= FLOOR_GAIN / tolerance**2


def unexplored(lanczos: Recurrence) -> np.ndarray:
    """The energy that lies outside the basis."""
    return 1 - lanczos.diagonal.sum(axis=1, dtype=float)


def residuals_are_small(
    lanczos: Recurrence,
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

    Rough values leave the spread of the remaining ones unknown. A mean of 1 / (theta - x) over the
    spectrum is then in doubt by about their variance over theta^2.
    """
    if floor is not None and lanczos.steps <= request.values and np.any(theta[:, -1:] > floor):
        return False  # more values may lie above the floor
    last = lanczos.steps - 1
    count = min(request.values, lanczos.steps)
    leading = theta[:, :count]
    residual = lanczos.coupling[:, last, None] * np.abs(small_vectors[:, last, :count])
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
    if request.rough:
        rest = unexplored(lanczos)
        typical = np.maximum(rest / (lanczos.size - lanczos.steps), lanczos.coupling[:, last])
        variance = rest * typical / lanczos.size
        strong = leading[:, : request.vectors]
        doubt = np.minimum(ROUGH_DOUBT * variance[:, None] / strong**2, 1)
        error += np.sum(strong * doubt**2, axis=1)
    kept = leading[:, : max(request.vectors, 1)].sum(axis=1)
    return bool(np.all(error <= request.tolerance**2 * kept))


def level_of_copies(
    lanczos: Recurrence, theta: np.ndarray, request: Request, floor: np.ndarray | None
) -> np.ndarray:
    """The least eigenvalue of which a copy could be hiding and would matter; FAR for none.

    One start vector sees a repeated singular value only once. A copy needs energy that the basis
    lacks. A loosened solver looks for one only where that energy is more than noise would leave.
    """
    leading = theta[:, : request.values - 1]
    least = 1e-6 if floor is None else np.maximum(1.5 * floor, 1e-6)
    level = np.where(leading > least, leading, FAR).min(axis=1, initial=FAR)
    rest = unexplored(lanczos) - 2e-6
    possible = rest > 0.5 * level
    if request.tolerance > STRICT:
        noise = 5 * lanczos.coupling[:, lanczos.steps - 1]
        if floor is not None:
            noise = np.minimum(noise, 0.5 * floor[:, 0])
        possible &= rest > (lanczos.size - lanczos.steps) * noise
    return np.where(possible, level, FAR)


def are_single(
    lanczos: Recurrence, leading: np.ndarray, small_vectors: np.ndarray, level: np.ndarray
) -> bool:
    """Whether symmetry shows that no value from `level` up has a copy, at the cost of one product.

    A square Hankel matrix is its own transpose, so conj(H v) is a right vector of the same value
    as v (Takagi's factorisation). If the value is single that is v again. If not, it strays from
    the basis.
    """
    embedding = lanczos.products.embedding
    if embedding.rows != embedding.cols:
        return False
    weights = (leading >= level[:, None]) / np.sqrt(leading)
    mixed = small_vectors[:, :, : leading.shape[1]] @ weights[:, :, None]
    vector = (mixed.swapaxes(1, 2).astype(np.complex64) @ lanczos.basis[:, : lanczos.steps])[:, 0]
    stray = lanczos.orthogonalise(lanczos.products.times(vector).conj())
    return bool(np.all(lengths(stray) ** 2 <= STRAY))


def may_hide_a_copy(lanczos: Recurrence, level: np.ndarray) -> bool:
    """Whether H^H H may have an eigenvalue of `level` or more outside the basis.

    A short second recurrence, from a new random vector, either finds one or amplifies that level
    so much that it would have. It gives up on a level so near the rest of a large spectrum that
    neither happens soon, since only noise leaves such a spectrum, and noise repeats no value.
    """
    sought = level < FAR
    if not sought.any():
        return False
    x = np.where(sought, 0.98 * level, 2)
    vector = lanczos.orthogonalise(lanczos.orthogonalise(lanczos.weighted_noise()))
    gain = Gain(x, NOISE_POWER * x / (lengths(vector).astype(float) ** 2 + 1e-30))
    before, beta = vector, np.zeros(len(x), np.float32)
    for _ in range(SEARCH_STEPS):
        undecided = sought & (gain.sum < SEARCH_GAIN)
        if not undecided.any():
            break
        vector = vector / (lengths(vector) + 1e-15)[:, None]
        left = lanczos.products.times(vector)
        alpha = lengths(left) ** 2
        after = lanczos.products.adjoint_times(left)
        after = lanczos.orthogonalise(after - alpha[:, None] * vector - beta[:, None] * before)
        before, vector, beta = vector, after, lengths(after)
        gain.add(alpha, beta)
        if np.any(undecided & (gain.inverse_pivot < 0)):  # a value has passed x
            return True
    return False

"""Finding the regular bins behind map positions, which may be rotated, rounded and incomplete.

Positions are complex numbers, x + iy. The two shortest steps between neighbours are found in a
patch at the centre. Bins are then numbered outwards, and the steps are refined by least squares
each time that the reach doubles, so that a small error never adds up to half a bin.
"""

from dataclasses import dataclass

import numpy as np

_PATCH, _PROBES = 4000, 200  # Enough for bins that are several hundred times longer than wide.
_LARGEST_MISS = 0.35  # Of a position from the centre of its bin, as a share of the bin.
_NEAR_QUANTILE = 0.1  # This share of the positions must have a neighbour in the next bin.


@dataclass(frozen=True)
class Lattice:
    """Position k is near `origin + index[k] @ steps`. The first step is the one nearer to x."""

    origin: complex
    steps: np.ndarray
    index: np.ndarray
    miss: float  # The largest distance of a position from the centre of its bin.

    @property
    def shape(self) -> tuple[int, int]:
        first, second = self.index.max(axis=0) + 1
        return int(first), int(second)

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def area(self) -> float:
        """Of one bin."""
        return abs(float((self.steps[0].conjugate() * self.steps[1]).imag))

    @property
    def is_rotated(self) -> bool:
        """Whether the lines stray from x and y by more than the positions' own errors."""
        drift = np.abs([self.steps[0].imag, self.steps[1].real]) * (np.array(self.shape) - 1)
        return bool(drift.max() > 2 * self.miss + 1e-6 * np.abs(self.steps).min())

    def spacing(self, axis: int) -> float:
        """The size of the bins along an axis, with no more digits than the positions support."""
        length = float(abs(self.steps[axis]))
        return _rounded(length, self.miss / max(self.shape[axis] - 1, 1) + 1e-9 * length)

    def start(self, axis: int) -> float:
        """The x or the y of the first bin, likewise."""
        return _rounded(self.origin.imag if axis else self.origin.real, self.miss + 1e-7)


def fit_lattice(x: np.ndarray, y: np.ndarray) -> Lattice | None:
    """The bins of these positions, or None if they are not regular. A line has one row of bins."""
    points, which = np.unique(x + 1j * y, return_inverse=True)
    if len(points) < 2:
        return None
    middle = np.median(points.real) + 1j * np.median(points.imag)
    centre = points[np.abs(points - middle).argmin()]
    points = points - centre
    patch = points[np.argsort(np.abs(points))[:_PATCH]]
    between = patch - patch[:: max(1, len(patch) // _PROBES), None]
    along = _shortest_step(between, between != 0)
    fitted = _number(points, np.array([along]))
    is_across = np.abs((between * along.conjugate()).imag) > 0.5 * np.abs(between) * abs(along)
    if fitted is None and is_across.any():
        across = _shortest_step(between, is_across, abs(along))
        across -= along * round((across / along).real)
        fitted = _number(points, np.array([along, across]))
    if fitted is None:
        return None

    origin, steps, index = fitted
    miss = float(np.abs(points - origin - index @ steps).max())
    if abs(steps[0].real / abs(steps[0])) < abs(steps[1].real / abs(steps[1])):
        steps, index = steps[::-1], index[:, ::-1]
    signs = np.where([steps[0].real < 0, steps[1].imag < 0], -1, 1)
    steps, index = steps * signs, index * signs
    corner = index.min(axis=0)
    return Lattice(complex(centre + origin + corner @ steps), steps, (index - corner)[which], miss)


def _shortest_step(between: np.ndarray, allowed: np.ndarray, scale: float = 0) -> complex:
    """The mean of the vectors that are nearly the same as a typical shortest one."""
    lengths = np.where(allowed, np.abs(between), np.inf)
    nearest = between[np.arange(len(between)), lengths.argmin(axis=1)][allowed.any(axis=1)]
    step = nearest[np.argsort(np.abs(nearest))[int(_NEAR_QUANTILE * len(nearest))]]
    close = between[np.abs(between - step) < 2 * (scale or abs(step))]
    for _ in range(4):
        step = close[np.abs(close - step) < 0.49 * (scale or abs(step))].mean()
    return complex(step)


def _number(points: np.ndarray, guess: np.ndarray) -> tuple[complex, np.ndarray, np.ndarray] | None:
    """The origin, the two steps and each point's bin, from a guess of one step or of two."""
    count, origin, steps, reach = len(guess), 0j, guess, 2.0
    # The guess is a mean over many pairs, and steadies the fit while few points are in reach.
    prior = 3 * np.eye(count + 1)[1:]
    while True:
        bins = _in_bins(points - origin, steps)
        near = np.abs(bins).max(axis=1) <= reach
        index = np.rint(bins[near, :count])
        design, known = np.c_[np.ones(len(index)), index], points[near]
        if not near.all():
            design, known = np.r_[design, prior], np.r_[known, 3 * guess]
        solution, _, rank, _ = np.linalg.lstsq(design, np.c_[known.real, known.imag], rcond=None)
        origin, steps = complex(*solution[0]), solution[1:] @ [1, 1j]
        if rank <= count or not abs(steps[0]) or (count > 1 and not (steps[1] / steps[0]).imag):
            return None
        index = np.c_[index, np.zeros((len(index), 2 - count))]
        if np.abs(_in_bins(points[near] - origin, steps) - index).max() > _LARGEST_MISS:
            return None
        if near.all():
            return origin, _both(steps), index.astype(np.int64)
        reach *= 2


def _both(steps: np.ndarray) -> np.ndarray:
    """A line is given square bins, by which to judge how far a point lies to its side."""
    return steps if len(steps) == 2 else steps[0] * np.array([1, 1j])


def _in_bins(points: np.ndarray, steps: np.ndarray) -> np.ndarray:
    basis = np.c_[_both(steps).real, _both(steps).imag]
    return np.c_[points.real, points.imag] @ np.linalg.inv(basis)


def _rounded(value: float, tolerance: float) -> float:
    roundings = (round(value, decimals) for decimals in range(12))
    return next((each for each in roundings if abs(each - value) <= tolerance), value)

"""Finding the regular bins behind map positions, which may be rotated, rounded and incomplete.

Positions are complex numbers, x + iy. The two shortest steps between neighbours are found in a
patch at the centre. Bins are then numbered outwards, and the steps are refined by least squares
each time that the reach doubles, so that a small error never adds up to half a bin.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

_PATCH, _PROBES = 4000, 200  # Enough for bins that are several hundred times longer than wide.
_LARGEST_MISS = 0.35  # Of a position from the centre of its bin, as a share of the bin.
_ROUNDING = 1.5  # How far apart rounding to whole units can put two copies of a position.
# Pairs of the spread of a step, as a share of it, and the least distance that counts as a step.
# Rounding turns a step of 2.5 into 2 and 3, which only the wider spread takes for one.
_TRIALS = ((0.49, 0), (0.75, 0), (0.49, _ROUNDING))
_MOST_CELLS_PER_POINT = 4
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
        return rounded(length, self.miss / max(self.shape[axis] - 1, 1) + 1e-9 * length)

    def start(self, axis: int) -> float:
        """The x or the y of the first bin, likewise."""
        return rounded(self.origin.imag if axis else self.origin.real, self.miss + 1e-7)


def fit_lattice(x: np.ndarray, y: np.ndarray) -> Lattice | None:
    """The bins of these positions, or None if they are not regular. A line has one row of bins."""
    points, which = np.unique(x + 1j * y, return_inverse=True)
    if len(points) < 2:
        return None
    middle = np.median(points.real) + 1j * np.median(points.imag)
    centre = points[np.abs(points - middle).argmin()]
    points = points - centre
    best = None
    for guess in _guesses(points):
        fitted = _number(points, guess)
        found = fitted and _oriented(points, *fitted)
        if found and _keeps_apart(found) and (best is None or _is_better(found, best)):
            best = found
        if best and best.size <= len(points):
            break
    return best and replace(best, origin=complex(best.origin + centre), index=best.index[which])


def _is_better(bins: Lattice, best: Lattice) -> bool:
    """Fewer bins are better, unless they are fewer because a gap was squeezed out."""
    return bins.size < best.size and bins.miss <= max(2 * best.miss, _ROUNDING)


def _keeps_apart(bins: Lattice) -> bool:
    """Whether different positions get different bins, unless they differ only by rounding."""
    if bins.miss < _ROUNDING < np.abs(bins.steps).min() / 4:
        return True
    return len(np.unique(bins.index @ [1, bins.shape[0]])) > 0.98 * len(bins.index)


def _guesses(points: np.ndarray) -> Iterator[np.ndarray]:
    """Steps that may be those of the bins: one for a line, or two for an area."""
    patch = points[np.argsort(np.abs(points))[:_PATCH]]
    between = patch - patch[:: max(1, len(patch) // _PROBES), None]
    lengths = np.abs(between)
    for spread, least in _TRIALS:
        is_apart = lengths > least
        if not is_apart.any():
            continue
        along = _shortest_step(between, is_apart, spread)
        yield np.array([along])
        is_across = is_apart & (np.abs((between / along).imag) * abs(along) > 0.5 * lengths)
        if is_across.any():
            yield np.array([along, _shortest_step(between, is_across, spread, abs(along))])
    # Bins hardly larger than the rounding can still be counted if they follow x and y.
    distinct = np.unique(points.real), 1j * np.unique(points.imag)
    if len(distinct[0]) * len(distinct[1]) <= _MOST_CELLS_PER_POINT * len(points):
        yield np.array([np.diff(each).mean() for each in distinct if len(each) > 1], complex)


def _shortest_step(
    between: np.ndarray, allowed: np.ndarray, spread: float, scale: float = 0
) -> complex:
    """The mean of the vectors that differ from a typical shortest one by `spread` of a bin."""
    lengths = np.where(allowed, np.abs(between), np.inf)
    nearest = between[np.arange(len(between)), lengths.argmin(axis=1)][allowed.any(axis=1)]
    step = nearest[np.argsort(np.abs(nearest))[int(_NEAR_QUANTILE * len(nearest))]]
    close = between[allowed & (np.abs(between - step) < 2 * (scale or abs(step)))]
    for _ in range(4):
        step = close[np.abs(close - step) < spread * (scale or abs(step))].mean()
    return complex(step)


def _oriented(points: np.ndarray, origin: complex, steps: np.ndarray, index: np.ndarray) -> Lattice:
    """Of the numberings of the same bins: square on, from 0, with x first, and ascending."""
    miss = float(np.abs(points - origin - index @ steps).max())
    if abs(steps[0]) > abs(steps[1]):
        steps, index = steps[::-1], index[:, ::-1]
    # Short rows of narrow bins leave the right angle in doubt, and then the outline decides.
    row = len(points) / len(np.unique(index[:, 1]))
    doubt = 2 * miss * abs(steps[1]) / (abs(steps[0]) ** 2 * max(row - 1, 1))
    reach = min(round(doubt), _PROBES)
    square = round((steps[1] / steps[0]).real)
    shears = square + np.array(sorted(range(-reach, reach + 1), key=abs))
    shear = min(shears, key=lambda each: np.ptp(index @ [1, each]))
    steps = np.array([steps[0], steps[1] - shear * steps[0]])
    index = np.c_[index @ [1, shear], index[:, 1]]

    if abs(steps[0].real / abs(steps[0])) < abs(steps[1].real / abs(steps[1])):
        steps, index = steps[::-1], index[:, ::-1]
    signs = np.where([steps[0].real < 0, steps[1].imag < 0], -1, 1)
    steps, index = steps * signs, index * signs
    corner = index.min(axis=0)
    return Lattice(complex(origin + corner @ steps), steps, index - corner, miss)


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
        misses = np.abs(_in_bins(points[near] - origin, steps) - index).max(axis=1)
        # The early fits are rough, so only the last must place every point well.
        if np.mean(misses > _LARGEST_MISS) > (0 if near.all() else 0.2):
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


def rounded(value: float, tolerance: float) -> float:
    """With the fewest decimals that stay within the tolerance."""
    roundings = (round(value, decimals) for decimals in range(12))
    return next((each for each in roundings if abs(each - value) <= tolerance), value)

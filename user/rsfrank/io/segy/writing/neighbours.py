"""Header values between the traces that have them: along a grid's axes, and over the ground."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

_SAME = 1e-3  # of a step
_MOST_STATIONS = 200_000
_NARROW = 0.02  # Stations that cover a strip this narrow for its length are a line.


class Neighbours:
    """Linear interpolation among `points`, one axis after another from the last to the first.

    So a new trace in a gather draws on that gather alone. `points` has a row for each trace, in
    steps of the axes, and `values` a column for each field. Traces at one point are averaged.
    """

    def __init__(self, points: np.ndarray, values: Mapping[str, np.ndarray]) -> None:
        self._order = np.lexsort(points.T)
        points = points[self._order]
        # For each axis: whether a trace differs from the one before, along it or a later one.
        changes = np.logical_or.accumulate((points[1:] != points[:-1])[:, ::-1], axis=1)
        changes = np.vstack([np.ones((1, points.shape[1]), bool), changes])
        self._starts = np.flatnonzero(changes[:, -1])
        self._points, changes = points[self._starts], changes[self._starts]
        counts = np.diff(self._starts, append=len(points))
        self._values = {
            name: np.add.reduceat(each[self._order].astype(float), self._starts) / counts
            for name, each in values.items()
        }
        # A level has a row for each group: its parent as the real part, its place as the other.
        self._levels, parents = [], np.zeros(len(self._points))
        for is_first, places in zip(changes.T, self._points.T[::-1], strict=True):
            self._levels.append(parents[is_first] + 1j * places[is_first])
            parents = np.cumsum(is_first) - 1.0
        spread = self._points - self._points.mean(axis=0)
        inverse = np.linalg.pinv(spread.T @ spread, 1e-12)
        self._slopes = {k: inverse @ (spread.T @ (v - v.mean())) for k, v in self._values.items()}

    def at(self, targets: np.ndarray) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """The fields at each row of `targets`, and the two traces that count most in each."""
        groups, weights = np.zeros((len(targets), 1), np.int64), np.ones((len(targets), 1))
        for level, places in zip(self._levels, targets.T[::-1], strict=True):
            before, after, share = _bracket(level, groups, places[:, None])
            groups = np.hstack([before, after])
            weights = np.hstack([weights * (1 - share), weights * share])
        # A group of one trace cannot reach the target, and the trend of all the traces does.
        short = targets - np.einsum("ij,ijk->ik", weights, self._points[groups])
        short[np.abs(short) < _SAME] = 0
        found = {
            name: np.sum(weights * values[groups], axis=1) + short @ self._slopes[name]
            for name, values in self._values.items()
        }
        rows = np.arange(len(targets))
        first = groups[rows, np.abs(weights).argmax(axis=1)]
        others = np.abs(weights) * (groups != first[:, None])
        second = np.where(others.any(axis=1), groups[rows, others.argmax(axis=1)], first)
        return found, self._order[self._starts[np.array([first, second])]]


def _bracket(
    level: np.ndarray, parents: np.ndarray, places: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The groups of each parent on either side of a place, and the weight of the second.

    Beyond the last group, the line through the first and the last is the steadiest.
    """
    first = np.searchsorted(level.real, parents)
    last = np.searchsorted(level.real, parents, "right") - 1
    after = np.searchsorted(level, parents + 1j * (places - _SAME))
    is_exact = (after <= last) & (level.imag[np.minimum(after, last)] <= places + _SAME)
    is_beyond = ((after == first) | (after > last)) & ~is_exact
    before = np.where(is_beyond, first, after - ~is_exact)
    after = np.where(is_beyond, last, after)
    gap = level.imag[after] - level.imag[before]
    share = (places - level.imag[before]) / np.where(gap > 0, gap, np.inf)
    # Two traces that are almost at one place give no direction.
    return before, after, np.where(is_beyond & (gap < 0.25), np.clip(share, 0, 1), share)


def terrain(
    stations: np.ndarray, heights: Mapping[str, np.ndarray]
) -> Callable[[np.ndarray], dict[str, np.ndarray]]:
    """A function that gives `heights` at any positions, x + iy: linear between the `stations`.

    Beyond them it gives those of the nearest, carried along the slope of the whole survey.
    """
    from scipy.interpolate import LinearNDInterpolator, NearestNDInterpolator

    places, which, counts = np.unique(stations, return_inverse=True, return_counts=True)
    table = np.transpose([np.bincount(which, each) / counts for each in heights.values()])
    if len(places) > _MOST_STATIONS:  # Every trace of a streamer has its own.
        some = np.random.default_rng(0).choice(len(places), _MOST_STATIONS, replace=False)
        places, table = places[some], table[some]
    centre = places.mean()
    turn = np.exp(-0.5j * np.angle(np.sum((places - centre) ** 2)))  # The long way becomes x.

    def local(positions: np.ndarray) -> np.ndarray:
        return np.asarray((positions - centre) * turn).view(float).reshape(-1, 2)

    points = local(places)
    is_line = np.ptp(points[:, 1]) <= _NARROW * np.ptp(points[:, 0])
    slopes = np.linalg.lstsq(points * [1, not is_line], table - table.mean(axis=0), rcond=None)[0]
    rest, order = table - points @ slopes, np.argsort(points[:, 0])
    if not is_line:
        inside, outside = LinearNDInterpolator(points, rest), NearestNDInterpolator(points, rest)

    def at(positions: np.ndarray) -> dict[str, np.ndarray]:
        new = local(positions)
        if is_line:
            found = np.transpose([np.interp(new[:, 0], points[order, 0], x[order]) for x in rest.T])
        else:
            found = inside(new)
            is_outside = np.isnan(found[:, 0])
            found[is_outside] = outside(new[is_outside])
        return dict(zip(heights, (found + new @ slopes).T, strict=True))

    return at

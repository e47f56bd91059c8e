"""The axes of a grid of cells: as they were given, and otherwise as the traces suggest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsfrank.errors import InputError
from rsfrank.fill.azimuth import AZIMUTH, FULL_CIRCLE, sectors_for
from rsfrank.fill.checks import check_strays
from rsfrank.fill.regrid import nodes_for
from rsfrank.io import Axis
from rsfrank.prestack.keys import COMPONENTS, OFFSETS, offset_columns

SECTOR = 45.0  # degrees
LEAST_CHOSEN_FILL = 0.25  # Steps that we choose leave at least this many traces for each cell.
MOST_CELLS_PER_TRACE = 100
_MARGIN = 1 + 1e-6  # keeps the farthest trace off the edge of its cell
_PROBES = 20_000  # traces from which a step is measured
_MOST_SKIPPED = 8  # steps in the typical gap, which is 6 when seven traces in ten are missing


class Wanted(NamedTuple):
    """What the user gave of one axis."""

    n: int | None = None
    d: float | None = None
    o: float | None = None


def reciprocal_of(coord: np.ndarray, keys: Sequence[str]) -> np.ndarray:
    """The coordinates that the traces would have with source and receiver exchanged."""
    if not offset_columns(keys):
        raise InputError(
            "reciprocal=y needs offsets among the keys: hxline,hiline or hx,hy or "
            "distance,azimuth or offset"
        )
    swapped = coord.copy()
    for column, key in enumerate(keys):
        if key == AZIMUTH:
            swapped[:, column] = (coord[:, column] + FULL_CIRCLE / 2) % FULL_CIRCLE
        elif key in COMPONENTS or (key == "offset" and AZIMUTH not in keys):
            swapped[:, column] *= -1
    return swapped


def choose_axes(
    coord: np.ndarray, keys: Sequence[str], wanted: Sequence[Wanted], reciprocal: bool
) -> list[Axis]:
    """An axis for each column. With `reciprocal`, those that we choose cover half the offsets."""
    recorded = coord
    if reciprocal:
        swapped = reciprocal_of(coord, keys)
        if AZIMUTH not in keys:
            is_behind = coord[:, offset_columns(keys)[-1], None] < 0
            coord = np.where(is_behind, swapped, coord)
    circle = FULL_CIRCLE / 2 if reciprocal else FULL_CIRCLE
    steps: dict[int, float] = {}
    loose = []  # Columns whose step is a guess, since their values lie on no lattice.

    def axis(k: int, scale: float = 1) -> Axis:
        n, d, o = wanted[k]
        d = _rounded(steps[k] * scale) if k in loose else steps.get(k, d)
        return _axis(coord[:, k], keys[k], k + 2, Wanted(n, d, o), circle)

    # Midpoints come first, because the offsets' steps are those within a bin.
    bins = np.zeros(len(coord), np.int64)
    for k in sorted(range(len(keys)), key=lambda k: keys[k] in OFFSETS):
        if wanted[k].n is None and wanted[k].d is None and keys[k] != AZIMUTH:
            is_offset = keys[k] in OFFSETS
            steps[k] = _period(recorded[:, k], bins if is_offset else 0 * bins)
            if not is_offset and (lattice := _whole_step(coord[:, k])):
                steps[k] = lattice
            elif not _lies_on(coord[:, k], steps[k]):
                loose.append(k)
        if keys[k] not in OFFSETS:
            each = axis(k)
            index = np.unique(np.floor((coord[:, k] - each.o) / each.d + 0.5), return_inverse=True)
            bins = np.unique(bins * len(index[0]) + index[1], return_inverse=True)[1]

    scale, axes = 1.0, [axis(k) for k in range(len(keys))]
    while _size(axes) * LEAST_CHOSEN_FILL > len(coord) and any(axes[k].n > 4 for k in loose):
        scale *= 1.25
        axes = [axis(k, scale) if k in loose and a.n > 4 else a for k, a in enumerate(axes)]
    if _size(axes) > MOST_CELLS_PER_TRACE * max(len(coord), 1000):
        raise InputError(
            f"the grid is too large: {' x '.join(str(each.n) for each in axes)} cells for "
            f"{len(coord)} traces, whose {spans(coord, keys)}; raise d#= or lower n#="
        )
    for number, (key, x, each) in enumerate(zip(keys, coord.T, axes, strict=True), 2):
        if key != AZIMUTH and None in wanted[number - 2]:
            check_strays(x, number, each.n, each.d, each.o)
    return axes


def spans(coord: np.ndarray, keys: Sequence[str]) -> str:
    """The range of each column, in words."""
    return ", ".join(
        f"{key or f'axis {number}'} runs from {x.min():.7g} to {x.max():.7g}"
        for number, (key, x) in enumerate(zip(keys, coord.T, strict=True), 2)
    )


def _size(axes: Sequence[Axis]) -> int:
    return math.prod(axis.n for axis in axes)


def _axis(x: np.ndarray, key: str, number: int, wanted: Wanted, circle: float) -> Axis:
    n, d, o = wanted
    if key == AZIMUTH:
        n, d, o = sectors_for(number, n, SECTOR if n is None and d is None else d, o, circle)
        if (n - 1) * abs(d) >= FULL_CIRCLE - 1e-6:
            raise InputError(
                f"n{number}={n} sectors of {abs(d):g} degrees go round more than once; lower "
                f"n{number}= or d{number}="
            )
        return Axis(n, d, o, key, "degrees")
    # Offset tiles meet at zero, so that opposite tiles are each other's reciprocals.
    is_centred = key in COMPONENTS and x.min() < 0 < x.max()
    if n and n > 0 and d is None and np.ptp(x) and not (n > 1 and _lies_on(x, np.ptp(x) / (n - 1))):
        reach = float(np.abs(x).max())
        low, high = (-reach, reach) if is_centred else (float(x.min()), float(x.max()))
        if o is None:  # The cells span the values from edge to edge.
            d = (high - low) / n * _MARGIN
            o = (low + high - (n - 1) * d) / 2
        elif n == 1:
            d = 2 * float(np.abs(x - o).max()) * _MARGIN
    elif key in OFFSETS and o is None and d is not None and d > 0 and not _lies_on(x, d):
        o = d * ((1 - n) / 2 if n and is_centred else float(np.floor(x.min() / d)) + 0.5)
    n, d, o = nodes_for(x[[x.argmin(), x.argmax()]], number, n, d, o)
    if wanted.n is None:  # A cell holds its lower edge and not its upper one.
        n = max(math.floor(min(float(((x - o) / d).max()), 1e18) + 0.5), 0) + 1
    return Axis(n, d, o, key)


def _whole_step(x: np.ndarray) -> float:
    """The step of line numbers, or 0 for values that are not whole or are mostly gaps."""
    distinct = np.unique(x)
    if len(distinct) < 2 or (distinct % 1).any() or np.abs(distinct).max() > 2**53:
        return float(len(distinct) < 2)
    gaps = np.diff(distinct).astype(np.int64)
    step = np.gcd.reduce(gaps)
    return float(step) if np.median(gaps) <= 2 * step else 0


def _lies_on(x: np.ndarray, step: float) -> bool:
    places = (x - x.min()) / step
    return bool(np.abs(places - np.rint(places)).max() < 0.01)


def _period(x: np.ndarray, bins: np.ndarray) -> float:
    """The step at which values repeat within a bin. Offsets do at twice the line interval."""
    order = np.lexsort([x, bins])
    middle = order[max(len(x) - _PROBES, 0) // 2 :][:_PROBES] if bins.any() else order
    x, bins = x[middle], bins[middle]
    is_same = np.diff(bins) == 0
    gaps = np.sort(np.diff(x)[is_same])
    if not gaps.any():
        return _period(x, 0 * bins) if np.ptp(x) else 1.0
    # Many gaps are mere scatter, so the median is weighted by their length.
    guess = float(gaps[np.searchsorted(np.cumsum(gaps), gaps.sum() / 2)])
    starts = np.flatnonzero(np.r_[True, ~is_same])
    step, is_regular = _best_period(x, starts, guess)
    if is_regular:
        return step
    # Where traces are missing, the guess is a multiple of the step, which is still a common gap.
    for parts in range(2, _MOST_SKIPPED + 1):
        near = guess / parts
        if np.mean(gaps[gaps > 0.75 * near] < 1.25 * near) > 0.15:
            finer, is_regular = _best_period(x, starts, near)
            if is_regular:
                return finer
    return step


def _best_period(x: np.ndarray, starts: np.ndarray, guess: float) -> tuple[float, bool]:
    """The period near `guess` that best fits the bins at `starts`, and whether it fits well."""
    trials = guess * np.r_[1, np.linspace(0.9, 1.2, 61)]
    power = [np.sum(abs(np.add.reduceat(np.exp(2j * np.pi * x / d), starts)) ** 2) for d in trials]
    perfect = np.sum(np.diff(np.r_[starts, len(x)]) ** 2)  # Random values give len(x).
    best = np.argmax(np.array(power) >= max(power) * (1 - 1e-9))
    return float(trials[best]), bool(max(power) - len(x) > 0.7 * (perfect - len(x)))


def _rounded(step: float) -> float:
    """The roundest number within 2 %."""
    size = 10.0 ** math.floor(math.log10(step))
    roundings = (round(step / (size * unit)) * size * unit for unit in (1, 0.5, 0.25, 0.1, 0.01))
    return next(float(f"{each:.4g}") for each in roundings if abs(each - step) <= 0.02 * step)

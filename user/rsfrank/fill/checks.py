"""Geometries that can be worked on, but are probably not what the user meant."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from rsfrank.errors import DataWarning, warn_caller
from rsfrank.fill.finer import Finer
from rsfrank.fill.patchwise import Patchwise

FEWEST_TRACES = 3  # recorded, across a patch: fewer show no dip
FEWEST_POSITIONS = 6  # among which one can be called a stray
MANY_GROUPS = 6  # So many shots at once, all the time, are never one continuous record.
DEEPEST_FOLD = 16


def check_widths(method: Patchwise, spacings: Sequence[float]) -> None:
    """`spacings` are those of the recorded traces along the filter's axes, in nodes."""
    for axis, tiling, spacing in zip(method.grid.axes, method.space, spacings, strict=True):
        least = math.ceil(FEWEST_TRACES * max(spacing, 1))
        if method.settings.width(axis) and tiling.number > 1 and tiling.size < least:
            _warn(
                f"w{axis}={method.settings.width(axis)} holds too few recorded traces to fill in "
                f"between them, so new ones will be weak or zero; use {least} or more, or leave "
                "it out"
            )


def check_finer(method: Finer, has_mask: bool) -> None:
    if set(method.up) == {1} and not (has_mask or method.settings.names_gaps):
        _warn("up=1 makes no new trace, so nothing changes; to fill gaps, give mask=")
    check_widths(method, [method.up[len(method.coarse) - axis] for axis in method.grid.axes])


def check_strays(x: np.ndarray, axis: int, n: int, d: float, o: float) -> None:
    """Warns if a few of the positions `x`, far from the rest, lie on this grid."""
    if len(x) < FEWEST_POSITIONS:
        return
    low, high = np.quantile(x, [0.25, 0.75])
    usual = x[(x >= low - 2 * (high - low)) & (x <= high + 2 * (high - low))]
    # Lost positions share one value, such as 0, and may be too many for the quartiles.
    for end in (x.min(), x.max()):
        others = x[x != end]
        if 2 * len(others) >= len(x) and 0 < 10 * np.ptp(others) < np.abs(others - end).min():
            usual = others
    start, stop = usual.min(), usual.max()
    is_far = np.maximum(start - x, x - stop) > max(stop - start, 3 * abs(d))
    reach = np.abs((x - o) / d - (n - 1) / 2) <= n / 2
    if len(strays := np.flatnonzero(is_far & reach)):
        count = "1 position lies" if len(strays) == 1 else f"{len(strays)} positions lie"
        _warn(
            f"{count} far from the rest, and will stretch axis {axis}: trace {strays[0]} (counting "
            f"from 0) is at {x[strays[0]]:.10g}, and the rest from {start:.10g} to {stop:.10g}; "
            f"correct it, or give o{axis}=, d{axis}= and n{axis}="
        )


def check_receivers(shape: tuple[int, ...], times: np.ndarray, samples: int) -> None:
    """Warns if records of `shape` seem to hold a group of shots each, and not all of them."""
    fold = times.size * samples / (np.ptp(times) + samples)

    def are_groups(count: int) -> bool:
        if MANY_GROUPS <= count <= fold:
            return True
        if count < 2 or 2 * fold < count or times.size % count or times.size == count:
            return False
        # The clock starts again with each group.
        by_group = times.T if times.shape[-1] == count != len(times) else times
        return bool(by_group.reshape(count, -1).min(axis=1).max() < times.min() + samples)

    if any(map(are_groups, shape[:-1])):
        _warn(
            f"each record is taken for a receiver that heard all {times.size} shots, {fold:.0f} at "
            "a time; if each holds its own group of shots, join the records end to end, and add "
            f"{shape[-1]} samples to the times of each group for every group before it"
        )
    elif fold > DEEPEST_FOLD:
        _warn(
            f"{fold:.0f} shots overlap at a time, which is too many to separate; count the times "
            "from the start of one continuous record, and check their unit"
        )


def _warn(message: str) -> None:
    warn_caller(DataWarning(message))

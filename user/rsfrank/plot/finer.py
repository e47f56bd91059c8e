"""Lines an input up with an output that was interpolated onto a finer grid."""

from collections.abc import Sequence

import numpy as np


def factors(fine: Sequence[int], coarse: Sequence[int]) -> list[int]:
    """For each of `fine`'s lengths, the `up` that makes it from `coarse`'s: (n - 1) up + 1.

    Time comes first, and is never finer. If the lengths do not fit, all are 1.
    """
    ours, theirs = ([n for n in each[1:] if n > 1] for each in (fine, coarse))
    if len(ours) != len(theirs) or any(
        (a - 1) % (b - 1) for a, b in zip(ours, theirs, strict=True)
    ):
        return [1] * len(fine)
    ups = iter((a - 1) // (b - 1) for a, b in zip(ours, theirs, strict=True))
    return [1, *(next(ups) if n > 1 else 1 for n in fine[1:])]


def recorded(lengths: Sequence[int], ups: Sequence[int], start: int, count: int) -> np.ndarray:
    """Which of a run of the fine grid's traces were in the input. Time comes first."""
    index = np.unravel_index(np.arange(start, start + count), lengths[:0:-1])
    return np.all([i % up == 0 for i, up in zip(index, ups[:0:-1], strict=True)], axis=0)

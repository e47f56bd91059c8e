"""Times one of the package's functions."""

from __future__ import annotations

from functools import partial

import common

# isort: split

import numpy as np

import rsfrank

REPEATS = 9
PATIENCE = 20  # seconds


def timed(
    data: np.ndarray, dt: float | None, *runs: tuple[str, int]
) -> list[tuple[float, np.ndarray]]:
    """The seconds and the result of `rsfrank.<name>`, for each name and number of threads."""
    results = {}

    def call(run: tuple[str, int], given: np.ndarray) -> None:
        name, threads = run
        results[run] = getattr(rsfrank, name)(given, *([] if dt is None else [dt]), threads=threads)

    for run in runs:
        call(run, data[(slice(8),) * (data.ndim - 1)])  # for imports
    least = common.in_turn([partial(call, run, data) for run in runs], REPEATS, PATIENCE)
    return [(time, results[run]) for time, run in zip(least, runs, strict=True)]

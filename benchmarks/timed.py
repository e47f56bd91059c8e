"""Times one of the package's functions, in this checkout or in another."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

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


def timed_elsewhere(
    checkout: Path, name: str, data: np.ndarray, dt: float
) -> tuple[float, np.ndarray]:
    """The same, by a process that runs this file with the other checkout's package."""
    package = checkout.resolve() / "user"
    if not list(package.glob("rsfrank/linalg/_kernel*.so")):
        raise SystemExit(f"{checkout} has no kernel; run `python setup.py build_ext -i` there")
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "work.npz")
        np.savez(file, data=data, dt=dt, cpu=common.clock is common.cpu_seconds)
        environment = os.environ | {"PYTHONPATH": str(package)}
        subprocess.run([sys.executable, __file__, name, file], env=environment, check=True)
        with np.load(file) as answer:
            return float(answer["seconds"]), answer["result"]


def main() -> None:
    name, file = sys.argv[1:]
    assert Path(rsfrank.__file__).is_relative_to(os.environ["PYTHONPATH"])
    warnings.simplefilter("ignore")
    given = dict(np.load(file))
    if given["cpu"]:
        common.clock = common.cpu_seconds
    [(least, result)] = timed(given["data"], float(given["dt"]), (name, 1))
    np.savez(file, seconds=least, result=result)


if __name__ == "__main__":
    main()

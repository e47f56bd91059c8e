"""Times one of the package's functions, in this checkout or in another."""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import common

# isort: split

import numpy as np

import rsfrank

REPEATS = 5
PATIENCE = 1.5  # seconds; a run longer than this is steady enough to be made once

_known: dict[tuple[object, ...], tuple[float, np.ndarray]] = {}


def timed(
    name: str, data: np.ndarray, dt: float | None, threads: int = 1
) -> tuple[float, np.ndarray]:
    """The seconds that `rsfrank.<name>` takes, and its result. No work is measured twice."""
    key = name, hashlib.sha256(data.tobytes()).digest(), data.shape, dt, threads
    if key not in _known:
        function, arguments = getattr(rsfrank, name), [] if dt is None else [dt]
        function(data[(slice(8),) * (data.ndim - 1)], *arguments, threads=threads)  # for imports
        results = []
        least = common.seconds(
            lambda: results.append(function(data, *arguments, threads=threads)), REPEATS, PATIENCE
        )
        _known[key] = least, results[-1]
    return _known[key]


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
    least, result = timed(name, given["data"], float(given["dt"]))
    np.savez(file, seconds=least, result=result)


if __name__ == "__main__":
    main()

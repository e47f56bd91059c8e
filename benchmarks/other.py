"""The same calls in this checkout and in another, which take turns in processes of their own."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import tempfile
import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import common

# isort: split

import numpy as np

import rsfrank

DT = 0.004
TURNS, REPEATS, PATIENCE = 2, 3, 4  # in each turn, so many runs within so many seconds


class Measured(NamedTuple):
    seconds: float
    memory: int  # the most bytes in arrays at one time
    result: np.ndarray


def in_both(other: Path, name: str, *args: Any, **options: Any) -> tuple[Measured, Measured]:
    """`rsfrank.<name>` on one thread, here and there."""
    packages = Path(rsfrank.__file__).parents[1], other.resolve() / "user"
    if not list(packages[1].glob("rsfrank/linalg/_kernel*.so")):
        raise SystemExit(f"{other} has no kernel; run `python setup.py build_ext -i` there")
    turns: tuple[list[Measured], list[Measured]] = [], []
    with tempfile.TemporaryDirectory() as scratch:
        call, answer = Path(scratch, "call"), Path(scratch, "answer")
        call.write_bytes(pickle.dumps((common.clock is common.cpu_seconds, name, args, options)))
        for _ in range(TURNS):
            for package, own in zip(packages, turns, strict=True):
                environment = os.environ | {"PYTHONPATH": str(package)}
                command = [sys.executable, "-B", __file__, str(call), str(answer)]
                subprocess.run(command, env=environment, check=True)
                own.append(Measured(*pickle.loads(answer.read_bytes())))
    ours, theirs = (min(each, key=lambda turn: turn.seconds) for each in turns)
    return ours, theirs


def curved_events(positions: np.ndarray, samples: int = 128) -> np.ndarray:
    """Four Ricker events of 25 Hz, at any positions (..., axis) about the origin, in traces."""
    total = np.zeros((*positions.shape[:-1], samples), np.float32)
    for event, (dip, curve) in enumerate([(0.8, 0.02), (-0.6, 0.06), (0.3, -0.04), (1.2, 0)]):
        slopes = dip * np.cos(event + np.arange(positions.shape[-1]))
        time = samples * (0.25 + event / 6) + positions @ slopes + curve * (positions**2).sum(-1)
        phase = (0.1 * np.pi * (np.arange(samples) - time[..., None])) ** 2
        total += (1 - 2 * phase) * np.exp(-phase)
    return total


def calls(clean: np.ndarray, cube: np.ndarray) -> Iterator[tuple[Any, ...]]:
    """A title, the right answer, and a function's name, arguments and keywords."""
    yield "`sfautorank`, the cube", clean, "autorank", (cube, DT), {}

    rng, side = np.random.default_rng(0), 8
    volume = curved_events(np.moveaxis(np.indices((side,) * 4), 0, -1) - side // 2)
    live = rng.random(volume.shape[:-1]) < 0.5
    noisy = rsfrank.add_noise(volume, snr=0) * live[..., None]
    title = "`sfautorank dim=5 mask=`, half missing, 0 dB"
    yield title, volume, "autorank", (noisy, DT), {"dim": 5, "mask": live}

    scattered = rng.uniform(-0.5, side - 0.5, (side**4 // 2, 4)) - side // 2
    on_lines = np.hstack([np.rint(scattered[:, :2]), scattered[:, 2:]])
    grid = {"n": (side,) * 4, "d": (1,) * 4, "o": (-(side // 2),) * 4}
    for kind, positions in (("all irregular", scattered), ("two irregular", on_lines)):
        traces = rsfrank.add_noise(curved_events(positions), snr=10)
        title = f"`sfrrinterp coord=`, four axes, {kind}, 10 dB"
        yield title, volume, "regrid", (traces, positions[:, ::-1]), grid

    clean, cube = clean[:63, :63], cube[:63, :63]
    yield "`sfodrr`", clean, "odrr", (cube, DT), {}
    yield "`rule=trickett`", clean, "autorank", (cube, DT), {"rule": "trickett"}
    yield "`sfdrr`", clean, "drr", (cube, DT), {}
    yield "`sfrrinterp`, no noise", clean, "interp", (clean[::2, ::2],), {}


def against(other: Path, clean: np.ndarray, cube: np.ndarray) -> None:
    common.table("Work", "Times as fast as the other checkout", "Memory over its", "SNR", "Its SNR")
    for title, truth, name, args, options in calls(clean, cube):
        ours, theirs = in_both(other, name, *args, **options)
        speed = f"{theirs.seconds / ours.seconds:.2f} ({ours.seconds:.2f} s)"
        scores = (f"{rsfrank.snr(each.result, truth):.2f}" for each in (ours, theirs))
        common.row(title, speed, f"{ours.memory / theirs.memory:.2f}", *scores)


def main() -> None:
    call, answer = map(Path, sys.argv[1:])
    assert Path(rsfrank.__file__).is_relative_to(os.environ["PYTHONPATH"])
    warnings.simplefilter("ignore")
    cpu, name, args, options = pickle.loads(call.read_bytes())
    if cpu:
        common.clock = common.cpu_seconds
    work = partial(getattr(rsfrank, name), *args, threads=1, **options)
    tracemalloc.start()
    result = work()
    memory = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    [seconds] = common.in_turn([work], REPEATS, PATIENCE)
    answer.write_bytes(pickle.dumps((seconds, memory, result)))


if __name__ == "__main__":
    main()

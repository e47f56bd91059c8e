"""What the benchmarks share. Import it before NumPy, so that BLAS has one thread."""

from __future__ import annotations

import argparse
import math
import os
import platform
import resource
import sysconfig
import time
from collections.abc import Callable, Sequence
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["MKL_NUM_THREADS"] = "1"

PROGRAMS = Path(sysconfig.get_path("scripts"))

clock = time.perf_counter


def options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--f3", type=Path, help="the F3 cube, in RSF; see docs/book.md")
    return parser


def parse_timing(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """The arguments of a benchmark that calls `seconds`."""
    global clock
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    given = parser.parse_args()
    if given.cpu:
        clock = cpu_seconds
    return given


def cpu_seconds() -> float:
    """Of this process and its finished children."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several runs, since other load on the machine only ever adds time."""
    return in_turn([work], repeats)[0]


def in_turn(
    works: Sequence[Callable[[], object]], repeats: int, patience: float = math.inf
) -> list[float]:
    """The `seconds` of each. They take turns, so that a busy spell slows them all.

    No round is begun after `patience` seconds.
    """
    times: list[list[float]] = [[] for _ in works]
    while len(times[0]) < repeats and sum(map(sum, times)) < patience:
        for work, own in zip(works, times, strict=True):
            start = clock()
            work()
            own.append(clock() - start)
    return [min(own) for own in times]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def describe_machine() -> None:
    import numpy as np
    from threadpoolctl import threadpool_info

    from rsfrank.linalg.kernel import BUILDS

    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    blas = ", ".join(
        f"{lib['internal_api']} {lib.get('architecture')}" for lib in threadpool_info()
    )
    print(
        f"{(names or [platform.machine()])[0]}, {os.cpu_count()} cores; "
        f"Python {platform.python_version()}, NumPy {np.__version__} ({blas}); "
        f"kernel builds: {', '.join(BUILDS) or 'none'}"
    )

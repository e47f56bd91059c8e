"""How much data the process that feeds a cluster passes in a second of its own CPU time."""

from __future__ import annotations

import filecmp
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from common import cpu_seconds

# isort: split

import numpy as np
from work import DT

import rsfrank
from rsfrank.synth import Noise, poststack

INLINES, CROSSLINES, SAMPLES = 128, 500, 1000
REPEATS = 3  # The least counts, as in the other timings.

# A narrow band leaves the feeding as it is, but lets two workers keep the pace of several more.
# Otherwise Dask's heartbeats over a long wait would be counted as feeding.
NARROW = "fmax=2 leakcheck=n"

# This is sfdrr, saying at its end how much CPU time it took, its workers' left out.
SFDRR = (
    "import sys, time; from rsfrank import launch; status = launch.drr(); "
    "print(time.process_time(), file=sys.stderr); sys.exit(status)"
)


def feeding_rates(figures: dict[str, float]) -> Iterator[tuple[str, str, str]]:
    """With scheduler=local, so the scheduler's time is included. Starting up is not."""
    part = Noise(snr=0).add(poststack((23, 100, SAMPLES)), DT)
    data = np.tile(part, (-(-INLINES // len(part)), CROSSLINES // 100, 1))[:INLINES]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        rsfrank.io.write(folder / "tiny.rsf", data[:4, :8, :32], d1=DT, binary="stdout")
        rsfrank.io.write(folder / "in.rsf", data, d1=DT, binary="stdout")

        def own_seconds(source: str, options: str, out: str) -> float:
            program = f"'{sys.executable}' -c '{SFDRR}' threads=2 {options}"
            command = f"{source} {program} --out={out}.bin > {out}.rsf"
            run = subprocess.run(command, shell=True, cwd=folder, capture_output=True, text=True)
            if run.returncode:
                raise SystemExit(run.stderr)
            return float(run.stderr.split()[-1])

        before = cpu_seconds()
        own_seconds("< in.rsf", "", "threads")
        per_trace = (cpu_seconds() - before) / (INLINES * CROSSLINES)
        figures["sfdrr"] = per_trace / SAMPLES
        yield f"`sfdrr`, traces of {SAMPLES} samples", f"{per_trace * 1e6:.0f} CPU µs a trace", ""

        own_seconds("< in.rsf", NARROW, "threads")
        idle = partial(own_seconds, "< tiny.rsf", "scheduler=local", "idle")
        start_up = min(idle() for _ in range(REPEATS))
        for route, source in (("a shared file", "< in.rsf"), ("a pipe", "cat in.rsf |")):
            run = partial(own_seconds, source, f"{NARROW} scheduler=local", "cluster")
            spent = min(run() for _ in range(REPEATS)) - start_up
            filecmp.clear_cache()
            same = filecmp.cmp(folder / "cluster.bin", folder / "threads.bin", shallow=False)
            figures[route] = data.nbytes / spent
            rate = f"{data.nbytes / 1e6 / spent:.0f} MB per CPU second"
            yield f"Feeding a cluster from {route}", rate, "identical" if same else "DIFFERENT"

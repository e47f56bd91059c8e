"""Peak memory and time per trace as a piped cube grows, and whether `memsize=` changes it."""

from __future__ import annotations

import argparse
import hashlib
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import IO

from common import PROGRAMS, describe_machine, row, table

# isort: split

import numpy as np

from rsfrank.synth import Noise, poststack

SAMPLES, CROSSLINES = 1000, 1000  # 4 MB an inline


def feed(pipe: IO[bytes], inlines: int) -> None:
    """A small noisy cube, repeated, so that making the data takes no time from the filter."""
    source = Noise(snr=0).add(poststack((23, CROSSLINES // 10, SAMPLES)), 0.004)
    header = f"n1={SAMPLES} n2={CROSSLINES} n3={inlines} d1=0.004 data_format=native_float in=stdin"
    with pipe:
        pipe.write(f"{header}\n\f\f\x04".encode())
        for inline in range(inlines):
            pipe.write(np.tile(source[inline % len(source)], (10, 1)).data)


def measure(command: list[str], inlines: int) -> None:
    process = subprocess.Popen(
        [PROGRAMS / command[0], *command[1:]], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    assert process.stdin and process.stdout
    digest = hashlib.sha256()
    with ThreadPoolExecutor(1) as pool:
        feeding = pool.submit(feed, process.stdin, inlines)
        while process.stdout.read(1) not in (b"\x04", b""):  # the header has the time of day
            pass
        start = time.perf_counter()
        while chunk := process.stdout.read(2**20):
            digest.update(chunk)
        feeding.result()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    traces = inlines * CROSSLINES
    row(
        f"`{' '.join(command)}`",
        f"{4 * SAMPLES * traces / 1e9:g}",
        usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10),
        f"{(usage.ru_utime + usage.ru_stime) / traces * 1e6:.0f}",
        f"{time.perf_counter() - start:.0f}",
        digest.hexdigest()[:10],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gigabytes", type=float, default=4)
    inlines = round(parser.parse_args().gigabytes * 250)
    describe_machine()
    table("Command", "GB", "Peak MB", "CPU µs per trace", "Seconds", "Hash of the output")
    measure(["sfdrr", "memsize=512"], inlines // 10)
    measure(["sfdrr", "memsize=100"], inlines // 10)
    measure(["sfdrr", "memsize=512"], inlines)
    measure(["sfdrr", "memsize=16000"], inlines)
    measure(["sfautorank", "memsize=512"], inlines // 10)


if __name__ == "__main__":
    main()

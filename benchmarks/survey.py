"""Peak memory and CPU time of each step from shot-ordered SEG-Y to a 5-D grid and back."""

from __future__ import annotations

import argparse
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import PROGRAMS, describe_machine, row, table

SAMPLES = 250
GRID = "o2=-600 d2=400 n2=4 o3=-600 d3=400 n3=4"
NMO = "sfrrnmo velocity=2500"
# Each step's input, command and output. The filter between them has its own benchmark.
STEPS = [
    (None, "sfrrsegyread tape=shots.sgy keys=hxline,hiline,xline,iline coord=c.rsf", "list"),
    ("list", f"{NMO} coord=c.rsf", "flat"),
    ("flat", f"sfrrbin coord=c.rsf {GRID} mask=m.rsf memsize=16", "bins"),
    ("bins", f"{NMO} inv=y", "list"),
    ("list", "sfrrsegywrite like=shots.sgy tape=out.sgy", None),
    ("bins", "sfrrbin inv=y coord=c.rsf memsize=16", "flat"),
    ("flat", "sfrrsegywrite like=shots.sgy tape=out.sgy", None),
]


def make_survey(path: Path, traces: int) -> None:
    """Noise on an orthogonal survey, with lines 200 m apart and stations 50 m."""
    import numpy as np

    names = {"fldr": 8, "offset": 36, "gelev": 40, "selev": 44, "sx": 72, "sy": 76, "gx": 80}
    names |= {"gy": 84, "cdpx": 180, "cdpy": 184, "iline": 188, "xline": 192}
    layout = {name: (">i4", start) for name, start in names.items()}
    layout |= {"scalco": (">i2", 70), "data": ((">f4", SAMPLES), 240)}
    lines, rng = 3 + math.ceil(math.sqrt(traces / 1024)), np.random.default_rng(0)
    line, station = np.mgrid[:lines, : 4 * lines].reshape(2, -1)
    receivers = 50 * station + 25 + 200j * line
    binary = np.zeros(200, ">i2")
    binary[[8, 10, 12]] = 4000, SAMPLES, 5
    with path.open("wb") as file:
        file.write(bytes(3200) + binary.tobytes())
        for number, source in enumerate(1j * receivers.conj()):
            apart = receivers - source
            live = receivers[np.maximum(abs(apart.real), abs(apart.imag)) < 800][:traces]
            records, middle = np.zeros(len(live), np.dtype(layout)), (source + live) / 2
            xline, iline = middle.real // 25, middle.imag // 25
            values = {"fldr": number + 1, "offset": abs(live - source), "scalco": -100}
            values |= {"gelev": live.real / 50, "selev": source.real / 50}
            values |= {"xline": xline + 1, "iline": iline + 1}
            centre = 25 * (xline + 0.5 + 1j * (iline + 0.5))
            for name, place in (("s", source), ("g", live), ("cdp", centre)):
                on_map = 100 * (400_000 + 5_000_000j + place * np.exp(0.5j))
                values |= {f"{name}x": on_map.real, f"{name}y": on_map.imag}
            for name, value in values.items():
                records[name] = np.rint(value)
            records["data"] = rng.standard_normal((len(live), SAMPLES))
            file.write(records.tobytes())
            traces -= len(live)
    assert traces == 0


def measure(source: str | None, command: str, target: str | None) -> tuple[float, int]:
    """CPU seconds, and peak megabytes."""
    stdin, stdout = (Path(f"{name}.rsf" if name else os.devnull) for name in (source, target))
    program, *words = command.split()
    with stdin.open("rb") as given, stdout.open("wb") as made:
        process = subprocess.Popen(
            [PROGRAMS / program, *words, "datapath=./"],
            stdin=given,
            stdout=made,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    megabytes = usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
    return usage.ru_utime + usage.ru_stime, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--traces", type=int, nargs=2, default=(20_000, 200_000))
    sizes, results, home = parser.parse_args().traces, [], Path.cwd()
    describe_machine()
    for traces in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            make_survey(Path("shots.sgy"), traces)
            results.append([measure(*step) for step in STEPS])
            os.chdir(home)
    titles = [f"{what}, {n} traces" for what in ("Peak MB", "CPU seconds") for n in sizes]
    table("Command", *titles, "Ratio of the times")
    for (_, command, _), few, many in zip(STEPS, *results, strict=True):
        times = (f"{seconds:.1f}" for seconds in (few[0], many[0], many[0] / few[0]))
        row(f"`{command}`", few[1], many[1], *times)


if __name__ == "__main__":
    main()

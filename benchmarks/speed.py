"""Speed where users spend it, as ratios from one run, with the outputs compared.

It prints the tables of docs/performance.md and docs/scale.md, and takes about ten minutes.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from common import PROGRAMS, in_turn, options, parse_timing, row, seconds, table

# isort: split

import numpy as np
from feeder import feeding_rates
from other import against, in_both
from terabyte import repeats, terabyte
from timed import timed
from work import DT, Work, noisy_cube, relative_error, square

import rsfrank
from rsfrank.methods.drr import Drr
from rsfrank.methods.mssa import Mssa
from rsfrank.methods.odrr import Odrr
from rsfrank.methods.trickett import Trickett
from rsfrank.synth import Noise, poststack

Row = tuple[str, str, str]  # the work, its ratio, and how its output compares


def fixed_ranks(cube: np.ndarray) -> Iterator[Row]:
    methods = {"MSSA": Mssa(4), "DRR": Drr(4), "ODRR": Odrr(4), "Trickett's rule": Trickett()}
    for name, method in methods.items():
        work = Work(cube, method, square(15))
        ours, (dense, error) = work.per_slice(), work.dense_per_slice()
        ratio = f"{dense / ours:.0f} x as fast as dense SVD ({ours * 1e6:.1f} µs a slice)"
        yield f"{name}, 15 x 15", ratio, f"{error:.0e} from dense"


def whole_commands(cube: np.ndarray) -> Iterator[Row]:
    settings = square(15) | {"overlap": 0, "w1": 0}
    words = " ".join(f"{key}={value}" for key, value in settings.items())
    with tempfile.TemporaryDirectory() as scratch:
        rsfrank.io.write(Path(scratch, "in.rsf"), cube, d1=DT)
        # An installed copy has its bytecode, whatever this shell says about writing it.
        cached = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": scratch}
        for name, method in (("sfmssa", Mssa(4)), ("sfdrr", Drr(4))):
            command = f"'{PROGRAMS / name}' {words} threads=1 datapath=./ < in.rsf > out.rsf"
            where = {"cwd": scratch, "env": cached, "stderr": subprocess.DEVNULL}
            ours = seconds(partial(subprocess.run, command, shell=True, check=True, **where), 8)
            work = Work(cube, method, settings)
            dense, error = work.dense_per_slice()
            written = rsfrank.io.read(Path(scratch, "out.rsf")).data
            error += relative_error(written, rsfrank.denoise(cube, DT, method=method, **settings))
            ratio = f"{dense * work.slices / ours:.0f} x as fast as dense SVD ({ours:.2f} s)"
            yield f"`{name} overlap=0 w1=0`, file to file", ratio, f"{error:.0e} from dense"


def reconstruction(cube: np.ndarray) -> Iterator[Row]:
    whole = cube[:64]
    live = Noise(dead=0.3).mask(whole.shape)
    gappy = whole * live[..., None]
    for name in ("mssa", "drr"):
        run = partial(getattr(rsfrank, name), dt=DT, threads=1)
        ten, one = in_turn([partial(run, gappy, mask=live), partial(run, whole)], 3)
        corner = partial(run, gappy[:23, :15, :100], mask=live[:23, :15], **square(15))
        error = relative_error(corner(), corner(solver="dense"))
        work = f"`sf{name} mask=`, 10 passes, 30 % missing"
        yield work, f"{ten / one:.1f} x the time of one pass", f"{error:.0e} from dense"


def automatic_rank(clean: np.ndarray, cube: np.ndarray, figures: dict[str, float]) -> Iterator[Row]:
    (ours, result), (fixed, damped) = timed(cube, DT, ("autorank", 1), ("drr", 1))
    figures["sfautorank"] = ours / cube.size / repeats(cube.shape)
    snr = partial(rsfrank.snr, ref=clean)
    work, gain = "`sfautorank`, the cube", f"{snr(result):.1f} dB, against"
    ratio = f"{ours / fixed:.1f} x the time of `sfdrr` ({ours / cube.size * 1e6:.2f} µs a sample)"
    yield work, ratio, f"{gain} {snr(damped):.1f}"


def two_threads(cube: np.ndarray) -> Iterator[Row]:
    gather = Noise(snr=0).add(poststack((1, 240, 1000)), DT).reshape(240, 1000)
    for program, name, dt, part in (
        ("sfdrr", "drr", DT, cube),
        ("sfautorank", "autorank", DT, cube),
        ("sfrrinterp", "interp", None, cube[:64:2, :64:2]),
    ):
        for kind, data in (("a gather", gather), ("a cube", part)):
            (one, expected), (two, found) = timed(data, dt, (name, 1), (name, 2))
            same = "identical" if np.array_equal(found, expected) else "DIFFERENT"
            yield f"`{program}`, two threads, {kind}", f"{one / two:.2f} x as fast as one", same


def records(paths: list[Path], other: Path | None) -> None:
    titles = ["Record", "Size", "`sfdrr`, s", "`sfautorank` over `sfdrr`", "Energy it removed"]
    table(*titles, *(["Time over the other checkout's", "Energy that removed"] if other else []))
    for path in paths:
        record = rsfrank.io.read(path) if path.suffix == ".rsf" else rsfrank.io.read_segy(path)
        data, dt = record.data.astype(np.float32), record.axes[0].d
        (fixed, _), (ours, result) = timed(data, dt, ("drr", 1), ("autorank", 1))
        cells = [path.stem, " x ".join(map(str, data.shape[::-1])), f"{fixed:.3f}"]
        cells += [f"{ours / fixed:.1f}", f"{relative_error(result, data) ** 2:.1%}"]
        if other:
            here, there = in_both(other, "autorank", data, dt)
            cells += [f"{here.seconds / there.seconds:.2f}"]
            cells += [f"{relative_error(there.result, data) ** 2:.1%}"]
        row(*cells)


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("records", nargs="*", type=Path, help="RSF, SEG-Y or SU files")
    parser.add_argument("--other", type=Path, help="another checkout, built in place")
    parts = ("fixed", "commands", "reconstruction", "auto", "threads", "feeder")
    parser.add_argument("--only", nargs="*", choices=(*parts, "other"), default=(*parts, "other"))
    given = parse_timing(parser)
    clean, cube = noisy_cube(given.f3)
    figures: dict[str, float] = {}
    measures = (
        fixed_ranks(cube),
        whole_commands(cube),
        reconstruction(cube),
        automatic_rank(clean, cube, figures),
        () if given.cpu else two_threads(cube),
        feeding_rates(figures),
    )
    table("Work", "Measured", "Output")
    for part, rows in zip(parts, measures, strict=True):
        for cells in rows if part in given.only else ():
            row(*cells)
    if given.other and "other" in given.only:
        against(given.other, clean, cube)
    if given.records:
        records(given.records, given.other)
    if {"auto", "feeder"} <= set(given.only):
        terabyte(figures)


if __name__ == "__main__":
    main()

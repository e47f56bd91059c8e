"""The solver on other tiles and processors, and against other packages. One thread throughout."""

from __future__ import annotations

import os
import subprocess
import tempfile
import venv
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

from common import options, parse_timing, row, seconds, table

# isort: split

import numpy as np
from work import DT, Work, noisy_cube, relative_error, square

import rsfrank
from rsfrank.linalg import Embedding, Solver, kernel
from rsfrank.methods import rpca
from rsfrank.methods.drr import Drr
from rsfrank.methods.mssa import Mssa
from rsfrank.synth import Noise, plane_waves

HERE = Path(__file__).parent


def other_tiles(cube: np.ndarray) -> None:
    dips = [(1, -0.5, 0.3, 0.8), (-0.7, 0.9, -1, 0.2), (0.2, 0.4, 1.1, -0.9)]
    five = Noise(snr=0).add(plane_waves((10, 10, 10, 10, 100), DT, dips), DT)
    table("DRR on", "µs per slice", "Dense SVD, µs", "Ratio", "Difference")
    for name, work in (
        ("Lines, 40 traces", Work(cube, Drr(4), {"dim": 2, "w2": 40})),
        ("20 x 20", Work(cube, Drr(4), square(20))),
        ("24 x 24", Work(cube, Drr(4), square(24))),
        ("64 x 64, untiled", Work(cube[:64, :64], Drr(4), {"w1": 0, **square(0)})),
        ("10 x 10 x 10 x 10", Work(five, Drr(4), {"dim": 5})),
    ):
        ours, (dense, error) = work.per_slice(), work.dense_per_slice()
        times = f"{ours * 1e6:,.1f}", f"{dense * 1e6:,.0f}"
        row(name, *times, f"{dense / ours:.0f}", f"{error:.0e}")


def against_peers(cube: np.ndarray, folder: Path) -> None:
    python = folder / "bin" / "python"
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = ["-m", "pip", "-q", "install", "-r", HERE / "peers-requirements.txt"]
    subprocess.run([python, *install], check=True, stdout=subprocess.DEVNULL)

    tiles = np.stack([cube[i : i + 15, i : i + 15, :100] for i in range(0, len(cube) - 15, 15)])
    with tempfile.TemporaryDirectory() as scratch:
        given, answer = Path(scratch, "given.npz"), Path(scratch, "answer.npz")
        np.savez(given, tiles=tiles.astype(float), dt=DT, rank=4, damp=4, nfft=128)
        subprocess.run([python, HERE / "peers.py", given, answer], check=True)
        result = dict(np.load(answer))
    table("Peer", "Its µs per slice", "Ratio", "Difference")
    peers = (("pydrr `drr3d`", Drr(4)), ("ibldsp `denoise_fxy`", Mssa(4)))
    for (name, method), total, output in zip(
        peers, result["seconds"], result["outputs"], strict=True
    ):
        theirs, ours = total / (65 * len(tiles)), Work(cube, method, square(15)).per_slice()
        error = relative_error(rsfrank.denoise(tiles, DT, method=method), output)
        row(name, f"{theirs * 1e6:,.0f}", f"{theirs / ours:.0f}", f"{error:.0e}")


def builds(cube: np.ndarray) -> None:
    work = Work(cube[:64], Mssa(4), square(15))
    table("Build", "µs per slice", "Ratio to dense", "Difference")
    for build in (*kernel.BUILDS, "numpy"):
        with mock.patch.dict(os.environ, RSFRANK_KERNEL=build):
            ours, (dense, error) = work.per_slice(), work.dense_per_slice()
        row(build, f"{ours * 1e6:.1f}", f"{dense / ours:.1f}", f"{error:.0e}")


def robust_pca(cube: np.ndarray) -> None:
    table("RPCA slices", "ms per slice", "Plain iteration, ms", "Ratio", "Difference")
    for n in (30, 50):
        erratic = Noise(erratic=0.05).add(cube[:n, :n], DT)
        slices = np.moveaxis(np.fft.rfft(erratic, 256), -1, 0).astype("c8", order="C")
        data, solver = slices.reshape(len(slices), -1), Solver.of(Embedding.of((n, n), "ee"))
        mu = 2 * n**0.5 * rpca.estimate_noise(data, solver)[0]
        limit = mu / n**0.5
        solve = partial(rpca.minimise, data, np.zeros_like(data), mu, limit, solver)
        ours, found = seconds(solve), solve()[0].reshape(slices.shape)
        problems = zip(slices.astype(complex), mu[:, 0], limit[:, 0], found, strict=True)
        times, plain = zip(*(plain_rpca(*problem) for problem in problems), strict=True)
        each = (f"{1e3 * total / len(slices):.2f}" for total in (ours, sum(times)))
        error = relative_error(found, np.array(plain))
        row(f"{n} x {n}", *each, f"{sum(times) / ours:.1f}", f"{error:.0e}")


def plain_rpca(data: np.ndarray, mu: float, limit: float, ours: np.ndarray) -> tuple[float, Any]:
    """The time that alternating dense steps take to come within 1e-6 of our objective."""

    def objective(low_rank: np.ndarray) -> float:
        misfit = np.abs(data - low_rank)
        huber = np.where(misfit < limit, misfit**2 / 2, limit * (misfit - limit / 2))
        return float(huber.sum() / mu + np.linalg.norm(low_rank, "nuc"))

    iterates = [np.zeros_like(data)]

    def step() -> None:
        residual = data - iterates[-1]
        sparse = residual * np.maximum(1 - limit / np.abs(residual), 0)
        u, s, vh = np.linalg.svd(data - sparse, full_matrices=False)
        iterates.append(u * np.maximum(s - mu, 0) @ vh)

    goal, total = objective(ours.astype(complex)) * (1 + 1e-6), seconds(step, 1)
    while objective(iterates[-1]) > goal:
        total += seconds(step, 1)
    return total, iterates[-1]


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--peers", type=Path, default=HERE / ".peers", help="their environment")
    parts = ("tiles", "peers", "builds", "rpca")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    given = parse_timing(parser)
    _, cube = noisy_cube(given.f3)
    with_peers = partial(against_peers, folder=given.peers)
    for part, measure in zip(parts, (other_tiles, with_peers, builds, robust_pca), strict=True):
        if part in given.only:
            measure(cube)


if __name__ == "__main__":
    main()

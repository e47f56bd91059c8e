"""The figures of docs/reconstruction.md, on recorded data: python benchmarks/reconstruction.py DIR.

DIR holds the folders field/ and oracle/, whose files that page describes.
"""

from __future__ import annotations

import argparse
import runpy
import time
import warnings
from pathlib import Path

from common import row, table

# isort: split
import numpy as np
from scipy.interpolate import griddata

import rsfrank
from rsfrank import io, snr

DT = 0.004
RIVALS = runpy.run_path(str(Path(__file__).parents[1] / "book/reconstruction/rivals.py"))
WINDOWS = {
    "Gulf of Mexico gather": ("gom-gather", np.s_[:91, 950:1550]),
    "Viking Graben gather": ("viking-gather", np.s_[:59, 280:880]),
    "Salt flank stack": ("salt-stack", np.s_[:229]),
    "Teapot Dome stack": ("teapot-stack", np.s_[60:289]),
    "F3 cube": ("f3-cube", np.s_[32:71, 32:72, 32:160]),
}


def records(folder: Path) -> dict[str, np.ndarray]:
    return {
        title: io.read(folder / f"field/{name}.rsf").data[window]
        for title, (name, window) in WINDOWS.items()
    }


def linear(data: np.ndarray, live: np.ndarray) -> np.ndarray:
    if live.ndim == 1:
        return RIVALS["linear"](data[live], np.flatnonzero(live), np.arange(len(live)))
    known, wanted = np.argwhere(live), np.argwhere(np.ones_like(live))
    inside, nearest = (griddata(known, data[live], wanted, how) for how in ("linear", "nearest"))
    return np.where(np.isnan(inside), nearest, inside).reshape(data.shape)


def gaps(folder: Path, seeds: range) -> None:
    fills = {
        "sfautorank": lambda data, live: rsfrank.autorank(data, DT, mask=live, keep=True),
        "sfrrinterp": lambda data, live: rsfrank.interp(data, mask=live),
        "sfdrr niter=40": lambda data, live: rsfrank.drr(data, DT, mask=live, keep=True, niter=40),
        "Linear": linear,
    }
    table("Record", "Hidden", *fills)
    for title, data in records(folder).items():
        space = data.shape[:-1]
        regular, hole = np.ones(space, bool), np.ones(space, bool)
        regular[1::2] = hole[tuple(slice(n // 2 - 4, n // 2 + 4) for n in space)] = False
        random = [np.random.default_rng(seed).random(space) > 0.5 for seed in seeds]
        for kind, masks in {"Half": random, "Every other": [regular], "8 in a row": [hole]}.items():
            scores = [
                [
                    snr(fill(data * live[..., None], live)[~live], data[~live])
                    for fill in fills.values()
                ]
                for live in masks
            ]
            row(title, kind, *(f"{each:.1f}" for each in np.mean(scores, axis=0)))


def noisy_gaps(folder: Path, seeds: range) -> None:
    table("Model", "Deviation", "Missing", "sfautorank")
    for name, deviation, missing in (("bai-hyperbolic", 0.2, 0.5), ("planes-5d", 0.25, 0.7)):
        clean, scores = io.read(folder / f"oracle/{name}-clean.rsf").data, []
        for rng in map(np.random.default_rng, seeds):
            noisy = clean + deviation * rng.standard_normal(clean.shape)
            live = rng.random(clean.shape[:-1]) > missing
            scores.append(snr(rsfrank.autorank(noisy, DT, mask=live, dim=clean.ndim), clean))
        row(name, deviation, f"{missing:.0%}", f"{np.mean(scores):.1f}")


def off_grid(folder: Path, seeds: range) -> None:
    """Two traces in five are given. The grid has every third, and those not given are scored."""
    table("Record", "sfrrinterp coord=", "Binned, then mask=", "Linear")
    for title, data in records(folder).items():
        if data.ndim > 2:
            continue
        grid, scores = np.arange(0, len(data), 3), []
        for rng in map(np.random.default_rng, seeds):
            x = np.flatnonzero(rng.random(len(data)) < 0.4)
            results = [
                rsfrank.regrid(data[x], x, n=len(grid), d=3, o=0),
                *(RIVALS[rival](data[x], x, grid) for rival in ("binned", "linear")),
            ]
            new = ~np.isin(grid, x)
            scores.append([snr(each[new], data[grid[new]]) for each in results])
        row(title, *(f"{each:.1f}" for each in np.mean(scores, axis=0)))


def deblending(folder: Path, _: range) -> None:
    gather = io.read(folder / "field/viking-gather.rsf").data
    times = np.loadtxt(folder / "field/viking-firing-times.txt") / DT
    record = rsfrank.blend(gather, times)
    start = time.process_time()
    separated = rsfrank.deblend(record, times=times, n1=gather.shape[-1], threads=1)
    table("Deblending", "SNR", "Processor seconds")
    row("sfrrdeblend", f"{snr(separated, gather):.1f}", f"{time.process_time() - start:.2f}")


def diffractions(folder: Path, _: range) -> None:
    data, true = (io.read(folder / f"oracle/diffractions-{x}.rsf").data for x in ("data", "true"))
    table("Diffractions", "SNR")
    row("rule=ratio", f"{snr(rsfrank.diffractions(data, DT), true):.2f}")


if __name__ == "__main__":
    parts = {each.__name__: each for each in (gaps, noisy_gaps, off_grid, deblending, diffractions)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    warnings.simplefilter("ignore", rsfrank.DataWarning)
    for name in [args.only] if args.only else parts:
        parts[name](args.folder, range(args.seeds))

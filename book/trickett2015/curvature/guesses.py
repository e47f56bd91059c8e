"""Prints the chapter's numbers for one of our guesses at the paper's model.

    python3 guesses.py CURVATURE 'NOISE COMMAND' CAP

CURVATURE scales that of `sfrrsynth model=trickett2015`. Each filter takes two draws of noise.
"""

import runpy
import sys
from pathlib import Path

import numpy as np

import rsfrank
from rsfrank.synth.papers import trickett2015

TRIALS = runpy.run_path(str(Path(__file__).resolve().parents[2] / "trials.py"))
call, show, split_error = (TRIALS[name] for name in ("call", "show", "split_error"))
TILES = "w1=0 w2=15 w3=15"
THIRDS = {"clean": slice(0, 33), "moderately noisy": slice(33, 66), "very noisy": slice(66, 100)}


def main(curvature, noise, cap):
    model = trickett2015(float(curvature))
    clean, dt = model.data, model.dt
    pair = TRIALS["draw"](clean, dt, noise, 2)
    show("input", [rsfrank.snr(pair[0], clean)])
    filters = {"rank3": "mssa rank=3", "rank5": "mssa rank=5"}
    for name, command in (filters | {"auto": f"autorank rule=trickett cap={cap}"}).items():
        results = call(f"{command} {TILES} fmax=80", pair, dt)
        show(f"{name} lost", split_error(results, clean)[:1])
        show(f"{name} left where flat", split_error(results[:, :, :33], clean[:, :33])[1:])
        for third, lines in THIRDS.items():
            show(f"{name} lost, {third}", split_error(results[:, lines], clean[lines])[:1])

    for name, limit in (("capped", cap), ("uncapped", 0)):
        command = f"autorank rule=trickett cap={limit} {TILES} fmin=15 fmax=70"
        ranks = np.squeeze(call(command, pair[0], dt, ranks=True)[1]).mean(axis=-1)
        # Three tiles along each axis, from the clean end to the noisy and from flat to curved.
        middle = len(ranks) // 2
        rows = ranks[:3], ranks[middle - 1 : middle + 2], ranks[-3:]
        for third, row in zip(THIRDS, rows, strict=True):
            show(f"{name} rank, {third}", [row.mean()])
            show(f"{name} rank, {third}, flat", [row[:, :3].mean()])
            show(f"{name} rank, {third}, curved", [row[:, -3:].mean()])


if __name__ == "__main__":
    main(*sys.argv[1:])

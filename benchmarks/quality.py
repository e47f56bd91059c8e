"""rule=auto against the best fixed-rank settings, case by case. SNR in dB, mean of three seeds."""

from __future__ import annotations

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from common import options, row, table

# isort: split

import numpy as np
from suite import best_fixed_rank, cases

import rsfrank
from rsfrank.qc.snr import energy, snr

SEEDS = (1, 2, 3)


def judge(f3: Path | None, index: int) -> tuple[str, str, list[float]]:
    case = list(cases(f3))[index]
    clean = case.model()
    inputs = [case.noisy(clean, seed) for seed in SEEDS]
    name, settings = best_fixed_rank(clean, inputs[0], case.dt)
    fixed = partial(getattr(rsfrank, name), dt=case.dt, threads=1, **settings)
    auto = partial(rsfrank.autorank, dt=case.dt, dim=clean.ndim, threads=1)
    scores = [
        float(np.mean([snr(run(x), clean) for x in inputs])) for run in (np.array, fixed, auto)
    ]
    noise = inputs[0] - clean
    scores += [snr(auto(clean), clean), 100 * energy(auto(noise)) / energy(noise)]
    shown = " ".join(f"{k}={v}" for k, v in settings.items() if k in ("rank", "damp", "w1", "w2"))
    return case.name, f"`sf{name} {shown}`", scores


def main() -> None:
    f3 = options(__doc__).parse_args().f3
    table(
        "Case",
        "Input",
        "Best fixed",
        "Auto",
        "Lead",
        "No noise",
        "Pure noise left",
        "Best fixed setting",
    )
    leads = []
    with ProcessPoolExecutor() as pool:
        for name, setting, scores in pool.map(partial(judge, f3), range(len(list(cases(f3))))):
            given, fixed, auto, clean, left = scores
            leads.append(auto - fixed)
            ratios = (f"{value:.2f}" for value in (given, fixed, auto))
            row(name, *ratios, f"{leads[-1]:+.2f}", f"{clean:.0f}", f"{left:.2f} %", setting)
    print(f"\nMean lead {np.mean(leads):+.2f} dB; least {min(leads):+.2f} dB.")


if __name__ == "__main__":
    main()

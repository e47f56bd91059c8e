"""rule=auto against the best fixed-rank settings, case by case. SNR in dB, mean of three seeds."""

from __future__ import annotations

import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from common import options, row, table

# isort: split

import numpy as np
import rival
import suite

import rsfrank
from rsfrank.qc.snr import snr

SEEDS = (1, 2, 3)


def groups(f3: Path | None, field: Path | None) -> dict[str, list[suite.Case]]:
    return {
        "Recorded noise": list(suite.recorded(field)) if field else [],
        "Field-like noise": list(suite.field_like()),
        "Awkward data": list(suite.awkward()),
        "Gaussian noise": list(suite.white(f3)),
    }


def judge(f3: Path | None, field: Path | None, group: str, index: int) -> tuple[list[float], str]:
    """The SNR of the input, the rival and rule=auto, and the rival's command."""
    warnings.simplefilter("ignore", UserWarning)
    case = groups(f3, field)[group][index]
    clean = case.model()
    inputs = [case.noisy(clean, seed) for seed in SEEDS]
    settings = rival.best_fixed_rank(clean, inputs[0], case.dt)
    fixed = partial(rival.run, dt=case.dt, settings=settings)
    auto = partial(rsfrank.autorank, dt=case.dt, dim=clean.ndim, threads=1)
    scores = [np.mean([snr(run(x), clean) for x in inputs]) for run in (np.array, fixed, auto)]
    shown = {k: v for k, v in settings.items() if v or k in ("w1", "w2")}
    if (method := shown.pop("method")) == "mssa":
        del shown["damp"]
    words = (f"{key}={'y' if value is True else value}" for key, value in shown.items())
    return scores, f"`sf{method} {' '.join(words)}`"


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--field", type=Path, help="the public records; see docs/auto.md")
    given = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for group, cases in groups(given.f3, given.field).items():
            if not cases:
                continue
            table(group, "Input", "Best fixed", "Auto", "Lead", "Best fixed setting")
            results = pool.map(partial(judge, given.f3, given.field, group), range(len(cases)))
            rows = []
            for case, (scores, command) in zip(cases, results, strict=True):
                rows.append([*scores, scores[2] - scores[1]])
                row(case.name, *(f"{v:.1f}" for v in scores), f"{rows[-1][3]:+.1f}", command)
            *means, lead = np.mean(rows, axis=0)
            row("**Mean**", *(f"{v:.2f}" for v in means), f"{lead:+.2f}", "")


if __name__ == "__main__":
    main()

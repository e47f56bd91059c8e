"""A coordinate search for the numbers of rule=auto, which raises the mean SNR of suite.py's cases.

It prints each step that gains, and changes no file. A mean can hide a loss, so each step shows its
worst case too. Check a new table with stages.py, whose records have no part in this search.
"""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

from common import options, row, table

# isort: split

import numpy as np
import suite

from rsfrank.auto.tuning import TUNING, Tuning

SEED = 0  # quality.py judges on others.
WORTHWHILE = 0.01  # dB; a smaller gain is likely to be this draw's alone
SHARES = ("overlap", "first_guess", "gap_fill")  # These must stay below 1.


def fitting_cases(f3: Path | None, field: Path | None) -> list[suite.Case]:
    cases = [*suite.white(f3), *suite.field_like(), *suite.awkward(), *suite.gaps()]
    if field:
        cases += [case for case in suite.recorded(field) if "*" not in case.name]
    return cases


def scaled_by(value: Any, factor: float) -> Any:
    """A whole number moves by at least 1, and stays above 0."""
    if isinstance(value, int):
        return max(round(value * factor), value + 1) if factor > 1 else max(int(value * factor), 1)
    return float(f"{value * factor:.3g}")


def neighbours(name: str, value: Any, step: float) -> list[Any]:
    """The values one step up and down. A tuple moves one member at a time."""
    if isinstance(value, tuple):
        return [
            (*value[:at], moved, *value[at + 1 :])
            for at, member in enumerate(value)
            for moved in neighbours(name, member, step)
        ]
    moves = (scaled_by(value, factor) for factor in (step, 1 / step))
    return [moved for moved in moves if moved != value and (moved < 1 or name not in SHARES)]


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("names", nargs="*", help="the numbers to fit; all of them by default")
    parser.add_argument("--field", type=Path, help="the public records; see docs/auto.md")
    parser.add_argument("--cases", default="", help="only the cases whose names contain this")
    parser.add_argument("--step", type=float, default=1.25, help="the factor of one step")
    parser.add_argument("--rounds", type=int, default=3, help="the most visits to each number")
    given = parser.parse_args()
    if unknown := [name for name in given.names if name not in Tuning._fields]:
        parser.error(f"{unknown[0]} is not one of {', '.join(Tuning._fields)}")
    warnings.simplefilter("ignore", UserWarning)
    cases = [case for case in fitting_cases(given.f3, given.field) if given.cases in case.name]
    if not cases:
        parser.error(f"no case has '{given.cases}' in its name; suite.py lists them")

    scorers = [case.scorer(SEED) for case in cases]
    best, scores = TUNING, np.array([score(TUNING) for score in scorers])
    table("Step", f"Mean SNR of {len(cases)} cases", "Worst change", "On")
    row("None", f"{scores.mean():.3f}", "", "")
    for _ in range(given.rounds):
        start = best
        for name in given.names or Tuning._fields:
            for value in neighbours(name, getattr(best, name), given.step):
                tuning = best._replace(**{name: value})
                changes = np.array([score(tuning) for score in scorers]) - scores
                if changes.mean() > WORTHWHILE:
                    best, scores, worst = tuning, scores + changes, changes.argmin()
                    mean, loss = f"{scores.mean():.3f}", f"{changes[worst]:+.2f}"
                    row(f"{name}={value}", mean, loss, cases[worst].name)
        if best == start:
            break
    print(f"\n{best}")


if __name__ == "__main__":
    main()

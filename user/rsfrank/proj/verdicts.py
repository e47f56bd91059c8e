"""How our number decides a paper's claim or a check of our own."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from rsfrank.proj.quantities import Draws, Quantity

REPRODUCED, CONTRADICTED, UNTESTABLE = "reproduced", "contradicted", "not testable here"
MET, NOT_MET, TOO_CLOSE = "met", "not met", "too close to call"

# A table has tens of numbers. At two deviations, one right number in twenty would be called wrong.
DEVIATIONS = 3


@dataclass(frozen=True)
class Near:
    """Ours must be within `tolerance` of `centre`."""

    centre: Quantity
    tolerance: float

    def holds(self, ours: Quantity) -> bool | None:
        centre = self.centre.compute()
        return centre - self.tolerance <= ours.compute() <= centre + self.tolerance

    def wording(self, ours: Quantity) -> str:
        centre = self.centre.compute()
        return f"{centre:g} ± {self.tolerance:g}" if self.tolerance else f"exactly {centre:g}"


@dataclass(frozen=True)
class AnotherDraw:
    """A number printed with `digits` decimals must be a likely draw among ours."""

    printed: float
    digits: int

    def holds(self, ours: Quantity) -> bool | None:
        return abs(ours.compute() - self.printed) <= self._tolerance(ours)

    def wording(self, ours: Quantity) -> str:
        return f"{self.printed:.{self.digits}f} ± {self._tolerance(ours):.{self.digits}f}"

    def _tolerance(self, ours: Quantity) -> float:
        # The difference between one draw and our mean has the scatter of both.
        scatter, count = _scatter(ours)
        return DEVIATIONS * scatter * math.sqrt(1 + 1 / count) + 0.5 / 10**self.digits


@dataclass(frozen=True)
class Bounds:
    """Ours must be above one bound, below the other, or both. A tie is neither."""

    above: float | None
    below: float | None

    def holds(self, ours: Quantity) -> bool | None:
        value = ours.compute()
        scatter, count = _scatter(ours)
        doubt = DEVIATIONS * scatter / math.sqrt(count)
        margins = [] if self.above is None else [value - self.above]
        margins += [] if self.below is None else [self.below - value]
        return None if abs(min(margins)) < doubt else min(margins) > 0

    def wording(self, ours: Quantity) -> str:
        sides = ("above", self.above), ("below", self.below)
        return " and ".join(f"{side} {bound:g}" for side, bound in sides if bound is not None)


Criterion = Near | AnotherDraw | Bounds


def _scatter(ours: Quantity) -> tuple[float, int]:
    """The deviation of one draw, or zero where it is unknown, and the number of draws."""
    if isinstance(ours, Draws) and len(ours.values) > 1:
        return ours.scatter.compute(), len(ours.values)
    return 0.0, 1


@dataclass(frozen=True)
class Finding:
    """A statement once it is judged. `failure` says why `scons test` fails on it, if it does."""

    holds: bool | None
    verdict: str
    ours: str = ""
    condition: str = ""
    why: str = ""
    failure: str = ""


@dataclass(frozen=True)
class Statement:
    """A paper's claim, or a check that is our `own`. With no number of ours it is not testable."""

    text: str
    own: bool = False
    ours: Quantity | None = None
    criterion: Criterion | None = None
    reference: Near | None = None
    expected_to_hold: bool | None = True
    checked: bool = False
    stated: str = ""
    where: str = ""
    measured: str = ""
    shows: str = ""
    why: str = ""
    unit: str = ""
    digits: int = 2

    @property
    def files(self) -> list[Path]:
        """What must be built before it can be judged."""
        numbers = [self.ours, self.reference.centre if self.reference else None]
        return [file for number in numbers if number is not None for file in number.files]

    def texts(self) -> list[str]:
        return [self.text, self.stated, self.where, self.measured, self.shows, self.why]

    def judge(self) -> Finding:
        if self.ours is None or self.criterion is None:
            return Finding(None, UNTESTABLE, why=self.why)
        value = self.ours.compute()
        holds = None if math.isnan(value) else self.criterion.holds(self.ours)
        condition = self.criterion.wording(self.ours)
        if self.reference:
            passes, wanted = (
                bool(self.reference.holds(self.ours)),
                self.reference.wording(self.ours),
            )
        else:
            passes = holds == self.expected_to_hold and not math.isnan(value)
            prefix = {True: "", False: "not ", None: "too close to call for "}
            wanted = prefix[self.expected_to_hold] + condition
        scatter, count = _scatter(self.ours)
        ours = f"{value:.{self.digits}f}" + (f" ± {scatter:.{self.digits}f}" if count > 1 else "")
        words = (MET, NOT_MET, TOO_CLOSE) if self.own else (REPRODUCED, CONTRADICTED, UNTESTABLE)
        return Finding(
            holds,
            verdict=dict(zip((True, False, None), words, strict=True))[holds],
            ours=f"{ours} {self.unit}".rstrip(),
            condition=condition,
            # The reason was written for the expected verdict, and would mislead under another.
            why=self.why if self.reference or holds == self.expected_to_hold else "",
            failure=f"got {value:.6g}, expected {wanted}" if self.checked and not passes else "",
        )

"""How our number decides a paper's claim or a check of our own."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from rsfrank.proj.quantities import Draws, Operand, Quantity, quantity

REPRODUCED, CONTRADICTED, UNTESTABLE = "reproduced", "contradicted", "not testable here"
# A model that we guessed can neither reproduce a claim nor contradict it.
CONSISTENT, PARTLY, NOT_SEEN = (
    "consistent, on our model",
    "holds in part of the range",
    "not seen on our model",
)
MET, NOT_MET, TOO_CLOSE = "met", "not met", "too close to call"

# A table has tens of numbers. At two deviations, one right number in twenty would be called wrong.
DEVIATIONS = 3

MEANINGS = {
    REPRODUCED: "The set-up was published, or the claim is a theorem, and our run bears it out.",
    CONTRADICTED: "The set-up was published, and our run misses by more than noise can explain.",
    CONSISTENT: "We guessed the model or a setting, and it holds over the whole range of guesses.",
    PARTLY: "It holds for some of those guesses, which are named.",
    NOT_SEEN: "It holds for none of them. That does not refute it on the authors' own model.",
    UNTESTABLE: "It rests on private data or programs, or is too close to call.",
}
VERDICTS = tuple(MEANINGS)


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


class Across:
    """One measurement for each case in a range of the settings that a paper does not give.

    `settings` says what is varied, and `cases` maps the name of each case to our number for it.
    """

    def __init__(self, settings: str, cases: Mapping[str, Operand]) -> None:
        self.settings = settings
        self.cases = {str(name): quantity(value) for name, value in cases.items()}

    def __repr__(self) -> str:
        return f"across({self.settings!r}, {self.cases})"


@dataclass(frozen=True)
class Case:
    """One case of a range, once it is judged."""

    name: str
    ours: str
    holds: bool | None


@dataclass(frozen=True)
class Finding:
    """A statement once it is judged. `failure` says why `scons test` fails on it, if it does."""

    holds: bool | None
    verdict: str
    ours: str = ""
    condition: str = ""
    why: str = ""
    failure: str = ""
    cases: tuple[Case, ...] = ()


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
    # In place of `ours`, where our model is a guess: the range, and the cases known to hold.
    across: Across | None = None
    expected_cases: tuple[str, ...] = ()

    @property
    def numbers(self) -> dict[str, Quantity]:
        """Our numbers, by the name of their case. A single one has an empty name."""
        if self.across:
            return self.across.cases
        return {} if self.ours is None else {"": self.ours}

    @property
    def expected_verdict(self) -> str:
        """The verdict that `scons test` insists on. It is known before anything is built."""
        if self.across:
            return _range_verdict(len(self.expected_cases), len(self.across.cases))
        return UNTESTABLE if self.ours is None else self._verdict(self.expected_to_hold)

    @property
    def files(self) -> list[Path]:
        """What must be built before it can be judged."""
        numbers = [*self.numbers.values(), self.reference.centre if self.reference else None]
        return [file for number in numbers if number is not None for file in number.files]

    def texts(self) -> list[str]:
        ranges = [self.across.settings, *self.across.cases] if self.across else []
        return [self.text, self.stated, self.where, self.measured, self.shows, self.why, *ranges]

    def judge(self) -> Finding:
        if self.across and self.criterion:
            return self._judge_range(self.across, self.criterion)
        if self.ours is None or self.criterion is None:
            return Finding(None, UNTESTABLE, why=self.why)
        value = self.ours.compute()
        holds = _holds(self.criterion, self.ours)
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
        return Finding(
            holds,
            verdict=self._verdict(holds),
            ours=f"{self._spelled(self.ours)} {self.unit}".rstrip(),
            condition=condition,
            # The reason was written for the expected verdict, and would mislead under another.
            why=self.why if self.reference or holds == self.expected_to_hold else "",
            failure=f"got {value:.6g}, expected {wanted}" if self.checked and not passes else "",
        )

    def _judge_range(self, across: Across, criterion: Criterion) -> Finding:
        numbers = across.cases
        cases = [Case(n, self._spelled(q), _holds(criterion, q)) for n, q in numbers.items()]
        values = [number.compute() for number in numbers.values()]
        surprises = [
            f"got {case.ours} for {case.name}, expected to "
            + ("hold" if case.name in self.expected_cases else "fail")
            for case, value in zip(cases, values, strict=True)
            if bool(case.holds) != (case.name in self.expected_cases) or math.isnan(value)
        ]
        ends = dict.fromkeys(f"{end:.{self.digits}f}" for end in (min(values), max(values)))
        held = sum(bool(case.holds) for case in cases)
        return Finding(
            held == len(cases),
            verdict=_range_verdict(held, len(cases)),
            ours=f"{' to '.join(ends)} {self.unit}".rstrip(),
            condition=criterion.wording(next(iter(numbers.values()))),
            why="" if surprises else self.why,
            failure="; ".join(surprises) if self.checked else "",
            cases=tuple(cases),
        )

    def _verdict(self, holds: bool | None) -> str:
        words = (MET, NOT_MET, TOO_CLOSE) if self.own else (REPRODUCED, CONTRADICTED, UNTESTABLE)
        return dict(zip((True, False, None), words, strict=True))[holds]

    def _spelled(self, number: Quantity) -> str:
        scatter, count = _scatter(number)
        value = f"{number.compute():.{self.digits}f}"
        return f"{value} ± {scatter:.{self.digits}f}" if count > 1 else value


def _holds(criterion: Criterion, ours: Quantity) -> bool | None:
    return None if math.isnan(ours.compute()) else criterion.holds(ours)


def _range_verdict(held: int, tried: int) -> str:
    return CONSISTENT if held == tried else PARTLY if held else NOT_SEEN

"""Numbers that an SConstruct can name before the build has computed them."""

from __future__ import annotations

import hashlib
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

# An f-string leaves a mark for each quantity, between two private-use characters.
_MARK = re.compile("\ue000([0-9a-f]+):([^\ue001]*)\ue001")
_marked: dict[str, Quantity] = {}


class Quantity:
    """A number that can be computed once `files` are built.

    Arithmetic gives another quantity. In an f-string it leaves a mark that `fill` later replaces.
    `formula` describes it in full, so that a change to it rebuilds what uses it.
    """

    def __init__(self, formula: str, files: Iterable[Path], compute: Callable[[], float]) -> None:
        self.formula = formula
        self.files = tuple(dict.fromkeys(files))
        self.compute = cache(compute)  # the files are built before anything asks for the number

    def __repr__(self) -> str:
        return self.formula

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        format(0.0, spec)  # a bad format fails at its own line of the SConstruct
        key = hashlib.sha256(self.formula.encode(errors="replace")).hexdigest()[:16]
        _marked[key] = self
        return f"\ue000{key}:{spec or 'g'}\ue001"

    def spell(self, spec: str) -> str:
        """What takes the place of this quantity's mark in a text."""
        return format(self.compute(), spec)

    def __bool__(self) -> bool:
        raise TypeError("a measured number is not known yet while the SConstruct is being read")

    def __add__(self, other: Operand) -> Quantity:
        return _combine(operator.add, self, other)

    def __radd__(self, other: Operand) -> Quantity:
        return _combine(operator.add, other, self)

    def __sub__(self, other: Operand) -> Quantity:
        return _combine(operator.sub, self, other)

    def __rsub__(self, other: Operand) -> Quantity:
        return _combine(operator.sub, other, self)

    def __mul__(self, other: Operand) -> Quantity:
        return _combine(operator.mul, self, other)

    def __rmul__(self, other: Operand) -> Quantity:
        return _combine(operator.mul, other, self)

    def __truediv__(self, other: Operand) -> Quantity:
        return _combine(operator.truediv, self, other)

    def __rtruediv__(self, other: Operand) -> Quantity:
        return _combine(operator.truediv, other, self)

    def __neg__(self) -> Quantity:
        return _combine(operator.neg, self)

    def __abs__(self) -> Quantity:
        return _combine(operator.abs, self)


Operand = Quantity | float


class Draws(Quantity):
    """The mean of one measurement over several draws of noise, which also knows its scatter.

    Arithmetic goes draw by draw, so the scatter of a difference is that of the paired differences.
    """

    def __init__(self, values: Iterable[Operand]) -> None:
        self.values = [quantity(value) for value in values]
        mean = Mean(self.values)
        super().__init__(f"draws({mean.formula})", mean.files, mean.compute)

    @property
    def scatter(self) -> Quantity:
        """The standard deviation of one draw. It is unknown, or NaN, if there is only one."""
        return _summary(_deviation, self.values)

    def with_scatter(self, digits: int = 2) -> str:
        """Text such as "10.78 ± 0.15", for a table or a caption."""
        return f"{self:.{digits}f} ± {self.scatter:.{digits}f}"


def _deviation(numbers: Sequence[float]) -> float:
    return float(np.std(numbers, ddof=1)) if len(numbers) > 1 else np.nan


class _Choice(Quantity):
    """Stands in a text for one of two phrases, by the sign of a number."""

    def __init__(self, number: Quantity, positive: str, otherwise: str) -> None:
        files = [*number.files, *files_behind(positive + otherwise)]
        super().__init__(f"either({number}, {positive!r}, {otherwise!r})", files, number.compute)
        self.phrases = otherwise, positive

    def spell(self, spec: str) -> str:
        return fill(self.phrases[self.compute() > 0])


def Either(number: Operand, positive: str, otherwise: str) -> str:
    """Text that follows the data: `positive` if `number` turns out above zero, else `otherwise`."""
    return str(_Choice(quantity(number), positive, otherwise))


def quantity(value: Operand) -> Quantity:
    """`value` itself, or a plain number as a quantity."""
    return value if isinstance(value, Quantity) else Quantity(repr(value), (), lambda: float(value))


def _combine(function: Callable[..., float], *operands: Operand) -> Quantity:
    terms = [quantity(operand) for operand in operands]
    if counts := {len(term.values) for term in terms if isinstance(term, Draws)}:
        if len(counts) > 1:
            raise TypeError("Draws can be combined only if they hold the same number of values")
        return Draws(
            _combine(function, *(t.values[draw] if isinstance(t, Draws) else t for t in terms))
            for draw in range(counts.pop())
        )

    def compute() -> float:
        with np.errstate(all="ignore"):  # 0/0 is NaN, which fails its claim by name
            return float(function(*(np.float64(term.compute()) for term in terms)))

    formula = f"{function.__name__}({', '.join(term.formula for term in terms)})"
    return Quantity(formula, (file for term in terms for file in term.files), compute)


def _summary(statistic: Callable[..., float], values: Iterable[Operand]) -> Quantity:
    def summarise(*numbers: float) -> float:
        return statistic(numbers)

    summarise.__name__ = statistic.__name__
    return _combine(summarise, *values)


def Mean(values: Iterable[Operand]) -> Quantity:
    """The mean of several numbers, such as one SNR per noise seed."""
    return _summary(np.mean, values)


def Min(values: Iterable[Operand]) -> Quantity:
    """The least of several numbers."""
    return _summary(np.min, values)


def Max(values: Iterable[Operand]) -> Quantity:
    """The greatest of several numbers."""
    return _summary(np.max, values)


def files_behind(text: str) -> list[Path]:
    """The files that must be built before `text` can be filled."""
    return [file for key, _ in _MARK.findall(text) for file in _marked[key].files]


def fill(text: str) -> str:
    """`text` with the value of each quantity in place of its mark."""
    return _MARK.sub(lambda mark: _marked[mark[1]].spell(mark[2]), text)


def blank(text: str) -> str:
    """`text` with a # in place of each quantity, which need not be computed yet."""
    return _MARK.sub("#", text)

"""Numbers that an SConstruct can name before the build has computed them."""

from __future__ import annotations

import hashlib
import operator
import re
from collections.abc import Callable, Iterable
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
        self.compute = compute

    def __repr__(self) -> str:
        return self.formula

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        format(0.0, spec)  # a bad format fails at its own line of the SConstruct
        key = hashlib.sha256(self.formula.encode(errors="replace")).hexdigest()[:16]
        _marked[key] = self
        return f"\ue000{key}:{spec or 'g'}\ue001"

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


def quantity(value: Operand) -> Quantity:
    """`value` itself, or a plain number as a quantity."""
    return value if isinstance(value, Quantity) else Quantity(repr(value), (), lambda: float(value))


def _combine(function: Callable[..., float], *operands: Operand) -> Quantity:
    terms = [quantity(operand) for operand in operands]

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
    return _MARK.sub(lambda mark: format(_marked[mark[1]].compute(), mark[2]), text)

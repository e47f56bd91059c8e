"""The exception that means "the input is at fault", our warnings, and checks that many share."""

from __future__ import annotations

import functools
import inspect
import math
import sys
import warnings
from collections.abc import Callable, Sequence
from keyword import iskeyword
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

if TYPE_CHECKING:
    import numpy as np

P = ParamSpec("P")
R = TypeVar("R")
_LONGEST_SETTING = 9  # A longer list holds data, and not a value for each axis.


class InputError(ValueError):
    """Bad data, file or parameter. The message is one line naming the cause and the cure."""


class UnknownKeywordError(InputError, TypeError):
    """It is a TypeError too, since that is what Python raises for an unknown keyword."""


class DataWarning(UserWarning):
    """The run finished, but found something about the data that the user should know."""


class LeakageWarning(DataWarning):
    """What a filter removed is plainly coherent, so it has probably removed signal."""


def warn_caller(warning: Warning) -> None:
    """Issues a warning from the line of the user's code that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("rsfrank."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def checks_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Makes a public function take NumPy's scalars as Python's, and correct a misspelt keyword."""

    @functools.wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> R:
        # A program's lambda= is lambda_ in Python, but a dictionary of settings may use either.
        for name in [name for name in kwargs if iskeyword(name)]:
            kwargs[f"{name}_"] = kwargs.pop(name)
        known = list(inspect.signature(function).parameters)
        if unknown := [name for name in kwargs if name not in known]:
            import difflib

            close = difflib.get_close_matches(unknown[0].lower(), known, n=1, cutoff=0.5)
            cure = f"did you mean {close[0]}=?" if close else "help() lists its keywords"
            raise UnknownKeywordError(f"{function.__name__}() takes no {unknown[0]}=; {cure}")
        return function(*map(plain, args), **{key: plain(value) for key, value in kwargs.items()})

    return checked


def plain(value: Any) -> Any:
    """`value` with NumPy's scalars, and arrays of no axes, made Python's: in short lists too."""
    if type(value) in (list, tuple) and len(value) <= _LONGEST_SETTING:
        return type(value)(map(plain, value))
    if type(value) is dict:
        return {plain(key): plain(item) for key, item in value.items()}
    kind = getattr(getattr(value, "dtype", None), "kind", "O")
    ndim = getattr(value, "ndim", None)
    if kind in "iu" and ndim == 1 and len(value) <= _LONGEST_SETTING:
        return value.astype(int)  # Lengths in a narrow type would overflow.
    if kind not in "biufUm" or ndim != 0 or not hasattr(value, "item"):
        return value
    if kind == "m":
        return float(value / value.dtype.type(1, "s"))
    # The shortest digits make float32(0.004) the 0.004 that was meant.
    return float(str(value.dtype.type(value.item()))) if kind == "f" else value.item()


def require_finite(
    array: np.ndarray,
    name: str,
    *,
    shape: Sequence[int] | None = None,
    offset: int = 0,
    cure: str = "repair or remove it",
    allow_huge: bool = False,
    takes_null: bool = False,
) -> None:
    """Refuses NaN, infinity and, unless the caller sets those aside, huge nulls such as 1e30.

    `array` may be the part of a `shape` from sample `offset` on. `takes_null` says whether the
    caller has null= to offer.
    """
    import numpy as np

    from rsfrank import nulls

    def refuse(first: int, what: str, cure: str) -> None:
        position = np.unravel_index(offset + first, shape or array.shape)[::-1]
        where = " ".join(f"i{axis}={index}" for axis, index in enumerate(position, 1))
        raise InputError(f"{name} has {what} at {where} (counting from 0); {cure}")

    if not (finite := np.isfinite(array)).all():
        first = int(finite.argmin())
        refuse(first, "NaN" if np.isnan(array.flat[first]) else "Inf", cure)
    if allow_huge:
        return
    if (huge := nulls.huge_samples(array)) is not None:
        value = float(array.flat[huge.argmax()])
        refuse(
            int(huge.argmax()),
            f"{value:.7g}, far beyond the rest,",
            nulls.advice(value, takes_null),
        )
    if (suspect := nulls.suspect_constant(array)) is not None:
        warn_caller(DataWarning(nulls.suspicion(suspect, takes_null)))


def require_whole(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name}={value} must be a whole number, at least {least}")


def require_number(name: str, value: object, *, positive: bool = False) -> None:
    """Refuses all but finite numbers that are not negative or, if so asked, are positive."""
    number = float(value) if isinstance(value, Real) else math.nan
    if not math.isfinite(number) or number < 0 or (positive and number == 0):
        raise InputError(f"{name}={value} must be a number {'above' if positive else 'from'} 0")


def require_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name}={value} must be one of {', '.join(choices)}")

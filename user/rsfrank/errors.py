"""The one exception that means "the input is at fault", and the checks that many parts share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np


class InputError(ValueError):
    """Bad data, file or parameter. The message is one line naming the cause and the cure."""


def require_finite(
    array: np.ndarray,
    name: str,
    *,
    shape: Sequence[int] | None = None,
    offset: int = 0,
    cure: str = "repair or remove it",
) -> None:
    """Refuses NaN and infinity. `array` may be the part of a `shape` from sample `offset` on."""
    import numpy as np

    finite = np.isfinite(array)
    if finite.all():
        return
    first = int(finite.argmin())
    position = np.unravel_index(offset + first, shape or array.shape)[::-1]
    where = " ".join(f"i{axis}={index}" for axis, index in enumerate(position, 1))
    what = "NaN" if np.isnan(array.flat[first]) else "Inf"
    raise InputError(f"{name} has {what} at {where} (counting from 0); {cure}")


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

"""Values as they are typed on a command line or in a header, and as messages show them."""

import math
import re

import numpy as np

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?"
_CONTROL = re.compile("[\x00-\x1f\x7f\x85\u2028\u2029]")


def spell(value: object) -> str:
    """`value` as it would be typed on a command line, with every digit that it has."""
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if isinstance(value, bool | np.bool_):
        return "y" if value else "n"
    if isinstance(value, float | np.floating):
        return str(value).removesuffix(".0")
    if isinstance(value, list | tuple | np.ndarray):
        return ",".join(spell(item).replace(",", "\\,") for item in value)
    return str(value)


def to_float(text: str) -> float | None:
    """The finite number that all of `text` spells, else None. Fortran's 1d-3 counts."""
    text = text.strip().replace("\u2212", "-")
    if len(text) > 400 or not re.fullmatch(NUMBER, text, re.ASCII):
        return None
    value = float(text.lower().replace("d", "e"))
    return value if math.isfinite(value) else None


def to_int(text: str) -> int | None:
    """The whole number that all of `text` spells, else None. 3.0 counts and 3.9 does not."""
    if re.fullmatch(r"\s*[+-]?\d{1,40}\s*", text, re.ASCII):
        return int(text)
    value = to_float(text)
    return int(value) if value is not None and value.is_integer() and abs(value) < 2**53 else None


def one_line(text: str) -> str:
    """`text` with line breaks and terminal codes made spaces."""
    return _CONTROL.sub(" ", text)


def shown(value: str) -> str:
    """A user's text, cut to fit in a one-line message."""
    return one_line(value if len(value) <= 60 else value[:57] + "...")

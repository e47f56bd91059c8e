"""The declaration of a parameter, which reads its text and checks its value."""

import math
import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from keyword import iskeyword
from numbers import Integral, Real
from typing import Any

import numpy as np

from rsfrank.errors import InputError
from rsfrank.params.words import shown, spell, to_float, to_int

_ITEM_KINDS = {"ints": "int", "floats": "float", "strings": "string", "inputs": "input"}
_KINDS = ("int", "float", "bool", "string", "input", "output", "path", *_ITEM_KINDS)
_TRUTH = dict.fromkeys(("y", "yes", "1", "true", "t", "on"), True) | dict.fromkeys(
    ("n", "no", "0", "false", "f", "off"), False
)
_MOST_REPEATS = 10_000


@dataclass(frozen=True)
class Param:
    """A `key=value` parameter.

    `kind` is "int", "float", "bool" or "string"; "input" or "output" for an RSF file, or "path"
    for any other; or "ints", "floats", "strings" or "inputs" for a comma-separated list, which
    is read as a tuple. `choices` and the limits apply to each item of a list. A value may equal
    `minimum` or `maximum`, but not `above` or `below`.

    `help` is a phrase with no capital or full stop, and serves programs and functions alike.
    """

    name: str
    kind: str
    default: Any
    help: str
    _: KW_ONLY
    choices: Sequence[Any] = ()
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    below: float | None = None
    required: bool = False

    def __post_init__(self) -> None:
        if self.kind not in _KINDS:
            raise ValueError(f"{self.name}: kind '{self.kind}' is not one of {', '.join(_KINDS)}")

    @property
    def keyword(self) -> str:
        """Its name in Python, where lambda is `lambda_`."""
        return self.name + "_" * iskeyword(self.name)

    @property
    def item_kind(self) -> str:
        """The kind of one item of a list, or else the parameter's own."""
        return _ITEM_KINDS.get(self.kind, self.kind)

    @property
    def is_list(self) -> bool:
        return self.kind in _ITEM_KINDS

    @property
    def allowed(self) -> str:
        """The range or the choices, in a few characters; empty if any value will do."""
        if self.kind == "bool":
            return "y/n"
        if self.choices:
            return "/".join(map(spell, self.choices))
        if self.minimum is not None and self.maximum is not None:
            return f"{spell(self.minimum)} to {spell(self.maximum)}"
        words = ("at least", "above", "at most", "below")
        limits = zip(words, (self.minimum, self.above, self.maximum, self.below), strict=True)
        return " and ".join(f"{word} {spell(limit)}" for word, limit in limits if limit is not None)

    def check(self, value: Any) -> None:
        """Raises InputError for a Python value of the wrong kind or out of range.

        Files are arrays or flags in Python, and are not checked here.
        """
        if value is None and self.default is None and not self.required:
            return
        items = [value]
        if self.is_list and isinstance(value, str):
            are_letters = self.choices and all(len(str(choice)) == 1 for choice in self.choices)
            items = list(value.replace(",", "") if are_letters else value.split(","))
        elif self.is_list and np.iterable(value):
            items = list(value)
        for item in items:
            if wanted := self._wanted(item):
                each = " in each item" * (len(items) > 1)
                raise InputError(f"{self.name}={shown(str(value))} must be {wanted}{each}")

    def _wanted(self, item: Any) -> str:
        """What a Python value should have been; empty if it will do."""
        is_single = isinstance(item, str | Real | np.bool_)
        if self.choices:
            is_right = is_single and item in self.choices
            return "" if is_right else f"one of {', '.join(map(spell, self.choices))}"
        if self.item_kind == "bool":
            return "" if is_single and item in (True, False) else "True or False"
        if self.item_kind == "int":
            is_right, kind = isinstance(item, Integral) and type(item) is not bool, "a whole number"
        elif self.item_kind == "float":
            is_right, kind = isinstance(item, Real) and math.isfinite(item), "a number"
        else:
            return ""
        if is_right and self._is_in_range(item):
            return ""
        return f"{kind}, {self.allowed}" if self.allowed else kind

    def _is_in_range(self, number: Any) -> bool:
        return (
            (self.minimum is None or number >= self.minimum)
            and (self.above is None or number > self.above)
            and (self.maximum is None or number <= self.maximum)
            and (self.below is None or number < self.below)
        )

    def parse(self, value: str) -> Any:
        """The value that this text stands for. Text of the wrong kind raises InputError."""
        if not value.strip() and (self.item_kind != "string" or self.choices):
            raise InputError(f"{self.name}= has no value; give one, or leave it out")
        try:
            if self.is_list:
                return tuple(self._parse_item(item) for item in self._split(value))
            return self._parse_item(value)
        except ValueError as fault:
            raise InputError(f"{self.name}={shown(value)}: {fault}") from None

    def _split(self, value: str) -> list[str]:
        """The items of a list. A comma inside an item is typed as backslash-comma."""
        is_numeric = self.item_kind in ("int", "float")
        if is_numeric or self.choices:
            value = value.strip().removesuffix(",")
            if re.fullmatch(r"\[.*\]|\(.*\)", value):  # A list that Python has formatted.
                value = value[1:-1].removesuffix(",").replace("'", "")
        if self.choices:
            value = value.replace(":", ",")  # Madagascar's separator for lists of words.
        items = [item.replace("\\,", ",") for item in re.split(r"(?<!\\),", value)]
        # Madagascar's N*v gives N copies of v only as the last item of a list. Elsewhere it fills
        # up to a position, so there it is refused.
        repeat = re.fullmatch(r"(\d{1,9})[*x](.+)", items[-1]) if is_numeric else None
        if repeat and 1 <= int(repeat[1]) <= _MOST_REPEATS:
            items[-1:] = [repeat[2]] * int(repeat[1])
        return items

    def _parse_item(self, item: str) -> Any:
        parsed: Any = item
        if self.item_kind == "int":
            parsed, wanted = to_int(item), "a whole number"
        elif self.item_kind == "float":
            parsed, wanted = to_float(item), "a number, such as 0.5"
        elif self.item_kind == "bool":
            parsed, wanted = _TRUTH.get(item.strip().lower()), "y or n"
        elif self.item_kind != "string":
            parsed, wanted = item if item and "\0" not in item else None, "a file name"
        elif self.choices:
            by_name = {str(choice).lower(): choice for choice in self.choices}
            parsed = item if item in self.choices else by_name.get(item.strip().lower(), item)
        if parsed is None:
            raise ValueError(f"{'each item' if self.is_list else 'the value'} must be {wanted}")
        if self.choices and parsed not in self.choices:
            raise ValueError(f"choose from {', '.join(map(spell, self.choices))}")
        if not self._is_in_range(parsed):
            raise ValueError(f"{'each item' if self.is_list else 'it'} must be {self.allowed}")
        return parsed

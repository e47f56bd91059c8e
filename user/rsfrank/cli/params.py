"""One row of a program's parameter table, and how its value is read."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from rsfrank.errors import InputError
from rsfrank.io import text
from rsfrank.io.history import spell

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
    is read as a tuple. `choices`, `minimum` and `maximum` apply to each item of a list.
    """

    name: str
    kind: str
    default: Any
    help: str
    _: KW_ONLY
    choices: Sequence[Any] = ()
    minimum: float | None = None
    maximum: float | None = None
    required: bool = False

    def __post_init__(self) -> None:
        if self.kind not in _KINDS:
            raise ValueError(f"{self.name}: kind '{self.kind}' is not one of {', '.join(_KINDS)}")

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
        if self.minimum is not None:
            return f"at least {spell(self.minimum)}"
        return "" if self.maximum is None else f"at most {spell(self.maximum)}"

    def parse(self, value: str) -> Any:
        """The value that this text stands for. Text of the wrong kind raises InputError."""
        if not value.strip() and (self.item_kind != "string" or self.choices):
            raise InputError(f"{self.name}= has no value; give one, or leave it out")
        try:
            if self.is_list:
                return tuple(self._parse_item(item) for item in self._split(value))
            return self._parse_item(value)
        except ValueError as fault:
            raise InputError(f"{self.name}={text.shown(value)}: {fault}") from None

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
            parsed, wanted = text.to_int(item), "a whole number"
        elif self.item_kind == "float":
            parsed, wanted = text.to_float(item), "a number, such as 0.5"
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
        too_low = self.minimum is not None and parsed < self.minimum
        if too_low or (self.maximum is not None and parsed > self.maximum):
            raise ValueError(f"{'each item' if self.is_list else 'it'} must be {self.allowed}")
        return parsed

"""What a coordinate means, from its key in `keys=` or from the label of its axis."""

import re
from collections.abc import Sequence

VECTORS = (("hxline", "hiline"), ("hx", "hy"))
COMPONENTS = tuple(key for pair in VECTORS for key in pair)
LENGTHS = ("offset", "distance")
AZIMUTH = "azimuth"
OFFSETS = (*COMPONENTS, *LENGTHS, AZIMUTH)
FULL_CIRCLE = 360.0

_SPELLINGS = {
    "hxline": r"(cross|x)[- ]?line offset",
    "hiline": r"(in|i)[- ]?line offset",
    "hx": r"(half[- ]?)?(offset[- ]?x|x[- ]?offset)",
    "hy": r"(half[- ]?)?(offset[- ]?y|y[- ]?offset)",
    "distance": r"absolute offset",
    "offset": r"(half|full)?[- ]?offsets?|h|37",
    "xline": r"(cross|x)[- ]?line|193",
    "iline": r"(in|i)[- ]?line|189",
    "cdp": r"cmp|21",
}


def key_of(label: str) -> str:
    """The key that an axis's label stands for. Any other label comes back in lower case."""
    name = re.sub(r"\s*([(\[].*|number)$", "", label.strip().lower()).replace("_", " ")
    return next((key for key, each in _SPELLINGS.items() if re.fullmatch(each, name)), name)


def column_keys(label: str, count: int) -> list[str]:
    """The keys of `count` columns, which `label` lists with commas. They are blank if not."""
    names = label.split(",")
    return [key_of(name) for name in names] if len(names) == count else [""] * count


def offset_columns(keys: Sequence[str]) -> list[int]:
    """The two components of the offset vector, or else its length, or else nothing."""
    for names in (*VECTORS, *((key,) for key in (*LENGTHS[::-1], *COMPONENTS))):
        if set(names) <= set(keys):
            return [keys.index(name) for name in names]
    return []

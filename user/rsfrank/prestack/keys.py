"""What a coordinate means, from its key in `keys=` or from the label of its axis."""

import re
from collections.abc import Sequence

from rsfrank.fill.azimuth import AZIMUTH
from rsfrank.io import Axis
from rsfrank.io.segy.grid.keys import ALONG_LINES, key_by_label, standard_name

VECTORS = (ALONG_LINES, ("hx", "hy"))
COMPONENTS = tuple(key for pair in VECTORS for key in pair)
LENGTHS = ("offset", "distance")
OFFSETS = (*COMPONENTS, *LENGTHS, AZIMUTH)


def key_of(label: str) -> str:
    """The key that an axis's label stands for. Any other label comes back as it is."""
    name = standard_name(label.strip())
    return key_by_label(re.sub(r"(?i)^(half|full)[-_ ]?", "", name)) or name


def column_keys(label: str, count: int) -> list[str]:
    """The keys of `count` columns, which `label` lists with commas. They are blank if not."""
    names = label.split(",")
    return [key_of(name) for name in names] if len(names) == count else [""] * count


def azimuth_steps(axes: Sequence[Axis]) -> dict[int, float]:
    """The step of each axis of azimuth, by its number."""
    return {k: axis.d for k, axis in enumerate(axes, 1) if key_of(axis.label) == AZIMUTH}


def offset_columns(keys: Sequence[str]) -> list[int]:
    """The two components of the offset vector, or else its length, or else nothing."""
    for names in (*VECTORS, *((key,) for key in (*LENGTHS[::-1], *COMPONENTS))):
        if set(names) <= set(keys):
            return [keys.index(name) for name in names]
    return []

"""Checks on the arrays that come with traces: their positions, grid and size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from rsfrank.api.layout import Layout, hidden_in
from rsfrank.engine.running.budget import MEGABYTE
from rsfrank.engine.running.limits import memory_limit
from rsfrank.errors import InputError
from rsfrank.fill.regrid import require_positions
from rsfrank.io import Dataset, as_array
from rsfrank.prestack.keys import column_keys


def real(values: Any, name: str) -> np.ndarray:
    """Numbers that are no samples. A masked array keeps its mask."""
    values = values.data if isinstance(values, Dataset) else values
    array = as_array(values)[0]
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} is {array.dtype}; give real numbers")
    hidden = hidden_in(values)
    return array if hidden is None else np.ma.array(array, mask=hidden)


def rows_of(coord: object, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    """A row of coordinates for each trace of the layout's samples, and whether it is unmasked."""
    given, space = real(coord, "coord"), layout.samples.ndim - 1
    if layout.order[-1] == 0 and space > 1 and given.shape[:space] == layout.samples.shape[-2::-1]:
        given = given.transpose(*range(space)[::-1], *range(space, given.ndim))
    rows = require_positions(np.ma.filled(given, 0), layout.samples[..., 0].size, "coord")
    is_placed = ~np.ma.getmaskarray(given).reshape(rows.shape).any(axis=1)
    if not is_placed.any():
        raise InputError("every position in coord is masked; give some that are not")
    return rows, np.asarray(is_placed)


def keys_of(coord: object, keys: str | Sequence[str] | None, count: int) -> list[str]:
    """The key of each of the `count` columns of `coord`: as given, or as its file says."""
    label = coord.axes[0].label if isinstance(coord, Dataset) else ""
    if keys is not None:
        label = keys if isinstance(keys, str) else ",".join(keys)
        if label.count(",") + 1 != count:
            raise InputError(f"coord has {count} columns; give a key for each")
    return column_keys(label, count)


def per_axis(value: Any) -> list[Any]:
    return list(value) if np.ndim(value) else [value]


def wanted_nodes(count: int, n: Any, d: Any, o: Any) -> list[tuple[Any, Any, Any]]:
    """n, d and o for each of `count` axes. A single value serves them all."""
    lists = [per_axis(each) for each in (n, d, o)]
    if any(len(each) not in (1, count) for each in lists):
        raise InputError(f"coord has {count} columns; give n, d and o one value each, or {count}")
    return list(zip(*(each * (count // len(each)) for each in lists), strict=True))


def require_memory(size: int, cure: str) -> None:
    if size > memory_limit():
        raise InputError(
            f"the output is too large: it takes {size // MEGABYTE} MB, and the memory is "
            f"{memory_limit() // MEGABYTE} MB; {cure}"
        )

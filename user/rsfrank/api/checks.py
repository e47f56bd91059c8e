"""Checks on the arrays that come with traces: their samples, positions and size."""

from __future__ import annotations

from typing import Any

import numpy as np

from rsfrank.api.layout import Layout
from rsfrank.engine.running.budget import MEGABYTE
from rsfrank.engine.running.limits import memory_limit
from rsfrank.errors import InputError, require_finite
from rsfrank.fill.regrid import require_positions
from rsfrank.io import as_array


def real(values: object, name: str) -> np.ndarray:
    array = as_array(values)[0]
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} is {array.dtype}; give real numbers")
    return array


def finite(samples: np.ndarray) -> np.ndarray:
    if not samples.size:
        raise InputError(f"data of shape {samples.shape} hold no trace; time must be the last axis")
    require_finite(samples, "the array")
    return samples.astype(np.float64 if samples.dtype == float else np.float32, copy=False)


def rows_of(coord: object, layout: Layout) -> np.ndarray:
    """A row of coordinates for each trace, in the order of the layout's samples."""
    given, space = real(coord, "coord"), layout.samples.ndim - 1
    if layout.order[-1] == 0 and space > 1 and given.shape[:space] == layout.samples.shape[-2::-1]:
        given = given.transpose(*range(space)[::-1], *range(space, given.ndim))
    return require_positions(given, layout.samples[..., 0].size, "coord")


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

"""The stream run from an array to arrays."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from rsfrank.engine.filtering.block import BlockFilter
from rsfrank.engine.planning.grid import values_per_trace
from rsfrank.engine.running.findings import Axis
from rsfrank.engine.running.stream import Source, open_stream
from rsfrank.errors import warn_caller


def filter_array(
    block_filter: BlockFilter,
    data: np.ndarray,
    mask: np.ndarray | None,
    wanted: frozenset[str],
    scheduler: Any,
    axes: Sequence[Axis],
) -> dict[str, np.ndarray]:
    """`axes`, time first, give the units in which a warning says where."""
    return run_to_arrays(block_filter, array_source(data, mask), wanted, scheduler, axes)


def array_source(data: np.ndarray, mask: np.ndarray | None) -> Source:
    dtype = np.dtype(np.float64 if data.dtype.kind == "f" and data.itemsize >= 8 else np.float32)
    source = Source("the array", _Cursor(data).read, dtype)
    if mask is not None:
        per_trace = values_per_trace(mask.shape, data.shape)
        source = source._replace(read_mask=_Cursor(mask).read, mask_per_trace=per_trace)
    return source


def run_to_arrays(
    block_filter: BlockFilter,
    source: Source,
    wanted: frozenset[str],
    scheduler: Any,
    axes: Sequence[Axis] = (),
) -> dict[str, np.ndarray]:
    shape, dtype = block_filter.grid.shape, source.dtype
    plan = block_filter.plan
    results = {
        name: np.empty(plan.ranks_shape() if plan and name == "ranks" else shape, dtype)
        for name in wanted
    }
    with open_stream(block_filter, source, wanted, scheduler) as stream:
        findings = stream.run({name: _Cursor(array).write for name, array in results.items()}, _say)
    for warning in findings.warnings(axes):
        warn_caller(warning)
    return results | {"removed": np.array(findings.removed)}


def _say(message: str) -> None:
    print(f"rsfrank: {message}", file=sys.stderr)


class _Cursor:
    def __init__(self, array: np.ndarray) -> None:
        self.flat, self.position = array.reshape(-1), 0

    def read(self, count: int) -> np.ndarray:
        self.position += count
        return self.flat[self.position - count : self.position]

    def write(self, values: np.ndarray) -> None:
        self.read(values.size)[:] = values.ravel()

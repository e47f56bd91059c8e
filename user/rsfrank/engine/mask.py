"""The shapes that a mask of recorded samples may have."""

from __future__ import annotations

import math

from rsfrank.errors import InputError


def values_per_trace(mask: tuple[int, ...], data: tuple[int, ...]) -> int:
    """1 for a mask of traces, or the trace length for a mask of samples. Unit axes don't count."""

    def squeezed(shape: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(n for n in shape if n > 1)

    def spelled(shape: tuple[int, ...]) -> str:
        return " x ".join(map(str, shape[::-1])) or "1"

    traces = data[:-1]
    if squeezed(mask) in (squeezed(traces), (math.prod(traces),)):
        return 1
    if squeezed(mask) == squeezed(data):
        return data[-1]
    raise InputError(
        f"the mask is {spelled(mask)} but the data are {spelled(data)}; "
        f"give one value per trace ({spelled(traces)}) or one per sample"
    )

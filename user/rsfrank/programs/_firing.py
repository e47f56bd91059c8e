"""Reading a file of firing times, for sfrrblend and sfrrdeblend."""

import numpy as np

from rsfrank.cli import Call, Param
from rsfrank.fill.firing import UNITS, in_samples, likely_unit
from rsfrank.io import Axis

UNIT = Param(
    "unit",
    "string",
    "auto",
    "of the firing times that are read; auto takes samples unless they only make sense as seconds",
    choices=UNITS,
)


def read_times(
    call: Call, key: str, samples: int, length: int | None = None
) -> tuple[np.ndarray, list[Axis]]:
    """The times in samples, and the shots' axes. `length` is the record's, if there is one yet."""
    data, file = call.input(), call.input(key)
    axes = list(file.axes[1:] if len(file.axes) == 2 and file.axes[0].n == 1 else file.axes)
    times = file.read(np.float64 if file.dtype.kind == "f" else np.int64)
    times, unit = times.reshape([axis.n for axis in axes[::-1]]), call["unit"]
    has_step = unit == "seconds" or (unit == "auto" and data.header.get("d1"))
    dt = data.time_step(1) if has_step else None
    if unit == "auto":
        unit = likely_unit(times, dt, samples, length)
    call.record(unit=unit)
    return in_samples(times, unit, dt, file.name), axes

"""Reading a file of firing times, for sfrrblend and sfrrdeblend."""

import numpy as np

from rsfrank.api.times import PER_SECOND, in_samples, unit_of
from rsfrank.cli import Call
from rsfrank.io import Axis


def read_times(
    call: Call, key: str, samples: int, length: int | None = None
) -> tuple[np.ndarray, list[Axis]]:
    """The times in samples, and the shots' axes. `length` is the record's, if there is one yet."""
    data, file = call.input(), call.input(key)
    axes = list(file.axes[1:] if len(file.axes) == 2 and file.axes[0].n == 1 else file.axes)
    times = file.read(np.float64 if file.dtype.kind == "f" else np.int64)
    times, unit = times.reshape([axis.n for axis in axes[::-1]]), call["unit"]
    dt = data.time_step(1) if unit == "auto" and data.header.get("d1") else None
    if unit == "auto":
        unit = unit_of(times, file.header, dt, samples, length)
    if unit in PER_SECOND:
        dt = dt or data.time_step(1)
    call.record(unit=unit)
    return in_samples(times, unit, dt, file.name), axes

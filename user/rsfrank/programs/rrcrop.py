"""sfrrcrop: a small cube from the middle of a survey of any size."""

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError, require_finite
from rsfrank.io.header import size_text, windowed


def run(call: Call) -> None:
    source = call.input()
    if len(source.axes) < 3 or min(axis.n for axis in source.axes[:3]) < 2:
        raise InputError(
            f"{source.name} holds {size_text(source.shape)} samples, which is not a cube; "
            "give data with time, crossline and inline axes"
        )
    time, across, along = source.axes[:3]
    n1, n2, n3 = (min(call[f"n{i}"], axis.n) for i, axis in enumerate(source.axes[:3], 1))
    f2, f3 = (across.n - n2) // 2, (along.n - n3) // 2

    lines = []
    for index in range(f3 + n3):
        line = source.read_samples(across.n * time.n).reshape(across.n, time.n)
        if index >= f3:
            lines.append(line[f2 : f2 + n2].copy())
    traces = np.stack(lines)
    f1 = _fullest_window(traces, n1)
    cube = traces[..., f1 : f1 + n1]
    require_finite(cube, f"the middle of {source.name}")
    if not cube.any():
        raise InputError(f"the middle of {source.name} is all zeros; window a live part first")

    call.record(f1=f1, f2=f2, f3=f3)
    cuts = ((time, n1, f1), (across, n2, f2), (along, n3, f3))
    axes = [windowed(axis, range(first, first + n)) for axis, n, first in cuts]
    call.output(axes=axes).write(cube)


def _fullest_window(traces: np.ndarray, length: int) -> int:
    """The start of the most central time window that is nearly as live as any."""
    live = np.convolve(np.count_nonzero(traces, axis=(0, 1)), np.ones(length), "valid")
    starts = np.flatnonzero(live >= 0.99 * live.max())
    return int(starts[np.argmin(np.abs(starts - (len(live) - 1) / 2))])


PROGRAM = Program(
    name="sfrrcrop",
    summary="Cut a small cube from the middle of a survey.",
    description="An axis that is shorter than asked is kept whole. The time window moves away "
    "from the middle only to avoid muted samples. Of more than three axes, the first cube is used. "
    "The survey is read one line at a time.",
    example="< survey.rsf sfrrcrop n1=128 n2=40 n3=40 > sample.rsf",
    params=(
        Param("n1", "int", 128, "most time samples", minimum=1),
        Param("n2", "int", 64, "most traces along axis 2", minimum=1),
        Param("n3", "int", 64, "most traces along axis 3", minimum=1),
    ),
    run=run,
)

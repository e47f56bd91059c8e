"""sfrrwindow: part of a file."""

import math

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import Axis
from rsfrank.io.header import windowed
from rsfrank.programs._params import numbered
from rsfrank.programs._traces import copied_type

AXES = range(1, 7)


def run(call: Call) -> None:
    source = call.input()
    old = [source.header.axis(number) for number in range(1, max(len(source.axes), AXES[-1]) + 1)]
    picks = [_pick(call, number, axis) for number, axis in enumerate(old, 1)][: len(source.axes)]
    axes = list(map(windowed, old, picks))
    if call["squeeze"]:
        axes.sort(key=lambda axis: axis.n == 1)
    sink = call.output(axes=axes, dtype=copied_type(source))
    if len(picks) == 1:
        picks.append(range(1))
    *inner, last = picks
    cuts = tuple(slice(pick.start, pick.stop, pick.step) for pick in inner[::-1])
    slabs = (slab for block in source.blocks(len(inner), sink.dtype) for slab in block)
    # All of it is read, so that the program before us in a pipe can finish.
    for index, slab in enumerate(slabs):
        if index in last:
            sink.write(slab[cuts])


def _pick(call: Call, number: int, axis: Axis) -> range:
    """The samples kept along one axis."""
    count, first, jump, low, high = (
        call.values.get(f"{key}{number}") for key in ("n", "f", "j", "min", "max")
    )
    for by_index, by_value in (("f", "min"), ("n", "max")):
        if {f"{by_index}{number}", f"{by_value}{number}"} <= call.given:
            raise InputError(
                f"{by_index}{number}= and {by_value}{number}= overlap; give one of them"
            )

    def nearest(coordinate: float) -> int:
        if axis.d == 0:
            raise InputError(f"d{number}=0 gives no coordinates; use f{number}= and n{number}=")
        return math.floor(min(max((coordinate - axis.o) / axis.d, -1), axis.n) + 0.5)

    start = max(nearest(low), 0) if low is not None else first or 0
    start += axis.n if start < 0 else 0
    stop = min(nearest(high) + 1, axis.n) if high is not None else axis.n
    pick = range(start, stop, jump or 1)[:count]
    if start < 0 or len(pick) < (count or 1):
        raise InputError(
            f"the window does not fit axis {number}, whose {axis.n} samples run from {axis.o:g} to "
            f"{axis.o + (axis.n - 1) * axis.d:g}; change f{number}=, n{number}=, min{number}= "
            f"or max{number}="
        )
    return pick


PROGRAM = Program(
    name="sfrrwindow",
    summary="Cut a window out of a file, as Madagascar's sfwindow.",
    description="Limits given by min and max go to the nearest sample that the axis has.",
    example="< cube.rsf sfrrwindow n3=1 f3=10 min1=0.2 max1=0.6 > inline.rsf",
    params=(
        *numbered("n", "int", None, "samples kept along axis #", AXES, minimum=1),
        *numbered("f", "int", None, "first sample on axis #, from 0; -1 is the last", AXES),
        *numbered("j", "int", None, "step along axis #, in samples", AXES, minimum=1),
        *numbered("min", "float", None, "first coordinate on axis #", AXES),
        *numbered("max", "float", None, "last coordinate on axis #", AXES),
        Param("squeeze", "bool", True, "move axes of one sample to the end"),
    ),
    run=run,
)

"""sfrrput: changes to a header."""

import dataclasses
import math

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.programs._params import numbered
from rsfrank.programs._traces import copied_type

AXES = range(1, 7)
FIELDS = ("n", "d", "o", "label", "unit")


def run(call: Call) -> None:
    source = call.input()
    keys = {key: value for key, value in call.values.items() if value is not None}
    count = max([len(source.axes), *(int(key[-1]) for key in keys if key[-1].isdigit())])
    axes = [
        dataclasses.replace(
            source.header.axis(number),
            **{field: keys[f"{field}{number}"] for field in FIELDS if f"{field}{number}" in keys},
        )
        for number in range(1, count + 1)
    ]
    if (size := math.prod(axis.n for axis in axes)) != source.size:
        raise InputError(
            f"the new axes hold {size} samples and {source.name} has {source.size}; "
            "correct n1=, n2=, ..., or cut the data with sfrrwindow"
        )
    sink = call.output(axes=axes, keys=keys, dtype=copied_type(source))
    for block in source.blocks(1, sink.dtype):
        sink.write(block)


PROGRAM = Program(
    name="sfrrput",
    summary="Change the axes or the labels of a file, as Madagascar's sfput.",
    example="< in.rsf sfrrput d1=0.004 label1=Time unit1=s > out.rsf",
    params=(
        *numbered("n", "int", None, "length of axis #; the total must not change", AXES, minimum=1),
        *numbered("d", "float", None, "step of axis #", AXES),
        *numbered("o", "float", None, "origin of axis #", AXES),
        *numbered("label", "string", None, "name of axis #", AXES),
        *numbered("unit", "string", None, "unit of axis #", AXES),
        Param("label", "string", None, "name of the values"),
        Param("unit", "string", None, "unit of the values"),
        Param("title", "string", None, "title of the file"),
    ),
    run=run,
)

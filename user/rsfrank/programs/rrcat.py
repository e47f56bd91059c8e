"""sfrrcat: files joined along an axis."""

import dataclasses
import math

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.io.reader import BLOCK_SAMPLES
from rsfrank.programs._traces import copied_type, require_shape


def run(call: Call) -> None:
    sources, number = [call.input(), *call.inputs("other")], call["axis"]
    count = max(number, *(len(source.axes) for source in sources))
    axes = [sources[0].header.axis(axis) for axis in range(1, count + 1)]
    before = [axis.n for axis in axes[: number - 1]]
    after = [axis.n for axis in axes[number:]]
    lengths = [source.header.axis(number).n for source in sources]
    for source, length in zip(sources, lengths, strict=True):
        require_shape(source, [*before, length, *after][::-1])

    sampling = {key: call[key] for key in ("d", "o") if call[key] is not None}
    axes[number - 1] = dataclasses.replace(axes[number - 1], n=sum(lengths), **sampling)
    sink = call.output(axes=axes, dtype=copied_type(*sources))
    if math.prod(after) == 1:  # One whole file follows another, however large they are.
        for source in sources:
            for block in source.blocks(1, sink.dtype):
                sink.write(block)
        return
    runs, repeats = [math.prod(before) * length for length in lengths], math.prod(after)
    step = max(1, BLOCK_SAMPLES // sum(runs))
    for start in range(0, repeats, step):
        rows = min(step, repeats - start)
        parts = [
            s.read_samples(rows * n, sink.dtype).reshape(rows, n)
            for s, n in zip(sources, runs, strict=True)
        ]
        sink.write(np.hstack(parts))


PROGRAM = Program(
    name="sfrrcat",
    summary="Join files along an axis, as Madagascar's sfcat.",
    example="< a.rsf sfrrcat b.rsf c.rsf axis=2 > abc.rsf",
    params=(
        Param("other", "inputs", None, "the files after stdin; bare file names do as well"),
        Param("axis", "int", 3, "the axis to join along", minimum=1, maximum=9),
        Param("o", "float", None, "origin of that axis; default that of stdin"),
        Param("d", "float", None, "step of that axis; default that of stdin"),
    ),
    run=run,
    positional="other",
)

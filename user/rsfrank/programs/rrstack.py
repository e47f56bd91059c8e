"""sfrrstack: sums along an axis."""

import numpy as np

from rsfrank import nulls
from rsfrank.cli import Call, Param, Program
from rsfrank.engine.planning.settings import MISSING
from rsfrank.errors import require_finite
from rsfrank.io import Axis


def run(call: Call) -> None:
    source, number = call.input(), call["axis"]
    axes = [axis for index, axis in enumerate(source.axes, 1) if index != number]
    sink, done = call.output(axes=axes or [Axis(1)]), 0
    for block in source.blocks(number):
        block[nulls.missing_samples(block, "error", call["null"])] = 0
        # NaN goes on into the stack, as in sfstack, where it cannot be taken for data.
        finite = np.nan_to_num(block, posinf=0, neginf=0)
        require_finite(finite, source.name, shape=source.shape, offset=done, takes_null=True)
        done += block.size
        stacked = block if number <= len(source.axes) else block[:, None]
        values = np.square(stacked, dtype=np.float64) if call["rms"] else stacked
        total = values.sum(axis=1, dtype=np.float64)
        if call["norm"]:
            total /= np.maximum(np.count_nonzero(stacked, axis=1), 1)
        sink.write(np.sqrt(total) if call["rms"] else total)


PROGRAM = Program(
    name="sfrrstack",
    summary="Average or sum along an axis, as Madagascar's sfstack.",
    description="""\
Zeros count as missing samples: norm=y divides by the fold. For a mean that counts them, use norm=n
and scale the result with sfrradd.""",
    example="< gathers.rsf sfrrstack axis=2 > stack.rsf",
    params=(
        Param("axis", "int", 2, "the axis to stack along", minimum=1, maximum=9),
        Param("norm", "bool", True, "divide by the number of samples that are not zero"),
        Param("rms", "bool", False, "stack the squares, and take the root"),
        *(param for param in MISSING if param.name == "null"),
    ),
    run=run,
)

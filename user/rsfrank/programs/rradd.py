"""sfrradd: sums and products of files."""

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.programs._traces import require_shape


def run(call: Call) -> None:
    sources = [call.input(), *call.inputs("other")]
    for other in sources[1:]:
        require_shape(other, sources[0].shape)
    scales = call["scale"]
    if len(scales) > len(sources):
        raise InputError(f"scale= has {len(scales)} values for {len(sources)} files; give one each")
    scales += scales[-1:] * (len(sources) - len(scales))
    combine = np.add if call["mode"] == "add" else np.multiply
    sink = call.output()
    for blocks in zip(*(source.blocks() for source in sources), strict=True):
        terms = [scale * block for scale, block in zip(scales, blocks, strict=True)]
        sink.write(combine.reduce(terms))


PROGRAM = Program(
    name="sfrradd",
    summary="Scale files and add or multiply them, as Madagascar's sfadd.",
    example="< noisy.rsf sfrradd filtered.rsf scale=1,-1 > removed.rsf",
    params=(
        Param("other", "inputs", None, "the files after stdin; bare file names do as well"),
        Param("scale", "floats", (1.0,), "a factor for each file, stdin first; the last repeats"),
        Param("mode", "string", "add", "how the files combine", choices=("add", "product")),
    ),
    run=run,
    positional="other",
)

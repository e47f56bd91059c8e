"""sfrrsimilarity: local similarity."""

from rsfrank.cli import Call, Param, Program
from rsfrank.programs._params import radii, smoothing
from rsfrank.programs._traces import each_panel, require_shape
from rsfrank.qc import similarity


def run(call: Call) -> None:
    source, other, rect = call.input(), call.input("other"), radii(call)
    require_shape(other, source.shape)
    dim = max((axis for axis, radius in enumerate(rect, 1) if radius > 1), default=1)
    sink = call.output()
    for first, second in zip(each_panel(source, dim), each_panel(other, dim), strict=True):
        sink.write(similarity(first, second, rect, call["niter"]))


PROGRAM = Program(
    name="sfrrsimilarity",
    summary="Local similarity of two files, as Madagascar's sfsimilarity.",
    description="""\
It is about 1 where the files are alike, whatever their scale and sign, and about 0.1 where they are
unrelated. Between filtered data and removed noise, high values show leaked signal.""",
    example="< filtered.rsf sfrrsimilarity other=noise.rsf rect1=5 rect2=5 rect3=5 > leak.rsf",
    params=(
        Param("other", "input", None, "the file to compare with", required=True),
        *smoothing(1),
        Param("niter", "int", 20, "iterations of each smooth division", minimum=1),
    ),
    run=run,
)

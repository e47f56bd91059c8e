"""sfrrdip: local dips."""

from rsfrank.baselines.dips import local_dips
from rsfrank.baselines.params import DIM
from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import Axis
from rsfrank.programs._params import radii, smoothing
from rsfrank.programs._traces import each_panel


def run(call: Call) -> None:
    source = call.input()
    dim = min(call["dim"], len(source.axes))
    if dim == 1:
        raise InputError(f"{source.name} is one trace, which has no dip; give a section or a cube")
    components = [Axis(dim - 1, 1, 2, "Dip along axis")] if dim > 2 else []
    sink = call.output(axes=[*source.axes[:dim], *components, *source.axes[dim:]])
    for panel in each_panel(source, dim):
        sink.write(local_dips(panel, radii(call), call["niter"], call["liter"]))


PROGRAM = Program(
    name="sfrrdip",
    summary="Estimate local dips by plane-wave destruction.",
    description="""\
Dips are in samples per trace. For a cube, axis 4 of the output holds the dips along axes 2 and 3.
The method finds one dip at each point, up to about three samples per trace.""",
    example="< cube.rsf sfrrdip rect1=20 rect2=10 rect3=10 > dip.rsf",
    params=(
        *smoothing(10),
        Param("niter", "int", 5, "Gauss-Newton steps", minimum=1),
        Param("liter", "int", 20, "iterations of the smooth division in each step", minimum=1),
        DIM,
    ),
    run=run,
)

"""sfrrinterp: finer sampling, and traces put onto a grid from their true positions."""

import dataclasses

import numpy as np

from rsfrank.api.fill_params import DIM, UP
from rsfrank.cli import Call, Param, Program
from rsfrank.cli.guard import split_axis
from rsfrank.engine.planning.grid import values_per_trace
from rsfrank.engine.planning.settings import MASK, MAX_DIM, MISSING, PATCH_WIDTHS, RUNNING, Settings
from rsfrank.engine.running.stream import Source
from rsfrank.errors import InputError
from rsfrank.fill.azimuth import refining, regridding
from rsfrank.fill.checks import check_finer
from rsfrank.fill.regrid import require_positions
from rsfrank.io import Axis
from rsfrank.prestack.keys import azimuth_steps, column_keys
from rsfrank.programs._params import numbered
from rsfrank.programs._patchwise import all_traces, write_patchwise

SPATIAL = range(2, 6)
GRID = (
    *numbered("n", "int", None, "with coord=, output traces along axis #", SPATIAL, minimum=1),
    *numbered("d", "float", None, "with coord=, their step along axis #", SPATIAL),
    *numbered("o", "float", None, "with coord=, their origin along axis #", SPATIAL),
)


def run(call: Call) -> None:
    if call["coord"]:
        _refuse(call, ["up", "mask", "dim"], "does not go with coord=; leave one of them out")
        _regrid(call)
    else:
        _refuse(call, [param.name for param in GRID], "needs coord=; give that, or use up=")
        _refine(call)


def _refuse(call: Call, names: list[str], reason: str) -> None:
    for name in names:
        if call[name] is not None:
            raise InputError(f"{name}= {reason}")


def _refine(call: Call) -> None:
    data = call.input()
    up = call["up"] or (1 if call["mask"] else 2,)
    axis = split_axis(data.header)
    if (
        axis
        and axis <= (call["dim"] or MAX_DIM)
        and (axis == 1 or up[min(axis - 1, len(up)) - 1] > 1)
    ):
        raise InputError(
            f"split={axis} would lose the new traces between its pieces; run without splitting, "
            "since sfrrinterp uses every core, or split an axis beyond dim="
        )
    method = refining(data.shape, up, Settings.among(call.values), azimuth_steps(data.axes))
    check_finer(method, bool(call["mask"]))
    call.record(up=up, dim=method.grid.dim)
    source = Source(data.name, data.read_samples)
    if call["mask"]:
        mask = call.input("mask")
        per_trace = values_per_trace(mask.shape, data.shape)
        source = source._replace(read_mask=mask.read_samples, mask_per_trace=per_trace)
    elif method.settings.names_gaps:
        source = source._replace(read_mask=np.ones)  # With a mask, the engine judges the samples.
    axes = [
        dataclasses.replace(axis, n=n, d=axis.d / each if n > 1 else axis.d)
        for axis, n, each in zip(
            data.axes, method.grid.shape[::-1], (1, *method.up[::-1]), strict=True
        )
    ]
    write_patchwise(call, method, axes, lambda: method.source(source))


def _regrid(call: Call) -> None:
    data = call.input()  # An earlier program of the pipeline has written coord= by now.
    if split_axis(data.header):
        raise InputError("coord= needs all the traces at once; run without split= or sfomp")
    file = call.input("coord")
    coord = require_positions(file.read(np.float64), data.size // data.shape[-1], file.name)
    count = coord.shape[1]
    beyond = [f"{key}{axis}" for axis in SPATIAL[count:] for key in "ndo"]
    if any(call[f"n{axis}"] != 1 for axis in SPATIAL[count:] if f"n{axis}" in call.given):
        _refuse(call, beyond, f"has no coordinate, since {file.name} has {count} for each trace")
    numbers = SPATIAL[:count]
    wanted = [(call[f"n{axis}"], call[f"d{axis}"], call[f"o{axis}"]) for axis in numbers]
    keys, settings = column_keys(file.axes[0].label, count), Settings.among(call.values)
    method, coord, nodes = regridding(coord, keys, wanted, data.shape[-1], settings)
    axes = [data.axes[0]]
    names = file.axes[0].label.split(",") if file.axes[0].n == count else []
    names = names if len(names) == count else [""] * count
    for axis, each, name in zip(numbers, nodes, names, strict=True):
        call.record(**{f"{key}{axis}": value for key, value in each._asdict().items()})
        axes.append(Axis(each.n, each.d, each.o, name.strip()))
    write_patchwise(
        call, method, axes, lambda: method.source(all_traces(data, method.settings), coord, nodes)
    )


PROGRAM = Program(
    name="sfrrinterp",
    summary="Sample more finely, beyond aliasing, or put traces onto a grid from their positions.",
    description="""
In overlapping tiles, each frequency slice is fitted with plane waves under a wavenumber spectrum. \
That spectrum is carried up from low frequencies, where dips are not yet aliased, and is measured \
with the noise. There is nothing to tune. It takes one to four spatial axes.

With up=, n traces become (n - 1) up + 1, and the recorded ones are kept as they are. \
With mask=, the missing ones are filled in as well.

With coord=, the input is a list of traces in any order, and coord has a row of n1 coordinates \
for each, axis 2 first. Give n#= or d#= for each axis; the rest is chosen to span the positions. \
Traces of zeros are left out.

An axis or a key that is named azimuth is in degrees, and wraps around. Given only n#= or d#=, its \
sectors go round from north.
""",
    example="""
        sfrrsynth model=quiaro | sfrrinterp up=2 > finer.rsf
        sfrrsegyread tape=cdp.su keys=offset coord=x.rsf | sfrrinterp coord=x.rsf d2=50 > even.rsf
    """,
    params=(
        UP,
        MASK,
        DIM,
        Param("coord", "input", None, "the position of each trace"),
        *GRID,
        *MISSING,
        *PATCH_WIDTHS,
        *RUNNING,
    ),
    run=run,
)

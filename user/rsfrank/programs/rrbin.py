"""sfrrbin: traces averaged into the cells of a grid, and sampled from it again."""

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.engine.planning.settings import MISSING, Settings
from rsfrank.errors import InputError
from rsfrank.io import Axis, Reader
from rsfrank.io.history import recorded_settings
from rsfrank.io.spool import Spool
from rsfrank.prestack.binning import Bins, columns_for, live_traces
from rsfrank.prestack.cells import Wanted, choose_axes
from rsfrank.prestack.params import RECIPROCAL
from rsfrank.programs._coord import MEMSIZE, read_coord
from rsfrank.programs._gaps import panels_with_gaps
from rsfrank.programs._params import numbered

DESCRIPTION = """
The input is a list of traces in any order, and coord= has a row of keys for each, as sfrrsegyread \
writes it. Each key becomes an axis, and each cell gets the mean of its traces. Traces of zeros \
and mutes do not count. Apply sfrrnmo first, so that the traces of a cell are alike.

keys=hxline,hiline,xline,iline gives offset tiles, keys=distance,azimuth,xline,iline gives sectors \
of azimuth, which wrap around, and keys=offset,cdp suits a 2-D line. o#= is the centre of the \
first cell. What is not given of n#=, d#= and o#= is chosen to hold every trace, and is reported \
with the share of cells filled and the traces left outside.

With inv=y the input is a volume, and each trace of coord= gets the cell that it lies in. One that \
lies outside, or in a cell of zeros, gets the nearest live cell. reciprocal= is as it was binned.
"""
SPATIAL = range(2, 6)
GRID = (
    *numbered("n", "int", None, "cells along axis #", SPATIAL, minimum=1),
    *numbered("d", "float", None, "their size along axis #", SPATIAL),
    *numbered("o", "float", None, "the centre of the first along axis #", SPATIAL),
)


def run(call: Call) -> None:
    (_sample if call["inv"] else _average)(call, call.input())


def _average(call: Call, data: Reader) -> None:
    coord, keys = read_coord(call, data.size // data.shape[-1])
    for param in GRID:
        if int(param.name[1]) > len(keys) + 1 and param.name in call.given:
            raise InputError(
                f"{param.name}= has no coordinate, since coord={call['coord']} has {len(keys)} for "
                "each trace; leave it out"
            )
    numbers = SPATIAL[: len(keys)]
    wanted = [Wanted(*(call[f"{key}{axis}"] for key in "ndo")) for axis in numbers]
    reciprocal = call["reciprocal"]
    bins = Bins(coord, keys, choose_axes(coord, keys, wanted, reciprocal), reciprocal)
    for number, axis in zip(numbers, bins.axes, strict=True):
        call.record(**{f"{key}{number}": getattr(axis, key) for key in "ndo"})
    sink = call.output(axes=[data.axes[0], *bins.axes])
    if call.dryrun:
        return
    traces, live = _spooled(call, data)
    members = bins.members(live)
    # These files are whole before stdout gets a byte, for later programs in the pipe.
    for key in ("mask", "fold"):
        if call[key]:
            # As from sfintbin, the axes keep their numbers and a mask holds integers.
            dtype = np.int32 if key == "mask" else np.float32
            file = call.output(key, axes=[Axis(1), *bins.axes], dtype=dtype)
            for fold in members.fold():
                file.write(np.minimum(fold, 1) if key == "mask" else fold)
            call.complete(key)
    call.say(bins.report(members))
    for piece in members.averaged(traces):
        sink.write(piece)


def _sample(call: Call, data: Reader) -> None:
    for name in ("mask", "fold", *(param.name for param in GRID)):
        if name in call.given:
            raise InputError(f"{name}= does not go with inv=y, which has the input's grid; omit it")
    coord, keys = read_coord(call, None)
    axes = [data.header.axis(k) for k in range(2, max(len(data.axes), len(keys) + 1) + 1)]
    columns = columns_for(axes, keys, data.name)
    reciprocal = call["reciprocal"]
    if "reciprocal" not in call.given:
        earlier = recorded_settings(data.header.history, PROGRAM.name) or {}
        reciprocal = earlier.get("reciprocal") == "y"
    bins = Bins(coord[:, columns], [keys[k] for k in columns], axes[: len(columns)], reciprocal)
    sink = call.output(axes=[data.axes[0], Axis(len(coord), 1.0, 1.0, "Trace")])
    if call.dryrun:
        return
    if bins.outside:
        call.say(f"{bins.outside} of {len(coord)} traces lie outside, and get the nearest cell")
    for piece in bins.sampled(*_spooled(call, data)):
        sink.write(np.nan_to_num(piece))


def _spooled(call: Call, data: Reader) -> tuple[Spool, np.ndarray]:
    """The input's traces, with NaN in their gaps, and which of them are live."""
    spool = Spool(data.size // data.shape[-1], data.shape[-1], "the input", call["memsize"])
    live = []
    for block in panels_with_gaps(data, Settings.among(call.values)):
        spool.append(block)
        live.append(live_traces(block))
    return spool, np.concatenate(live)


PROGRAM = Program(
    name="sfrrbin",
    summary="Average traces into the cells of a grid, or sample a grid at the traces' positions.",
    description=DESCRIPTION,
    example="""
        < traces.rsf sfrrbin coord=c.rsf d2=400 d3=400 mask=m.rsf fold=fold.rsf > bins.rsf
        < bins.rsf sfautorank dim=5 mask=m.rsf | sfrrbin inv=y coord=c.rsf > back.rsf
    """,
    params=(
        Param("coord", "input", None, "the keys of each trace", required=True),
        *GRID,
        Param("mask", "output", None, "one value per cell: 1 if it has a trace, 0 if not"),
        Param("fold", "output", None, "the number of traces in each cell"),
        RECIPROCAL,
        Param("inv", "bool", False, "sample a volume at the positions of coord="),
        *MISSING,
        MEMSIZE,
    ),
    run=run,
)

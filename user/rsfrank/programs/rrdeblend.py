"""sfrrdeblend: overlapping shots separated by inversion."""

import dataclasses

from rsfrank.api.fill_params import N1, UNIT
from rsfrank.cli import Call, Param, Program
from rsfrank.cli.guard import split_axis
from rsfrank.engine.planning.settings import MISSING, PATCH_WIDTHS, RUNNING, Settings
from rsfrank.fill.deblend import Deblend
from rsfrank.programs._firing import read_times
from rsfrank.programs._patchwise import all_traces, write_patchwise


def run(call: Call) -> None:
    records = call.input()  # An earlier program of the pipeline has written times= by now.
    times, shots = read_times(call, "times", call["n1"], records.shape[-1])
    method = Deblend(records.shape, times, call["n1"], Settings.among(call.values))
    time, *receivers = records.axes
    axes = [dataclasses.replace(time, n=call["n1"]), *shots, *receivers]
    if axis := split_axis(records.header):
        call.warn(f"the output is right only if it is joined with join={axis + len(shots)}")
    write_patchwise(
        call, method, axes, lambda: method.source(all_traces(records, method.settings), times)
    )


PROGRAM = Program(
    name="sfrrdeblend",
    summary="Separate the overlapping shots of a continuous record, by inversion.",
    description="""
The input has one continuous record per receiver, along axis 1. times= has the firing time of each \
shot, counted from the record's first sample, and it need not fall on a sample. Its axes, one to \
four, are those of the shots, with neighbours on the ground next to each other. \
The output is time x shots x receivers.

The result is the most coherent gather that blends back into the record, so random noise stays. \
The waits between shots must vary at random. There is nothing to tune. \
Only the slowest axis of the shots is worked on in parts.
""",
    example="""
        sfrrsynth model=quiaro | sfrrblend record=record.rsf times=times.rsf > blended.rsf
        < record.rsf sfrrdeblend times=times.rsf n1=200 > deblended.rsf
    """,
    params=(
        Param("times", "input", None, "when each shot was fired", required=True),
        N1,
        UNIT,
        *MISSING,
        *PATCH_WIDTHS,
        *RUNNING,
    ),
    run=run,
)

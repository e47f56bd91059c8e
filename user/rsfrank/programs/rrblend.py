"""sfrrblend: simultaneous-source interference."""

import dataclasses

from rsfrank.baselines.blending import blend, firing_times, pseudo_deblend
from rsfrank.cli import Call, Param, Program
from rsfrank.io import Axis
from rsfrank.programs._params import SEED
from rsfrank.programs._traces import each_panel


def run(call: Call) -> None:
    source = call.input()
    (gather,) = each_panel(source, len(source.axes))
    time = source.axes[0]
    shots = source.size // time.n
    times = firing_times(shots, time.n, call["delay"], call["jitter"], call["seed"])
    record = blend(gather, times)
    call.output().write(pseudo_deblend(record, times, time.n))
    if call["record"]:
        call.output("record", axes=[dataclasses.replace(time, n=len(record))]).write(record)
    if call["times"]:
        call.output("times", axes=source.axes[1:] or [Axis(1)], dtype="int32").write(times)


PROGRAM = Program(
    name="sfrrblend",
    summary="Blend the shots of a receiver gather, then cut them apart again (pseudo-deblending).",
    description="""\
Each trace is one shot, and they are fired in the order of the file, before the last has died away.
In the output each shot is aligned on its own firing time, so the others appear as erratic noise.
The wait between shots is uniform from delay (1 - jitter) to delay (1 + jitter) record lengths.""",
    example="sfrrsynth model=vsp | sfrrblend delay=0.7 > blended.rsf",
    params=(
        Param("delay", "float", 0.7, "mean wait, in record lengths", minimum=0, maximum=10),
        Param("jitter", "float", 1.0, "spread of the wait about its mean", minimum=0, maximum=1),
        SEED,
        Param("record", "output", None, "the continuous blended record"),
        Param("times", "output", None, "the sample of that record at which each shot is fired"),
    ),
    run=run,
)

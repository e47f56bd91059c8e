"""sfrrblend: simultaneous-source interference."""

import dataclasses

import numpy as np

from rsfrank.api.fill_params import UNIT
from rsfrank.baselines.blending import firing_times
from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.fill.firing import Firing
from rsfrank.io import Axis
from rsfrank.programs._firing import read_times
from rsfrank.programs._traces import each_panel
from rsfrank.synth.params import SEED


def run(call: Call) -> None:
    source = call.input()
    (gather,) = each_panel(source, len(source.axes))
    time = source.axes[0]
    times = _times(call, source.size // time.n, time.n)
    firing = Firing(times, time.n)
    record = firing.blend(gather)
    sink = call.output()
    if call["record"]:
        call.output("record", axes=[dataclasses.replace(time, n=len(record))]).write(record)
    if call["times"]:
        dtype = "float64" if (times % 1).any() else "int32"
        dtype = "float32" if dtype == "float64" and (np.float32(times) == times).all() else dtype
        axes, keys = source.axes[1:] or [Axis(1)], {"label": "Firing time", "unit": "samples"}
        call.output("times", axes=axes, keys=keys, dtype=dtype).write(times)
    sink.write(firing.cut(record))


def _times(call: Call, shots: int, samples: int) -> np.ndarray:
    if not call["fire"]:
        drawn = (call[key] for key in ("delay", "jitter", "seed", "between"))
        return firing_times(shots, samples, *drawn)
    times, _ = read_times(call, "fire", samples)
    if times.size != shots:
        raise InputError(
            f"fire={call['fire']} has {times.size} times, but there are {shots} shots; "
            "give one for each trace"
        )
    if times.max() + samples >= 2**31:
        raise InputError(
            f"fire={call['fire']} makes a record of {times.max() + samples:.3g} samples, which is "
            "too large; count the times from its start, and check unit="
        )
    return times


PROGRAM = Program(
    name="sfrrblend",
    summary="Blend the shots of a receiver gather, then cut them apart again (pseudo-deblending).",
    description="""\
Each trace is one shot, and they are fired in the order of the file, before the last has died away.
In the output each shot is aligned on its own firing time, so the others appear as erratic noise.
The wait between shots is uniform from delay (1 - jitter) to delay (1 + jitter) record lengths.
sfrrdeblend takes record= and times=, and separates the shots again.""",
    example="sfrrsynth model=vsp | sfrrblend delay=0.7 > blended.rsf",
    params=(
        Param("delay", "float", 0.7, "mean wait, in record lengths", minimum=0, maximum=10),
        Param("jitter", "float", 1.0, "spread of the wait about its mean", minimum=0, maximum=1),
        SEED,
        Param("between", "bool", False, "fire between samples too, and not only on them"),
        Param("fire", "input", None, "firing times to use, in place of random ones"),
        UNIT,
        Param("record", "output", None, "the continuous blended record"),
        Param("times", "output", None, "the sample of that record at which each shot is fired"),
    ),
    run=run,
)

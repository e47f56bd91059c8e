"""sfrrlinear: ground roll and linear noise, modelled and subtracted."""

import numpy as np

from rsfrank.cli import Call, Program
from rsfrank.coherent.linear import LINEAR, SlowEvents
from rsfrank.coherent.offsets import offsets_of
from rsfrank.programs._lines import LINE_PARAMS, subtract


def run(call: Call) -> None:
    data = call.input()  # An earlier program of the pipeline has written coord= by now.
    coord = call.input("coord").read(np.float64) if call["coord"] else None
    offsets = offsets_of(data.axes, call["dx"], coord, f"coord={call['coord']}")
    subtract(call, SlowEvents(data.shape, data.time_step(2), offsets, call.values))


PROGRAM = Program(
    name="sfrrlinear",
    summary="Remove ground roll and linear noise: the events that are slower than vmax=.",
    description="""
Each frequency slice is split into damped plane waves by its Hankel matrix. The slow ones are
subtracted, aliased or not, at the times where they stand out. All else passes, random noise too.
The data need no gain. Dead traces and mutes stay zero.

Gathers lie along axis 2 and are filtered one by one. Offsets come from o2= and d2=, and the sides
of a split spread are parted at offset 0. For a 3-D shot or uneven traces, give the true offsets
by coord=, with the traces of each receiver line in order.

Put vmax= a third above the fastest noise, and below the apparent speed of the steepest reflection.
""",
    example="""
        < shot.rsf sfrrlinear vmax=1300 fmax=40 noise=roll.rsf | sfautorank > clean.rsf
        sfrrsegyread tape=shot.sgy keys=offset coord=x.rsf | sfrrlinear coord=x.rsf vmax=900 > o.rsf
    """,
    params=(*LINEAR, *LINE_PARAMS),
    run=run,
)

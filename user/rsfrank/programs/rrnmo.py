"""sfrrnmo: normal moveout that can be undone."""

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.engine.planning.settings import MISSING, Settings
from rsfrank.prestack import velocity
from rsfrank.prestack.moveout import Moveout, sample_times
from rsfrank.prestack.offsets import GridOffsets, ListedOffsets, Offsets
from rsfrank.prestack.params import MOVEOUT
from rsfrank.programs._coord import MEMSIZE, read_coord
from rsfrank.programs._gaps import panels_with_gaps

DESCRIPTION = """
A sample at the time sqrt(t0^2 + x^2 / v(t0)^2) moves to t0, where x is the offset. inv=y moves it \
back. Samples are interpolated with a sinc, and nothing is muted unless stretch= is given.

velocity= is a number, a text table with a time and a velocity on each line, or an RSF file. That \
file has one function for all, one for each gather as sfnmo takes it, or a coarser field whose \
axes are labelled as the data's midpoints. Velocities are in the offsets' unit per second.

Offsets come from coord=, or else from the axes: the one or two that are labelled as offsets, or \
axis 2. They are full offsets, where sfnmo takes half offsets by default.
"""


def run(call: Call) -> None:
    data = call.input()
    times = sample_times(data.axes[0], data.time_step())
    offsets: Offsets
    if call["coord"]:
        coord, keys = read_coord(call, data.size // len(times))
        offsets = ListedOffsets(coord, keys, f"coord={call['coord']}", call["half"])
    else:
        spatial = [data.header.axis(number) for number in range(2, max(len(data.axes), 5) + 1)]
        offsets = GridOffsets(spatial, call["half"])
    speeds = velocity.from_text(call["velocity"], times, offsets, call["memsize"])
    moveout = Moveout(times, offsets, speeds, call["inv"], call["stretch"])
    sink, done = call.output(), 0
    for block in panels_with_gaps(data, Settings.among(call.values)):
        sink.write(moveout(np.nan_to_num(block), done))
        done += len(block)


PROGRAM = Program(
    name="sfrrnmo",
    summary="Apply normal moveout, or undo it.",
    description=DESCRIPTION,
    example="""
        < shot.rsf sfrrnmo velocity=1500 | sfrrinterp up=5 | sfrrnmo inv=y velocity=1500 > fine.rsf
        sfrrsegyread tape=in.sgy keys=offset,cdp coord=c.rsf | sfrrnmo coord=c.rsf velocity=v.txt
    """,
    params=(
        Param("velocity", "path", None, "a number, a text table or an RSF file", required=True),
        Param("coord", "input", None, "the keys of each trace, with its offset among them"),
        *MOVEOUT,
        *MISSING,
        MEMSIZE,
    ),
    run=run,
)

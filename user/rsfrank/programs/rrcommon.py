"""sfrrcommon: the waveform that all channels share, modelled and subtracted."""

from rsfrank.cli import Call, Program
from rsfrank.coherent.common import COMMON, CommonMode
from rsfrank.programs._lines import LINE_PARAMS, subtract


def run(call: Call) -> None:
    data = call.input()
    if data.header.get("d1"):  # The step does not matter, but time must be axis 1.
        data.time_step(2)
    subtract(call, CommonMode(data.shape, call.values))


PROGRAM = Program(
    name="sfrrcommon",
    summary="Remove the waveform that all channels share, as in fibre records and radar ringing.",
    description="""
The noise is one waveform times a gain for each channel. Both are fitted robustly, so wild channels
and the flat apex of an arrival stay out of it. The fit is made in overlapping runs of w2= channels,
and follows a slow change along the line. Records lie along axis 2 and are filtered one by one.

An event that is flat across half of a run is removed too, so do not use it on stacks, or after NMO.
A warning says when the waveform sets in after a quiet start, as arrivals do.
""",
    example="< fibre.rsf sfrrcommon noise=stripes.rsf | sfautorank > clean.rsf",
    params=(*COMMON, *LINE_PARAMS),
    run=run,
)

"""sfrrsegyread: SEG-Y to RSF."""

from rsfrank.cli import Call, Param, Program
from rsfrank.programs import _segy

DESCRIPTION = """
The byte order and the geometry are recognised. A cube comes out as time x crossline x inline, \
with numbers ascending, however the file is sorted; holes and the cells outside a ragged outline \
hold zeros. A 2-D line comes out as time x CDP or time x trace, and prestack data as gathers. \
Whatever had to be assumed is said on stderr; giving keys= settles it.

Where the file is ambiguous, nothing is read, and the message names the parameter to give.

The settings travel in the header's history, so sfrrsegywrite and sfrrqc need only like=.
"""


def run(call: Call) -> None:
    from rsfrank.io.segy.tape import fingerprint

    with _segy.open_survey(call["tape"], call.values, call.warn) as survey:
        call.record(keys=survey.grid.keys, fingerprint=fingerprint(call["tape"]))
        sink = call.output(axes=survey.axes)
        if call["mask"] and not call.dryrun:
            mask = call.output("mask", axes=survey.grid.axes)
            for piece in survey.mask():
                mask.write(piece)
            call.complete("mask")
        for block in survey.blocks():
            sink.write(block)


PROGRAM = Program(
    name="sfrrsegyread",
    summary="Read a SEG-Y line, cube or set of gathers onto a regular grid.",
    description=DESCRIPTION,
    example="""
        sfrrsegyread tape=in.sgy | sfautorank | sfrrsegywrite like=in.sgy tape=out.sgy
        sfrrsegyread tape=in.sgy iline=9 xline=21 mask=mask.rsf > in.rsf
    """,
    params=(
        Param("tape", "path", None, "the SEG-Y file", required=True),
        Param("mask", "output", None, "one value per trace: 1 if live, 0 if dead or missing"),
        *_segy.GRID_PARAMS,
        Param("dt", "float", None, "true sample interval in seconds", minimum=1e-12),
        _segy.FORMAT_PARAM,
        *_segy.LENGTH_PARAMS,
    ),
    run=run,
    stdin=False,
)

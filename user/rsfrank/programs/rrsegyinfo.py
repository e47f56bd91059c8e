"""sfrrsegyinfo: what a SEG-Y or Seismic Unix file holds."""

import sys

from rsfrank.cli import Call, Param, Program
from rsfrank.programs import _segy

DESCRIPTION = """
Prints the text header, the layout of the file, the range of each trace header field that varies, \
the geometry that sfrrsegyread would choose with the same parameters, and the bin grid.

To find iline= and xline=, look in the table of fields. In a cube, one line number changes with \
every trace and the other once in a line, and both have a range like the size of the survey.
"""


def run(call: Call) -> None:
    from rsfrank.io.segy.reading.summary import describe

    encoding = sys.stdout.encoding or "ascii"
    for line in describe(call["tape"], _segy.reading(call)):
        print(line.encode(encoding, "replace").decode(encoding))


PROGRAM = Program(
    name="sfrrsegyinfo",
    summary="Describe the headers and the geometry of a SEG-Y or Seismic Unix file.",
    description=DESCRIPTION,
    example="""
        sfrrsegyinfo tape=in.sgy
        sfrrsegyinfo tape=in.sgy iline=9 xline=21
    """,
    params=(
        Param("tape", "path", None, "the SEG-Y or Seismic Unix file", required=True),
        *_segy.READ_PARAMS,
    ),
    run=run,
    stdin=False,
    stdout=False,
)

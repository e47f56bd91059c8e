"""sfrrsegywrite: RSF to SEG-Y, under the headers of the file that it came from."""

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io.staging import writing
from rsfrank.programs import _segy

DESCRIPTION = """
The new file has the headers, trace order, byte order and sample format of like=. Samples that \
have not changed keep their bits, so reading and writing with nothing between copies the file.

Filtered samples are not whole numbers. If like= holds integers, the new file holds IEEE floats, \
its format code is the one header field that changes, and a warning says so. To have integers, \
ask for them with format=: they are rounded, with a warning, and never clipped.

How like= was read is taken from the history of the input. Only data that have lost their \
history need iline=, xline=, keys=, duplicates=, ns= or n2= again.
"""


def run(call: Call) -> None:
    from rsfrank.io.segy.writer import write_like

    path = call.output_path("tape")
    if not path.is_file():
        raise InputError(f"tape={call['tape']} is not a regular file; traces are written in place")
    source = call.input()
    with (
        _segy.open_original(call, source) as survey,
        writing(f"tape={call['tape']}"),
        path.open("r+b") as file,
    ):
        if not call.dryrun:
            write_like(survey, source.read_samples, file.fileno(), call["format"], call.warn)


PROGRAM = Program(
    name="sfrrsegywrite",
    summary="Write SEG-Y with the headers and trace order of the file that the data came from.",
    description=DESCRIPTION,
    example="sfrrsegyread tape=in.sgy | sfautorank | sfrrsegywrite like=in.sgy tape=out.sgy",
    params=(
        Param("tape", "path", None, "the SEG-Y file to write", required=True),
        Param("like", "path", None, "the SEG-Y file that was read", required=True),
        Param(
            "format", "int", None, f"format to write: {_segy.FORMAT_NAMES}", choices=_segy.FORMATS
        ),
        *_segy.GRID_PARAMS,
        *_segy.LENGTH_PARAMS,
    ),
    run=run,
    stdout=False,
)

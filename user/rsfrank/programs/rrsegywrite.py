"""sfrrsegywrite: RSF to SEG-Y or Seismic Unix, under the headers that it came with or new ones."""

from contextlib import ExitStack
from dataclasses import replace

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import sampling
from rsfrank.io.staging import writing
from rsfrank.programs import _segy

DESCRIPTION = """
With like=, the new file has the headers, trace order, byte order and sample format of that one. \
Samples that have not changed keep their bits, so reading and writing with nothing between copies \
the file. How like= was read is taken from the history of the input. Only data that have lost \
their history need iline=, xline=, keys=, duplicates=, flags=, align=, ns= or n2= again. After \
sfintbin, the axes' values say which trace is which. After sfheadersort, keys= must give the order.

Filtered samples are not whole numbers. If like= holds integers, the new file holds IEEE floats, \
its format code is the one header field that changes, and a warning says so. To have integers, \
ask for them with format=: they are rounded, with a warning, and never clipped.

After filling, sfrrinterp, sfrrbin, a stack or a window, a recorded trace still has its own \
header. A new one gets its source, receiver and CDP positions, line numbers, offset and elevations \
from the recorded ones, and 16384 is added to its trace code, bytes 29-30.

Without like=, the headers are made from the axes. Labels such as Inline, Offset, CDP or Shot \
choose the fields, and so does keys=. Otherwise axis 2 is the crossline and axis 3 the inline. \
Their values are the x and y of each trace, unless a bin grid came with the data.

A name that ends in .su gives Seismic Unix, and one that ends in .sgy or .segy gives SEG-Y.
"""


def run(call: Call) -> None:
    from rsfrank.io.segy.reading import original, regridding
    from rsfrank.io.segy.reading.relation import Relation
    from rsfrank.io.segy.writing.new_file import write_new
    from rsfrank.io.segy.writing.output import Wishes
    from rsfrank.io.segy.writing.regridded import write_regridded
    from rsfrank.io.segy.writing.writer import write_like

    path = call.output_path("tape")
    if not path.is_file():
        raise InputError(f"tape={call['tape']} is not a regular file; traces are written in place")
    source, like = call.input(), call["like"]
    past = source.header.history
    if not like:
        original.refuse_likely_source(past, call["tape"], source.axes)
    wishes = Wishes(call["format"], call["su"], call["endian"]).for_names(call["tape"], like)
    with ExitStack() as stack:
        related = survey = None
        if like:
            axes, changes = regridding.every_axis(source.header), _segy.overrides(call)
            related = stack.enter_context(regridding.open_related(like, past, axes, changes))
            survey = None if related else stack.enter_context(_segy.open_original(call, source))
        if call.dryrun:
            return
        stack.enter_context(writing(f"tape={call['tape']}"))
        target = source.read_samples, stack.enter_context(path.open("r+b")).fileno()
        if survey:
            write_like(survey, *target, wishes, call.warn, "keys" in call.given)
            return
        # This refuses a missing step, and time on the wrong axis.
        source.time_step(1 if sampling.is_depth(source.axes[0]) else len(source.axes))
        if isinstance(related, Relation):
            write_regridded(related, source.axes[0], *target, wishes, call.warn, call["renumber"])
            return
        if related:
            wishes = replace(wishes, su=related.structure.is_su) if wishes.su is None else wishes
            call.warn(
                f"the axes are not those by which {like} was read, so the headers are made from "
                "them; to place the traces among its own, name the key of each axis with keys="
            )
        _refuse_reading_params(call)
        keys = call["keys"] or regridding.coordinate_keys(past, source.axes)
        grid = regridding.travelling_grid(source.header)
        write_new(source.axes, *target, wishes, call.warn, keys, related, None, grid)


def _refuse_reading_params(call: Call) -> None:
    if unused := sorted(set(_segy.overrides(call)) - {"keys"}):
        raise InputError(
            f"{unused[0]}= says how like= was read; for new headers, name the field of each axis "
            "with keys=, as in keys=21,9"
        )


PROGRAM = Program(
    name="sfrrsegywrite",
    summary="Write SEG-Y or Seismic Unix, with the headers of the file that was read or new ones.",
    description=DESCRIPTION,
    example="""
        sfrrsegyread tape=in.sgy | sfautorank | sfrrsegywrite like=in.sgy tape=out.sgy
        < cube.rsf sfrrsegywrite tape=cube.sgy
    """,
    params=(
        Param("tape", "path", None, "the SEG-Y or Seismic Unix file to write", required=True),
        Param("like", "path", None, "the file that was read; without it the headers are new"),
        Param(
            "format", "int", None, f"format to write: {_segy.FORMAT_NAMES}", choices=_segy.FORMATS
        ),
        Param("su", "bool", None, "write Seismic Unix; default by the name of tape=, or as like="),
        Param(
            "endian",
            "string",
            None,
            "byte order; default big for new SEG-Y, and the machine's for new Seismic Unix. Stock "
            "Seismic Unix needs big",
            choices=("big", "little"),
        ),
        Param(
            "renumber", "bool", False, "on a new grid, count lines and CDPs from 1 in every trace"
        ),
        *_segy.GRID_PARAMS,
        *_segy.LENGTH_PARAMS,
    ),
    run=run,
    stdout=False,
)

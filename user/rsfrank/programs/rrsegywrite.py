"""sfrrsegywrite: RSF to SEG-Y or Seismic Unix, under the headers that it came with or new ones."""

from contextlib import ExitStack, closing
from dataclasses import replace

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import Reader, sampling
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

Without like=, or after sfrrinterp, the headers are made from the axes. Labels such as Inline, \
Offset, CDP or Shot choose the fields, and so does keys=. Otherwise axis 2 is the crossline and \
axis 3 the inline, and their values are the x and y of each trace.

A name that ends in .su gives Seismic Unix, and one that ends in .sgy or .segy gives SEG-Y.
"""


def run(call: Call) -> None:
    from rsfrank.io.segy.reading import original
    from rsfrank.io.segy.writing.new_file import write_new
    from rsfrank.io.segy.writing.output import Wishes
    from rsfrank.io.segy.writing.writer import write_like

    path = call.output_path("tape")
    if not path.is_file():
        raise InputError(f"tape={call['tape']} is not a regular file; traces are written in place")
    source, like = call.input(), call["like"]
    past = source.header.history
    original.refuse_to_replace_source(past, call["tape"], f"tape={call['tape']}")
    if not like:
        original.refuse_likely_source(past, call["tape"], source.axes)
    wishes = Wishes(call["format"], call["su"], call["endian"]).for_names(call["tape"], like)
    with ExitStack() as stack:
        is_regridded = original.was_regridded(past, source.axes)
        survey = template = None
        if like and not is_regridded:
            survey = stack.enter_context(_segy.open_original(call, source))
        elif like:
            template = stack.enter_context(closing(original.recalled(past, like).tape(like)))
            wishes = replace(wishes, su=template.structure.is_su) if wishes.su is None else wishes
            call.warn(
                f"the traces are not those of {like}, so their headers are made from the axes"
            )
        if call.dryrun:
            return
        stack.enter_context(writing(f"tape={call['tape']}"))
        descriptor = stack.enter_context(path.open("r+b")).fileno()
        if survey:
            write_like(
                survey, source.read_samples, descriptor, wishes, call.warn, "keys" in call.given
            )
            return
        _check_new_headers(call, source)
        keys = call["keys"] or (
            original.coordinate_keys(past, source.axes) if is_regridded else None
        )
        write_new(source.axes, source.read_samples, descriptor, wishes, call.warn, keys, template)


def _check_new_headers(call: Call, source: Reader) -> None:
    if unused := sorted(set(_segy.overrides(call)) - {"keys"}):
        raise InputError(
            f"{unused[0]}= says how like= was read; for new headers, name the field of each axis "
            "with keys=, as in keys=21,9"
        )
    # This refuses a missing step, and time on the wrong axis.
    source.time_step(1 if sampling.is_depth(source.axes[0]) else len(source.axes))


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
        *_segy.GRID_PARAMS,
        *_segy.LENGTH_PARAMS,
    ),
    run=run,
    stdout=False,
)

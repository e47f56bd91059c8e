"""sfrrqc: a filter's input, output, removed noise, similarity and spectra on one sheet."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import Reader
from rsfrank.plot.comparison import Comparison
from rsfrank.programs import _figures, _segy
from rsfrank.programs._params import numbered
from rsfrank.programs._traces import require_same_grid

DESCRIPTION = """
Stdin is the filtered data. The original is an RSF file, ref=, or the SEG-Y file that was read, \
like=. The data pass through to stdout unchanged, unless that is a terminal, so the program can \
sit between a filter and sfrrsegywrite. At the end of a pipe in a script, add > /dev/null.

The sheet has a row for the section along each spatial axis and, for a cube, one for a time \
slice. Only these slices are held in memory. They go through the middle of the data, or through \
frame1, frame2, ..., and show at most 1000 traces unless min2, max2, ... ask for more. The last \
row has the f-k spectra of the first section and the average spectra of all the traces.

Look for reflections in the removed noise, and for bright events in the similarity. Faint noise \
shows better with gain=4, or zoomed by min1, max1, ... Ungained records need agc=, which \
gives every panel the gain that balances the input. It changes the sheet only, never stdout.
"""


def run(call: Call) -> None:
    if bool(call["ref"]) == bool(call["like"]):
        raise InputError("name the original: give either ref=FILE.rsf or like=FILE.sgy")
    files = _figures.open_files(call)
    source = call.input()
    frames = {k: call[f"frame{k}"] for k in _figures.AXES if call[f"frame{k}"] is not None}
    dt = source.time_step(dim=2)
    comparison = Comparison(source.axes, dt, frames, _figures.limits(call), call["agc"])
    with ExitStack() as stack:
        original = _original(call, source, stack)
        sink = None if os.isatty(1) else call.output()
        start = 0
        for traces in source.blocks():
            if sink:
                sink.write(traces)
            comparison.take(original(start, len(traces)), traces)
            start += len(traces)
    if comparison.bad_samples:
        call.warn(
            f"{comparison.bad_samples} samples are NaN or Inf, or huge, and are drawn as zero"
        )

    from rsfrank.plot.sheet import Sheet

    grid = comparison.grid(
        (call["rect1"], call["rect2"]), call["pclip"], call["clip"], call["gain"]
    )
    title = Path(call["like"] or call["ref"]).name if call["title"] is None else call["title"]
    note = f"{call['note'] or ''} {comparison.summary()}".strip()
    _figures.save(call, Sheet(grid, title, note, width=12), files)


def _original(call: Call, source: Reader, stack: ExitStack) -> Callable[[int, int], np.ndarray]:
    """A function that gives the original's next traces, from their start and count."""
    if call["like"]:
        return stack.enter_context(_segy.open_original(call, source)).read_cells
    ref = call.input("ref")
    require_same_grid(source, ref.axes, ref.name)
    return lambda _, count: ref.read_samples(count * source.axes[0].n).reshape(count, -1)


PROGRAM = Program(
    name="sfrrqc",
    summary="Draw a filter's input, output, removed noise, similarity and spectra on one sheet.",
    description=DESCRIPTION,
    example="""
        sfrrsegyread tape=in.sgy | sfautorank | sfrrqc like=in.sgy png=qc.png |
            sfrrsegywrite like=in.sgy tape=out.sgy
        < in.rsf sfdrr rank=4 | sfrrqc ref=in.rsf pdf=qc.pdf > out.rsf
    """,
    params=(
        Param("ref", "input", None, "the data before filtering, as RSF"),
        Param("like", "path", None, "the data before filtering, as SEG-Y"),
        *_figures.FILE_PARAMS,
        Param(
            "pclip", "float", 99, "the clip as a percentile of the input", minimum=1, maximum=100
        ),
        Param("clip", "float", None, "amplitude at the end of the grey scale", minimum=0),
        Param("gain", "float", 1.0, "amplifies the removed noise in its panels", minimum=0.001),
        Param("agc", "float", 0.0, "seconds of AGC for the display; 0 for none", minimum=0),
        Param("rect1", "int", 10, "smoothing radius of the similarity, in samples", minimum=2),
        Param("rect2", "int", 5, "smoothing radius of the similarity, in traces", minimum=2),
        *numbered("frame", "int", None, _figures.FRAME_HELP, _figures.AXES, minimum=0),
        *_figures.LIMIT_PARAMS,
    ),
    run=run,
)

"""sfrrqc: a filter's input, output, removed noise, similarity, maps and spectra on one sheet."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import Axis, Reader
from rsfrank.plot import finer
from rsfrank.plot.comparison import Comparison
from rsfrank.plot.maps import BY, MEASURES, TITLES
from rsfrank.programs import _figures
from rsfrank.programs._params import numbered
from rsfrank.programs._traces import require_same_grid

if TYPE_CHECKING:
    from rsfrank.io.segy.reading.survey import Survey

DESCRIPTION = """
Stdin is the filtered data. The original is an RSF file, ref=, or the SEG-Y file that was read, \
like=. The data pass through to stdout unchanged, unless that is a terminal, so the program can \
sit between a filter and sfrrsegywrite. At the end of a pipe in a script, add > /dev/null.

The sheet has a row for the section along each spatial axis and, for a cube, one for a time \
slice. Of the data, only these slices are held in memory. They go through the middle, or through \
frame1, frame2, ..., and show at most 1000 traces unless min2, max2, ... ask for more. The last \
row has the f-k spectra of the first section and the average spectra of all the traces.

Two maps cover every trace, between min1= and max1=: the share of the energy that was removed, and \
leakage, which is 0 where only noise went and 0.5 where the signal was halved. A cube has them \
around its time slice too. The data may be interpolated, by mask= or up=; the recorded traces are \
then compared.

Look for reflections in the removed noise, and for bright events in the similarity. Faint noise \
shows better with gain=4, or zoomed by min1, max1, ... Ungained records need agc=, which \
gives every panel the gain that balances the input. It changes the sheet only, never stdout.
"""


def run(call: Call) -> None:
    if bool(call["ref"]) == bool(call["like"]):
        raise InputError("name the original: give either ref=FILE.rsf or like=FILE.sgy")
    wanted = [name for name in MEASURES if call[name]]
    files = _figures.open_files(call) if call["pdf"] or call["png"] or not wanted else {}
    source = call.input()
    frames = {k: call[f"frame{k}"] for k in _figures.AXES if call[f"frame{k}"] is not None}
    dt = source.time_step(dim=2)
    comparison = Comparison(source.axes, dt, frames, _figures.limits(call), call["agc"], call["by"])
    maps = comparison.maps
    writers = {
        name: call.output(name, axes=maps.axes, keys={"label": TITLES[name], "unit": ""})
        for name in wanted
    }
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
    for name, writer in writers.items():
        writer.write(maps.values(name).astype(np.float32))
    if not files:
        return

    from rsfrank.plot.sheet import Sheet

    grid = comparison.grid(
        (call["rect1"], call["rect2"]), call["pclip"], call["clip"], call["gain"]
    )
    title = Path(call["like"] or call["ref"]).name if call["title"] is None else call["title"]
    note = f"{call['note'] or ''} {comparison.summary()}".strip()
    _figures.save(call, Sheet(grid, title, note, width=12), files)


def _original(call: Call, source: Reader, stack: ExitStack) -> Callable[[int, int], np.ndarray]:
    """A function that gives the original's next traces, from their start and count.

    Where `source` is on a finer grid, they are zero between the recorded ones.
    """
    lengths, taken = [axis.n for axis in source.axes], 0
    original: Reader | Survey
    if call["like"]:
        from rsfrank.io.segy.reading.original import open_original

        opened = open_original(call["like"], source.header.history, source.axes, {}, source.name)
        original = stack.enter_context(opened)
    else:
        original = call.input("ref")
    ups = finer.factors(lengths, [axis.n for axis in original.axes])
    if max(ups) == 1:
        require_same_grid(source, original.axes, original.name)
    else:
        _require_finer(source, original.axes, original.name)

    def read(start: int, count: int) -> np.ndarray:
        nonlocal taken
        rows = finer.recorded(lengths, ups, start, count)
        traces, number = np.zeros((count, lengths[0]), np.float32), int(rows.sum())
        if number and isinstance(original, Reader):
            traces[rows] = original.read_samples(number * lengths[0]).reshape(number, -1)
        elif number and not isinstance(original, Reader):
            traces[rows] = original.read_cells(taken, number)
        taken += number
        return traces

    return read


def _require_finer(source: Reader, axes: Sequence[Axis], name: str) -> None:
    """Lengths may fit by chance, but interpolation also leaves the ends of each axis in place."""
    ours, theirs = ([axis for axis in each[1:] if axis.n > 1] for each in (source.axes, axes))
    ends = [[(a.o, a.o + a.d * (a.n - 1)) for a in each] for each in (ours, theirs)]
    slack = np.array([[0.1 * abs(axis.d)] for axis in theirs])
    if source.axes[0].n != axes[0].n or not np.allclose(ends[0], ends[1], 1e-5, slack):
        require_same_grid(source, axes, name)


PROGRAM = Program(
    name="sfrrqc",
    summary="Draw a filter's input, output, removed noise, leakage and spectra on one sheet.",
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
        Param("removed", "output", None, "a map of the share of the energy that was removed"),
        Param("leakage", "output", None, "a map of the share of the signal that leaked"),
        BY,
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

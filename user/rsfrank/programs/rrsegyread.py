"""sfrrsegyread: SEG-Y or Seismic Unix to RSF."""

from contextlib import closing

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.io import Axis
from rsfrank.io.segy.grid.bin_grid import HEADER_PREFIX
from rsfrank.programs import _segy
from rsfrank.programs._traces import mask_output

DESCRIPTION = """
The kind of file, the byte order and the geometry are recognised. A cube comes out as time x \
crossline x inline, with numbers ascending, however the file is sorted; holes and the cells \
outside a ragged outline hold zeros. A 2-D line comes out as time x CDP or time x trace, and \
prestack data as gathers. Whatever had to be assumed is said on stderr; giving keys= settles it.

Auxiliary traces are left out, dead ones are read as zeros, weighting factors are applied, \
short traces are padded, and those with different delays are aligned. sfrrsegywrite undoes \
all of that.

With coord=, the traces are put on no grid. The live ones come out as time x trace, and the file \
coord= has a row of their keys for each, with the scalars applied, as sfrrnmo, sfrrbin and \
sfrrinterp take it. hxline and hiline are the offset along the directions in which crossline and \
inline numbers grow. Those come from the bin grid, which is fitted to the line numbers and \
positions, or is given by origin=, azimuth= and spacing=.

Where the file is ambiguous, nothing is read, and the message names the parameter to give. \
sfrrsegyinfo shows what the headers hold.

The settings travel in the header's history, so sfrrsegywrite and sfrrqc need only like=.
"""
_SINGLE_PRECISION_LIMIT = 1e-6  # As a share of a key's range.


def run(call: Call) -> None:
    from rsfrank.io.segy.reading.original import identity

    reading = _segy.reading(call)
    with closing(reading.tape(call["tape"])) as tape:
        survey = reading.survey(tape, call.warn)
        call.record(keys=survey.grid.keys, **identity(call["tape"]))
        # These files are whole before stdout gets a byte, for later programs in the pipe.
        if survey.coordinates is not None and not call.dryrun:
            _write_coordinates(call, survey.coordinates, survey.grid.axes[0])
        if call["mask"] and not call.dryrun:
            mask = mask_output(call, survey.grid.axes)
            for piece in survey.mask():
                mask.write(piece)
        grid = survey.bin_grid.settings(HEADER_PREFIX) if survey.bin_grid else None
        sink = call.output(axes=survey.axes, keys=grid)
        for key in ("coord", "mask"):
            if call[key] and not call.dryrun:
                call.complete(key)
        for block in survey.blocks():
            sink.write(block)


def _write_coordinates(call: Call, coordinates: np.ndarray, traces: Axis) -> None:
    """Floats, which Madagascar reads, unless they would round the positions, as they do in UTM."""
    errors = np.abs(coordinates.astype(np.float32) - coordinates).max(axis=0)
    is_single = (errors <= _SINGLE_PRECISION_LIMIT * np.ptp(coordinates, axis=0)).all()
    axes = [Axis(coordinates.shape[1], label=",".join(call["keys"])), traces]
    call.output("coord", axes=axes, dtype=np.float32 if is_single else np.float64).write(
        coordinates
    )


PROGRAM = Program(
    name="sfrrsegyread",
    summary="Read a line, cube or set of gathers from SEG-Y or Seismic Unix onto a regular grid.",
    description=DESCRIPTION,
    example="""
        sfrrsegyread tape=in.sgy | sfautorank | sfrrsegywrite like=in.sgy tape=out.sgy
        sfrrsegyread tape=in.sgy iline=9 xline=21 mask=mask.rsf > in.rsf
        sfrrsegyread tape=gather.su keys=offset coord=offsets.rsf > traces.rsf
    """,
    params=(
        Param("tape", "path", None, "the SEG-Y or Seismic Unix file", required=True),
        Param("mask", "output", None, "one value per trace: 1 if live, 0 if dead or missing"),
        Param("coord", "output", None, "the keys of each live trace, which is then put on no grid"),
        *_segy.READ_PARAMS,
    ),
    run=run,
    stdin=False,
)

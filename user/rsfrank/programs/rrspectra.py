"""sfrrspectra: amplitude spectra."""

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import Axis
from rsfrank.io.sampling import frequency_axis
from rsfrank.programs._traces import finite_panels
from rsfrank.qc import fk_spectra, spectra


def run(call: Call) -> None:
    source, dim = call.input(), 2 if call["fk"] else 1
    axes = [frequency_axis(source.axes[0], source.time_step(dim=2))]
    if call["fk"]:
        axes.append(_wavenumber(source.header.axis(2)))
    blocks = map(fk_spectra if call["fk"] else spectra, finite_panels(source, dim))
    if call["all"]:
        total = sum(block.sum(axis=0, dtype=np.float64) for block in blocks)
        call.output(axes=axes).write(total / np.prod(source.shape[:-dim]))
        return
    sink = call.output(axes=[*axes, *source.axes[dim:]])
    for block in blocks:
        sink.write(block)


def _wavenumber(space: Axis) -> Axis:
    if space.n == 1 or space.d == 0:
        raise InputError("fk=y needs traces spread along axis 2; check n2= and d2=")
    step = 1 / (space.n * space.d)
    return Axis(space.n, step, -(space.n // 2) * step, "Wavenumber", f"1/{space.unit or 'trace'}")


PROGRAM = Program(
    name="sfrrspectra",
    summary="Amplitude spectra: of each trace, of each section in f-k, or their average.",
    description="""\
The transforms are unpadded and unitary. In f-k, an event that arrives later with distance lies at
positive wavenumbers.""",
    example="< cube.rsf sfrrspectra all=y > spectrum.rsf",
    params=(
        Param("fk", "bool", False, "transform axis 2 as well as time"),
        Param("all", "bool", False, "average over all traces, or with fk=y over all sections"),
    ),
    run=run,
)

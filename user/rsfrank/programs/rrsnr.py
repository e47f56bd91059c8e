"""sfrrsnr: signal-to-noise ratio against a known answer."""

import numpy as np

from rsfrank.cli import Call, Param, Program
from rsfrank.programs._traces import finite_panels, require_shape
from rsfrank.qc.snr import decibels, energy


def run(call: Call) -> None:
    source, ref = call.input(), call.input("ref")
    require_shape(ref, source.shape)
    signal = error = 0.0
    for found, expected in zip(finite_panels(source), finite_panels(ref), strict=True):
        signal += energy(expected)
        error += energy(np.subtract(found, expected, dtype=np.float64))
    # Adding zero turns -0.0 into 0.0.
    print(f"{round(decibels(signal, error), 4) + 0.0:.4f}")


PROGRAM = Program(
    name="sfrrsnr",
    summary="Print the signal-to-noise ratio in dB against the noise-free data.",
    description="""\
The ratio is 10 log10(|ref|^2 / |input - ref|^2). The output is that number alone, or inf if the
two files are equal.""",
    example="< filtered.rsf sfrrsnr ref=cube.rsf",
    params=(Param("ref", "input", None, "the noise-free data", required=True),),
    run=run,
    stdout=False,
)

"""The models of this chapter, as a program."""

import sys

import numpy as np

from rsfrank.cli import Param, Program
from rsfrank.io import Axis
from rsfrank.synth.events import render

DT, FREQUENCY = 0.004, 25
OFFSETS = Axis(81, 25, 100, "Offset", "m")
MIDPOINTS = Axis(240, 10, 0, "Midpoint", "m")


def places(axis):
    return axis.o + axis.d * np.arange(axis.n)


def gather(offsets, statics):
    """Ten hyperbolic reflections, and two slower multiples that cross them."""
    rng = np.random.default_rng(1)
    times = [*np.linspace(0.25, 1.35, 10) + rng.uniform(-0.03, 0.03, 10), 0.65, 1.0]
    speeds = [*(1900 + 1100 * time for time in times[:10]), 1900, 2000]
    amplitudes = rng.choice([-1, 1], 12) * rng.uniform(0.4, 1, 12)
    shifts = statics * rng.standard_normal(len(offsets))
    arrivals = [np.hypot(t, offsets / v) + shifts for t, v in zip(times, speeds, strict=True)]
    return render(arrivals, amplitudes, 400, DT, FREQUENCY)


def section(folds):
    """Four reflections with folds of this height in seconds, and the diffractions of 14 points."""
    rng, x = np.random.default_rng(1), places(MIDPOINTS)

    def reflector(layer, x):
        return 0.2 + layer * (0.17 + 2e-5 * x) + folds * np.sin(x / 130 + layer)

    reflections = render(
        [reflector(i, x) for i in range(4)], [1, -0.8, 0.9, -1], 300, DT, FREQUENCY
    )
    points = [(at, reflector(i % 4, at)) for i, at in enumerate(rng.uniform(200, 2200, 14))]
    arrivals = [np.hypot(time, (x - at) / 1000) for at, time in points]
    amplitudes = [0.2 * (time / t) ** 3 for (_, time), t in zip(points, arrivals, strict=True)]
    return reflections, render(arrivals, amplitudes, 300, DT, FREQUENCY)


def run(call):
    model, rng = call["model"], np.random.default_rng(call["seed"])
    if model == "mask":
        trace = np.arange(OFFSETS.n)
        masks = {
            "random": rng.random(OFFSETS.n) > 0.5,
            "regular": trace % 2 == 0,
            "hole": (trace < 36) | (trace >= 46),
        }
        call.output(axes=[OFFSETS]).write(masks[call["gaps"]])
        return
    if model == "gather":
        offsets, axis = places(OFFSETS), OFFSETS
        if call["coord"]:  # Three traces in five are recorded, each up to half a step off the grid.
            offsets = offsets[rng.random(OFFSETS.n) < 0.6]
            offsets = offsets + OFFSETS.d * rng.uniform(-0.49, 0.49, len(offsets))
            axis = Axis(len(offsets), label="Trace")
            call.output("coord", axes=[Axis(1, label="Offset (m)"), axis]).write(offsets)
        data = gather(offsets, call["statics"])
    else:
        (reflections, diffractions), axis = section(call["folds"]), MIDPOINTS
        data = diffractions + reflections * (model == "section")
    call.output(axes=[Axis(data.shape[-1], DT, 0, "Time", "s"), axis]).write(data)


PROGRAM = Program(
    "models.py",
    "A gather, a mask for it, or a zero-offset section.",
    run=run,
    stdin=False,
    params=[
        Param(
            "model",
            "string",
            "gather",
            "which",
            choices=("gather", "mask", "section", "diffractions"),
        ),
        Param("gaps", "string", "random", "of a mask", choices=("random", "regular", "hole")),
        Param("coord", "output", None, "record the gather off the grid, at these offsets"),
        Param("statics", "float", 0.0, "their deviation, in seconds"),
        Param("folds", "float", 0.0, "their height, in seconds"),
        Param("seed", "int", 1, "of the gaps and the offsets"),
    ],
)

if __name__ == "__main__":
    sys.exit(PROGRAM.main())

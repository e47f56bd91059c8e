"""A small orthogonal land survey with a lake in it, as a program."""

import sys

import numpy as np

from rsfrank.cli import Param, Program
from rsfrank.io import Axis
from rsfrank.synth.wavelets import ricker

TIME = Axis(94, 0.004, 0.26, "Time", "s")
BIN, LINES, TILE = 25, 150, 300  # metres; stations are two bins apart
BINS, TILES = 16, 4  # along each axis
LAKE, LAKE_RADIUS = 300 + 150j, 110
# Zero-offset time, amplitude, and its change with the squared sine of the angle.
REFLECTORS = [(0.31, 1.0, -0.8), (0.38, -0.7, 0.5), (0.44, 0.8, -1.0), (0.5, -0.9, 0.0)]
VELOCITY = 2600


def traces(midpoints, offsets):
    """Reflections from a syncline. Positions are x + iy."""
    time = TIME.o + TIME.d * np.arange(TIME.n)
    sag = 0.02 * np.exp(-((np.abs(midpoints - 200 - 250j) / 250) ** 2))
    total = 0
    for start, amplitude, gradient in REFLECTORS:
        arrival = np.hypot(start + sag, np.abs(offsets) / VELOCITY)[:, None]
        sines = np.abs(offsets)[:, None] / (VELOCITY * arrival)
        total = total + (amplitude + gradient * sines**2) * ricker(time - arrival, 25)
    return total


def recorded():
    """The midpoints and offsets of the traces. No station stands in the lake."""
    rng = np.random.default_rng(1)
    stations, lines = np.meshgrid(BIN * np.arange(-13, 32, 2), LINES * np.arange(-2, 6))
    sources, receivers = (
        (places + rng.normal(0, 3, (*places.shape, 2)) @ [1, 1j])[abs(places - LAKE) > LAKE_RADIUS]
        for places in (lines + 1j * stations, stations + 1j * lines)
    )
    midpoints = (sources[:, None] + receivers).ravel() / 2
    offsets = (receivers - sources[:, None]).ravel()

    def within(points, reach):
        return np.maximum(abs(points.real), abs(points.imag)) < reach

    half = BINS * BIN / 2
    used = within(midpoints - half * (1 + 1j), half) & within(offsets, TILES * TILE / 2)
    return midpoints[used], offsets[used]


def run(call):
    if not call["regular"]:
        midpoints, offsets = recorded()
        axes = [Axis(len(offsets), 1, 1, "Trace")]
        keys = [offsets.real, offsets.imag, midpoints.real // BIN + 1, midpoints.imag // BIN + 1]
        names = Axis(4, label="hxline,hiline,xline,iline")
        call.output("coord", axes=[names, *axes]).write(np.transpose(keys))
    else:
        axes = [Axis(TILES, TILE, -450, key) for key in ("hxline", "hiline")]
        axes += [Axis(BINS, 1, 1, key) for key in ("xline", "iline")]
        iline, xline, hiline, hxline = np.indices([axis.n for axis in axes[::-1]]).reshape(4, -1)
        midpoints = BIN * (xline + 0.5 + 1j * (iline + 0.5))
        offsets = TILE * (hxline + 1j * hiline) - 450 * (1 + 1j)
    call.output(axes=[TIME, *axes]).write(traces(midpoints, offsets))


PROGRAM = Program(
    "land.py",
    "The recorded traces of a land survey, or those of its regular grid.",
    run=run,
    stdin=False,
    params=[
        Param("regular", "bool", False, "give the grid's traces"),
        Param("coord", "output", None, "the keys of the recorded traces"),
    ],
)

if __name__ == "__main__":
    sys.exit(PROGRAM.main())

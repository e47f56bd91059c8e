"""Writes a modelled shot, or with clean= the best f-k fan filter of stdin."""

import itertools
import sys

import numpy as np

import rsfrank
from rsfrank.cli import Param, Program
from rsfrank.io import Axis

DT, SAMPLES, TRACES = 0.004, 450, 72
FREQUENCIES = np.fft.rfftfreq(2048, DT)


def arrival(delays, peak):
    """A Ricker wavelet. Its delay on each trace may depend on frequency."""
    ratio = (FREQUENCIES / peak) ** 2
    return np.fft.irfft(ratio * np.exp(-ratio - 2j * np.pi * FREQUENCIES * delays))[:, :SAMPLES]


def shot(dx, noise):
    rng, x = np.random.default_rng(1), 50 + dx * np.arange(TRACES)[:, None]
    times = np.linspace(0.25, 1.65, 11) + rng.uniform(-0.04, 0.04, 11)
    clean = sum(rng.normal() * arrival(np.hypot(t, x / (2000 + 700 * t)), 28) for t in times)
    clean = clean / clean.std() + 0.1 * rng.standard_normal(clean.shape)
    if noise == "none":
        return clean
    if noise == "direct":  # two modes, which slow down as the frequency rises
        speeds = [(420, 1), (700, 0.6)]
        fall = 1 + 0.4 / (1 + (FREQUENCIES / 10) ** 2)
        roll = sum(size * arrival(0.06 + x / (v * fall), 13) for v, size in speeds) / np.sqrt(x)
    else:  # waves from points beside the line
        points = rng.uniform([-200, 20, 0], [x.max() + 200, 300, 1.2], (60, 3))
        roll = sum(rng.normal() * arrival(t + np.hypot(x - a, b) / 500, 13) for a, b, t in points)
    return clean + 3 * roll / roll.std()


def best_fan(noisy, clean, dx):
    """Padded and tapered. Its speed, taper and top frequency are those that score best."""
    size = 2 * TRACES, 2 * SAMPLES
    spectrum, f = np.fft.rfft2(noisy, size), np.fft.rfftfreq(size[1], DT)
    slowness = np.abs(np.fft.fftfreq(size[0], dx))[:, None] / np.maximum(f, 1e-6)

    def fan(speed, taper, top):
        slow = np.clip((slowness * speed - 1) / taper + 0.5, 0, 1) * np.clip(5 - 4 * f / top, 0, 1)
        return noisy - np.fft.irfft2(spectrum * slow, size)[:TRACES, :SAMPLES]

    speeds = 900, 1300, 1900, 2800, 4000, 6000, 9000
    settings = itertools.product(speeds, (0.3, 0.8), (22, 30, 45))
    return max((fan(*each) for each in settings), key=lambda result: rsfrank.snr(result, clean))


def run(call):
    if call["clean"]:
        result = best_fan(call.input().read(), call.input("clean").read(), call["dx"])
    else:
        result = shot(call["dx"], call["noise"])
    axes = [Axis(SAMPLES, DT, 0, "Time", "s"), Axis(TRACES, call["dx"], 50, "Offset", "m")]
    call.output(axes=axes).write(result)


PROGRAM = Program(
    "shots.py",
    __doc__,
    run=run,
    params=[
        Param("dx", "float", 10.0, "the trace spacing, in metres"),
        Param("noise", "string", "none", "ground roll", choices=("none", "direct", "scattered")),
        Param("clean", "input", None, "the shot without ground roll"),
    ],
    stdin=False,
)

if __name__ == "__main__":
    sys.exit(PROGRAM.main())

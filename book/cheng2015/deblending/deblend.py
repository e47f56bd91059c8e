"""Blends our guess at the paper's gather, filters it, and prints each result's Q.

    python3 deblend.py DELAY [lines.rsf]

Each cube is 42 MB, so all stay in memory. Given a file, it runs Figure 3 and writes the centre shot
line of each panel there. Otherwise it runs our range of guesses.
"""

import sys

import numpy as np

import rsfrank
from rsfrank import io
from rsfrank.baselines.blending import firing_times
from rsfrank.fill.firing import Firing
from rsfrank.synth.papers import vsp

WHOLE = {"fmax": 50, "w1": 0, "w2": 0, "w3": 0, "leakcheck": False, "threads": 1}
WAVELETS = (18, 12)
SIGMAS = (None, 0.02, 0.04, 0.08)
STEP = 10  # The range is run on one frequency in so many.


def blended(gather, delay):
    """What `sfrrblend delay=DELAY seed=1` gives."""
    samples = gather.shape[-1]
    firing = Firing(firing_times(gather.size // samples, samples, delay, 1.0, 1, False), samples)
    return firing.cut(firing.blend(gather)).reshape(gather.shape)


def figure(delay, file):
    model = vsp()
    gather, centre = model.data, len(model.data) // 2
    noisy = blended(gather, delay)
    print(f"blended: {rsfrank.snr(noisy, gather)}")
    lines = [gather[centre], noisy[centre]]
    for name, refit in (("rpca", False), ("refit", True)):
        result = rsfrank.rpca(noisy, model.dt, refit=refit, **WHOLE)
        print(f"{name}: {rsfrank.snr(result, gather)}")
        lines += [result[centre].copy(), gather[centre] - result[centre]]
    position = {"d2": model.spacing, "label2": "Source position", "unit2": "m"}
    io.write(file, lines, d1=model.dt, label1="Time", unit1="s", **position)


def wrapped(cube):
    """Adding up equal pieces of a trace keeps every STEPth frequency, and drops the others."""
    return cube.reshape(*cube.shape[:-1], STEP, -1).sum(axis=-2) / np.float32(STEP**0.5)


def guesses(delay):
    for freq in WAVELETS:
        model = vsp(freq)
        gather, noisy = wrapped(model.data), wrapped(blended(model.data, delay))
        settings = WHOLE | {"refit": False, "nfft": gather.shape[-1]}
        for sigma in SIGMAS:
            result = rsfrank.rpca(noisy, model.dt, sigma=sigma, **settings)
            print(f"{freq} {sigma}: {rsfrank.snr(result, gather)}")


if __name__ == "__main__":
    delay, *file = sys.argv[1:]
    figure(float(delay), *file) if file else guesses(float(delay))

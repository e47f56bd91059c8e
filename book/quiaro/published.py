"""The slides' rule as they give it, with a search of all the eigenvalues, by a dense SVD.

    python3 published.py noisy.rsf curve.rsf    writes SNR_k, with the best k as rank=
    python3 published.py                        prints the ranks that it finds in many trials

`sfautorank rule=snr` differs from it in searching only the first quarter of the values.
"""

import runpy
import sys
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import rsfrank
from rsfrank import io

BINS = 9  # "a narrow band" around the dominant frequency, as in sfautorank
TRIALS = 10
RATIOS = (2, 1, 0.5, 0.25, 0.125, 0.0625)
LIMIT = 0.25  # the least SNR at which the slides find that the rule works
WHOLE = {"w1": 0, "w2": 0, "w3": 0, "leakcheck": False, "threads": 1}
# The slides call the values both eigenvalues and singular values, so each is a power of the latter.
# Their noise level is the next value as printed, and the mean of the rest as derived.
READINGS = {
    "singular values, noise as printed": (1, True),
    "singular values, noise as derived": (1, False),
    "eigenvalues, noise as printed": (2, True),
    "eigenvalues, noise as derived": (2, False),
}
SHOWN = "singular values, noise as printed"
# Decibels for each factor of ten in the slides' SNR.
MEANINGS = {"amplitude": 20, "power": 10}


def singular_values(cube):
    """Those of the block Hankel matrices around the dominant frequency, a row for each."""
    cube = cube.reshape(-1, *cube.shape[-2:])  # A line is a cube of one inline.
    spectra = np.fft.rfft(cube.astype(float), 1 << (cube.shape[-1] - 1).bit_length())
    amplitude = np.abs(spectra).mean(axis=(0, 1))
    first = np.convolve(amplitude, np.ones(BINS), "valid").argmax()
    slices = np.moveaxis(spectra[..., first : first + BINS], -1, 0)
    rows = [n // 2 + 1 for n in cube.shape[:2]]
    matrices = sliding_window_view(slices, rows, (1, 2)).reshape(BINS, -1, np.prod(rows))
    values = np.linalg.svd(matrices, compute_uv=False)
    return np.maximum(values, 1e-7 * values.max())  # what single precision can resolve


def curve(values, reading):
    """SNR_k for k = 1 to M - 2, after which the slides' formula divides by zero."""
    power, as_printed = READINGS[reading]
    values, count = values**power, values.shape[-1]
    k = np.arange(1, count - 1)
    kept = np.cumsum(values, axis=-1)[:, :-2]
    rest = (count - k) * values[:, 1:-1] if as_printed else values.sum(-1, keepdims=True) - kept
    return np.mean(kept / k / (rest / (count - k - 1)) - 1, axis=0)


def write_curve(source, target):
    snrs = curve(singular_values(io.read(source).data), SHOWN)
    io.write(target, snrs, d1=1, o1=1, label1="Rank k", label="SNR", rank=snrs.argmax() + 1)


def snrs_at(ranks, cube, model):
    """The SNR of the result at each rank. Readings often agree, so each rank is run once."""
    results = {k: rsfrank.mssa(cube, 0.004, rank=int(k), **WHOLE) for k in set(ranks)}
    return [rsfrank.snr(results[k], model) for k in ranks]


def run_trials():
    """Each trial has dips and noise of its own, since the slides give neither."""
    show = runpy.run_path(str(Path(__file__).resolve().parents[1] / "trials.py"))["show"]
    rng = np.random.default_rng(1)
    # The three planes dip in different directions, as the slides' do.
    azimuths = 2 * np.pi * (rng.random((TRIALS, 1)) + np.arange(3) / 3)
    slopes = rng.uniform(0.5, 1.5, (TRIALS, 3, 1))
    dips = slopes * np.stack([np.cos(azimuths), np.sin(azimuths)], axis=-1)
    models = [rsfrank.plane_waves((20, 20, 200), 0.004, each, [0.2, 0.4, 0.6]) for each in dips]
    for meaning, decibels in MEANINGS.items():
        for ratio in RATIOS:
            snr = decibels * np.log10(ratio)
            cubes = [rsfrank.add_noise(each, snr=snr, seed=n) for n, each in enumerate(models, 1)]
            values = [singular_values(cube) for cube in cubes]
            ranks = {name: [curve(each, name).argmax() + 1 for each in values] for name in READINGS}
            ranks["ours"] = [
                rsfrank.autorank(cube, 0.004, rule="snr", ranks=True, **WHOLE)[1].max()
                for cube in cubes
            ]
            for reading, found in ranks.items():
                show(f"{reading}, {meaning} {ratio}", found)
            if ratio == LIMIT:
                chosen = zip(*(ranks[reading] for reading in READINGS), strict=True)
                snrs = list(map(snrs_at, chosen, cubes, models))
                for reading, found in zip(READINGS, zip(*snrs, strict=True), strict=True):
                    show(f"result of {reading}, {meaning}", found)


if __name__ == "__main__":
    write_curve(*sys.argv[1:]) if sys.argv[1:] else run_trials()

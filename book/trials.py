"""Filters many draws of noise in memory, and prints each filter's scores for `Numbers`.

    < clean.rsf python3 trials.py 'rrnoise snr=0' 20 'drr rank=3' 'odrr rank=3'

Each command runs as the Python function of its name, which gives what the program gives. As files,
the book's draws and results would take half a gigabyte.
"""

import argparse
import ast
import sys
import time

import numpy as np

import rsfrank
from rsfrank import io


def call(command, data, dt, **more):
    """What the command, such as "drr rank=3", makes of the array `data`."""
    program, *words = command.split()
    settings = {key: _value(text) for key, text in (word.split("=") for word in words)} | more
    name = "add_noise" if program == "rrnoise" else program.removeprefix("rr")
    if name in ("fk", "seislet"):
        return getattr(rsfrank, name)(data, **settings)
    if name != "add_noise":
        settings |= {"leakcheck": False, "threads": 1}
    return getattr(rsfrank, name)(data, dt, **settings)


def _value(text):
    try:
        return ast.literal_eval(text)
    except ValueError:
        return {"y": True, "n": False}.get(text, text.split(",") if "," in text else text)


def draw(clean, dt, noise, count):
    """`count` noisy copies of `clean`. The first is what the program `noise` gives."""
    return call(noise, np.stack([clean] * count), dt)


def split_error(pair, clean):
    """The error of two results as signal lost and noise left, in per cent of the signal."""
    one, other = pair - clean
    signal = np.mean(clean**2, dtype=float) / 100
    return np.mean(one * other) / signal, np.mean((one - other) ** 2) / 2 / signal


def amplitude_kept(estimate, clean):
    """The multiple of the signal that fits `estimate` best: 1 if none was lost."""
    return np.sum(estimate * clean) / np.sum(clean**2)


def show(name, numbers):
    print(f"{name}:", *(f"{number:.6g}" for number in numbers))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("noise")
    parser.add_argument("count", type=int)
    parser.add_argument("commands", nargs="*")
    parser.add_argument("--similarity", type=int, default=0, help="measure it on so many draws")
    parser.add_argument("--lost", help="write the signal less each mean result, along axis 4")
    given = parser.parse_args()

    with io.Reader(sys.stdin.fileno()) as model:
        clean, dt = model.read(), model.axes[0].d
    clean = clean.reshape(-1, *clean.shape[-2:])  # The draws of a line must not pass for a cube.
    noisy = draw(clean, dt, given.noise, given.count)
    show("snr of noisy", (rsfrank.snr(each, clean) for each in noisy))
    lost = []
    for command in given.commands:
        start = time.process_time()
        results = call(command, noisy, dt)
        show(f"seconds of {command}", [(time.process_time() - start) / given.count])
        show(f"snr of {command}", (rsfrank.snr(each, clean) for each in results))
        show(f"kept of {command}", (amplitude_kept(each, clean) for each in results))
        parts = [split_error(results[k : k + 2], clean) for k in range(0, given.count - 1, 2)]
        show(f"lost of {command}", (part[0] for part in parts))
        show(f"left of {command}", (part[1] for part in parts))
        pairs = zip(noisy[: given.similarity], results, strict=False)
        maps = (rsfrank.similarity(before - after, after, (3, 3, 3)) for before, after in pairs)
        show(f"similarity of {command}", (each.mean() for each in maps))
        lost.append(clean - results.mean(axis=0))
    if given.lost:
        io.write(given.lost, lost, [*model.axes, io.Axis(len(lost))])


if __name__ == "__main__":
    main()

"""`scons lock` stores an experiment's results, and `scons test` compares later ones with them.

A figure is stored as its command and a sketch of the data that it draws. Pixels would change with
every Matplotlib, and a checksum with every processor's rounding.
"""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.proj import provenance
from rsfrank.proj.quantities import blank
from rsfrank.proj.records import Experiment

NAME = "lock.json"
# The solver stops at 1e-3, and processors differ by about that much.
TOLERANCE = 0.01
# This many sums measure a difference to within about a fifth of its size.
SUMS = 16
BLOCK_SAMPLES = 1 << 20


def store(experiment: Experiment) -> int:
    """Writes the experiment's lock, a line for each result, and returns how many there are."""
    results = dict(_results(experiment))
    if results:
        entries = {"made": provenance.statement(experiment.folder), **results}
        lines = ",\n".join(
            f"{json.dumps(key)}: {json.dumps(each)}" for key, each in entries.items()
        )
        part = experiment.folder / f".{NAME}"
        part.write_text(f"{{\n{lines}\n}}\n", "utf-8")
        part.replace(experiment.folder / NAME)
    return len(results)


def compare(experiment: Experiment) -> list[tuple[str, str]]:
    """Each locked result, and how it has changed, or an empty text if it has not."""
    file = experiment.folder / NAME
    if not file.is_file():
        return []
    now = dict(_results(experiment))
    try:
        locked = json.loads(file.read_text("utf-8"))
        changes = {
            key: _change(then, now.get(key)) for key, then in locked.items() if key != "made"
        }
    except (ValueError, TypeError, KeyError, AttributeError):
        raise InputError(f"{file} is damaged; restore it, or run scons lock") from None
    cure = "; if that is meant, run scons lock"
    return [(key, change and change + cure) for key, change in changes.items()]


def _results(experiment: Experiment) -> Iterator[tuple[str, dict[str, Any]]]:
    for figure in experiment.figures:
        step = experiment.steps_behind(figure.files)[-1]
        yield f"figure {figure.files[0].stem}", {"exact": blank(step.pipeline.text())}
        for file in step.sources:
            # The others hold numbers for titles, which may be times.
            if file.suffix != ".out":
                inside = file.is_relative_to(experiment.folder)
                name = file.relative_to(experiment.folder) if inside else file.name
                yield f"data {name}", _sketch(file)
    for claim in experiment.claims:
        for case, number in claim.numbers.items() if claim.checked else ():
            name = " ".join(blank(f"number {claim.text} {case}").split())
            yield name, {"value": float(f"{number.compute():.6g}"), "digits": claim.digits}


def _sketch(file: Path) -> dict[str, Any]:
    """Sums of the samples, with signs that look random.

    The distance between two sketches estimates that between their files (Charikar, Chen and
    Farach-Colton, 2002). A change of one sample is seen at its full size.
    """
    if file.suffix != ".rsf":
        return {"exact": hashlib.sha256(file.read_bytes()).hexdigest()}
    rsf = io.read(file)
    samples = np.ascontiguousarray(rsf.data).reshape(-1)
    samples = samples.view(samples.real.dtype)
    sums, energy = np.zeros(SUMS), 0.0
    for start in range(0, len(samples), BLOCK_SAMPLES):
        block = samples[start : start + BLOCK_SAMPLES].astype(float)
        bits = _scrambled(np.arange(start, start + len(block), dtype=np.uint64))
        block[~np.isfinite(block)] = 0
        sums += np.bincount(bits // 2 % SUMS, block * (1 - bits % 2 * 2), SUMS)
        energy += block @ block
    axes = " ".join(f"n={axis.n} d={axis.d:.5g} o={axis.o:.5g};" for axis in rsf.axes)
    return {
        "exact": f"{axes} {np.count_nonzero(~np.isfinite(samples))} not finite",
        "norm": float(f"{math.sqrt(energy):.6g}"),
        "sums": [float(f"{each:.6g}") for each in sums],
    }


def _scrambled(index: np.ndarray) -> np.ndarray:
    """SplitMix64's hash, since NumPy does not promise the same random numbers in each release."""
    bits = index * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return (bits >> np.uint64(40)).astype(np.intp)


def _change(then: dict[str, Any], now: dict[str, Any] | None) -> str:
    if now is None:
        return "it was locked, and is no longer made"
    if then.get("exact") != now.get("exact"):
        return f"got {now['exact']!r}, locked {then['exact']!r}"
    if "sums" in then:
        share = math.dist(then["sums"], now["sums"]) / (max(then["norm"], now["norm"]) or 1)
        return f"it differs from the lock by about {100 * share:.2g} %" * (share > TOLERANCE)
    if "value" in then:
        # Half of the last digit that the report prints.
        near = {"rel_tol": TOLERANCE, "abs_tol": 0.5 / 10 ** then["digits"]}
        same = math.isclose(then["value"], now["value"], **near)
        return "" if same else f"got {now['value']:g}, locked {then['value']:g}"
    return ""

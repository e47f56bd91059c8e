"""The words of an SConstruct that measure its files, and turn numbers back into a file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.proj import project, runner
from rsfrank.proj.flows import Files, Quote, add_flow, paths
from rsfrank.proj.quantities import Operand, Quantity, quantity

_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf\b|nan\b)", re.I)
_STATISTICS: dict[str, Callable[[np.ndarray], Any]] = {
    "mean": np.mean,
    "rms": lambda data: np.sqrt(np.mean(data**2)),
    "min": np.min,
    "max": np.max,
}


@project.declaration
def Number(name: str, source: Files, flow: str) -> Quantity:
    """The last number that `flow` prints. What it prints is kept in `name.out`."""
    file = project.current().folder / f"{name}.out"
    add_flow((file,), paths(source), flow, stdin=1, stdout=1)

    def compute() -> float:
        numbers = _NUMBER.findall(file.read_text(errors="replace"))
        if not numbers:
            raise InputError(f"{file} holds no number; the flow of a Number must print one")
        return float(numbers[-1])

    return Quantity(f"number({file})", [file], compute)


@project.declaration
def Snr(estimate: str, clean: str) -> Quantity:
    """The SNR in dB of the file `estimate` against the file `clean`."""
    name = f"{estimate}-against-{Path(clean).name}"
    file = project.current().folder / f"{name}.out"
    if file not in _snrs:
        _snrs[file] = Number(name, [estimate, clean], "rrsnr ref=${SOURCES[1]}")
    return _snrs[file]


_snrs: dict[Path, Quantity] = {}


@project.declaration
def Measure(source: str, what: str) -> Quantity:
    """A number from an RSF file.

    `what` is `mean`, `rms`, `min` or `max`; `peak`, the place on axis 1 of the greatest value; or
    a header key such as `n2`.
    """
    (file,) = paths([source])

    def compute() -> float:
        rsf = io.read(file)
        if what in _STATISTICS:
            return float(_STATISTICS[what](rsf.data.astype(float)))
        if what == "peak":
            axis = rsf.axes[0]
            return float(axis.o + axis.d * (np.argmax(rsf.data) % axis.n))
        try:
            return float(rsf.header[what])
        except (KeyError, ValueError):
            raise InputError(
                f"cannot measure {what!r} in {file}: it is neither a number in the header nor "
                f"one of {', '.join(_STATISTICS)}, peak"
            ) from None

    return Quantity(f"{what}({file})", [file], compute)


def Seconds(target: str) -> Quantity:
    """The processor time that the flow of the RSF file `target` took, start-up included."""
    return Measure(target, runner.SECONDS_KEY)


@project.declaration
def Curves(target: str, rows: Iterable[Iterable[Operand]], **header: object) -> list[Any]:
    """Makes an RSF file of numbers, one row per curve. `header` is for sfrrput: o1, label1, ..."""
    table = [[quantity(value) for value in row] for row in rows]
    if len({len(row) for row in table}) != 1 or not table[0]:
        raise InputError(f"the rows of {target} must all hold the same number of values")
    values = " ".join(f"{value:.6g}" for row in table for value in row)
    # An ASCII header, the three bytes that end a header, then the data.
    start = f"n1={len(table[0])} n2={len(table)} data_format=ascii_float in=stdin"
    keys = " ".join(f"{key}={Quote(value)}" for key, value in {"d1": 1, **header}.items())
    flow = rf"printf '{start}\n\f\f\004%s\n' '{values}' | rrput {keys}"
    return add_flow(paths([target]), (), flow, stdin=0, stdout=1)

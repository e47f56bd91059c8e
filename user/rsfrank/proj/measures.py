"""The words of an SConstruct that measure its files, and turn numbers back into a file."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.programs._traces import finite_panels, require_shape
from rsfrank.proj import project, runner
from rsfrank.proj.flows import Files, Quote, add_flow, paths
from rsfrank.proj.quantities import Draws, Operand, Quantity, files_behind, fill, quantity
from rsfrank.qc.snr import decibels, energy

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


class NamedNumbers:
    """What `Numbers` returns. `numbers["SNR"]` is one, and `numbers.draws("SNR", 5)` several."""

    def __init__(self, file: Path) -> None:
        self.file = file

    def __getitem__(self, name: str) -> Quantity:
        return self._pick(name, 0)

    def draws(self, name: str, count: int) -> Draws:
        return Draws(self._pick(name, index) for index in range(count))

    def _pick(self, name: str, index: int) -> Quantity:
        def compute() -> float:
            try:
                return float(_named_lines(self.file)[fill(name)][index])
            except (KeyError, IndexError, ValueError):
                raise InputError(
                    f"{self.file} lacks number {index + 1} of {name!r}; its flow must print "
                    "lines such as 'NAME: 1.5 2.5'"
                ) from None

        files = [self.file, *files_behind(name)]
        return Quantity(f"number({self.file}, {name!r}, {index})", files, compute)


@project.declaration
def Numbers(name: str | Sequence[str], source: Files, flow: str) -> NamedNumbers:
    """The numbers that `flow` prints in lines such as `SNR: 7.1 7.3`, kept in `name.out`.

    One script can so run many trials in memory, where a flow for each would fill the disk. Any
    further names in a list are RSF files that the flow writes too.
    """
    first, *others = [name] if isinstance(name, str) else name
    file = project.current().folder / f"{first}.out"
    add_flow((file, *paths(others)), paths(source), flow, stdin=1, stdout=1)
    return NamedNumbers(file)


@cache
def _named_lines(file: Path) -> dict[str, list[str]]:
    lines = (line.rpartition(":") for line in file.read_text("utf-8", "replace").splitlines())
    return {name.strip(): values.split() for name, _, values in lines}


@project.declaration
def Snr(estimate: str, clean: str) -> Quantity:
    """The SNR in dB of the file `estimate` against the file `clean`."""
    files = paths([estimate, clean])

    # As sfrrsnr, whose start takes far longer than these sums.
    def compute() -> float:
        signal = error = 0.0
        with io.Reader(files[0]) as source, io.Reader(files[1]) as ref:
            require_shape(ref, source.shape)
            for found, expected in zip(finite_panels(source), finite_panels(ref), strict=True):
                signal += energy(expected)
                error += energy(np.subtract(found, expected, dtype=np.float64))
        return round(decibels(signal, error), 4) + 0.0

    return Quantity(f"snr({files[0]}, {files[1]})", files, compute)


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
        if re.fullmatch("n[2-9]", what) and int(what[1]) > len(rsf.axes):
            return 1.0
        try:
            return float(rsf.header[what])
        except (KeyError, ValueError):
            raise InputError(
                f"cannot measure {what!r} in {file}: it is neither a number in the header nor "
                f"one of {', '.join(_STATISTICS)}, peak"
            ) from None

    return Quantity(f"{what}({file})", [file], compute)


@project.declaration
def Computed(function: Callable[..., Any], source: Files, *arguments: Any) -> Quantity:
    """The number that a Python `function` returns for the samples of RSF files.

    It gets an array (..., n3, n2, n1) for each file of `source`, then the `arguments`, of which any
    may be a measured number. It runs inside SCons, so it suits sums over files that fit in memory.
    """
    files = paths(source)
    measured = [each for each in arguments if isinstance(each, Quantity)]

    def compute() -> float:
        values = [each.compute() if isinstance(each, Quantity) else each for each in arguments]
        return float(function(*map(_samples, files), *values))

    formula = f"{_identity(function)}({', '.join(map(repr, [*files, *arguments]))})"
    return Quantity(formula, [*files, *(file for each in measured for file in each.files)], compute)


@cache
def _identity(function: Callable[..., Any]) -> str:
    """Tells a function from any other, and changes when the file that defines it does."""
    code = getattr(function, "__code__", None)
    if code is None:
        return f"{function.__module__}.{getattr(function, '__name__', function)}"
    file = Path(code.co_filename)
    source = file.read_bytes() if file.is_file() else code.co_code
    # Functions made on one line, as in a loop, differ only in the values that they have captured.
    captured = [cell.cell_contents for cell in function.__closure__ or ()]
    details = source, code.co_firstlineno, code.co_code, captured, function.__defaults__
    return f"{code.co_name}-{hashlib.sha256(repr(details).encode()).hexdigest()[:16]}"


@lru_cache(maxsize=4)
def _samples(file: Path) -> np.ndarray:
    data = io.read(file).data.astype(float)
    data.flags.writeable = False  # the next function may be given the same array
    return data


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

"""The words of an SConstruct that run programs: files, figures and numbers."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.proj import project, runner
from rsfrank.proj.pipeline import Pipeline, parse
from rsfrank.proj.quantities import Operand, Quantity, files_behind, quantity
from rsfrank.proj.records import Figure, Step

# Names separated by spaces, a list of names, what another Flow returned, or None.
Files = str | os.PathLike[str] | Iterable[Any] | None

_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf\b|nan\b)", re.I)
_STATISTICS: dict[str, Callable[[np.ndarray], Any]] = {
    "mean": np.mean,
    "rms": lambda data: np.sqrt(np.mean(data**2)),
    "min": np.min,
    "max": np.max,
}


@project.declaration
def Flow(
    target: Files,
    source: Files,
    flow: str,
    *,
    stdin: int = 1,
    stdout: int = 1,
    suffix: str = ".rsf",
    src_suffix: str = ".rsf",
) -> list[Any]:
    """Makes `target` from `source` with `< source flow > target`.

    As in Madagascar, `stdin=0` leaves out the input, `stdout=0` discards the output and
    `stdout=-1` leaves it alone, and a name with no dot gets the suffix.
    """
    return _add(paths(target, suffix), paths(source, src_suffix), flow, stdin, stdout)


@project.declaration
def Result(
    name: str, source: Files, flow: str | None = None, *, label: str = "", caption: str = ""
) -> list[Any]:
    """Draws `Fig/name.pdf` and `Fig/name.png` with a flow that ends in `rrplot`, for the report.

    `Result(name, flow)` draws the file called `name`. A flow that ends in one of Madagascar's
    plot programs makes `Fig/name.vpl`.
    """
    if flow is None:
        source, flow = [name], str(source)
    experiment = project.current()
    sources = paths(source)
    origins = experiment.origins_of(sources)
    vplot = (experiment.folder / "Fig" / f"{name}.vpl",)
    last = parse(flow, [file.name for file in sources], [name, name])[-1]
    if last.program.removeprefix("sf") == "rrplot":
        files = tuple(vplot[0].with_suffix(suffix) for suffix in (".pdf", ".png"))
        flow += " pdf=${TARGETS[0]} png=${TARGETS[1]}"
        if origins:
            flow += f" note={Quote('; '.join(short for short, _ in origins))}"
    else:
        files = vplot
    targets = _add(files, sources, flow, stdin=1, stdout=1 if files == vplot else -1)
    caption = " ".join([caption, *(sentence for _, sentence in origins)])
    experiment.figures.append(Figure(label or name, caption, files))
    return targets


@project.declaration
def Number(name: str, source: Files, flow: str) -> Quantity:
    """The last number that `flow` prints. What it prints is kept in `name.out`."""
    file = project.current().folder / f"{name}.out"
    _add((file,), paths(source), flow, stdin=1, stdout=1)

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
    return _add(paths([target]), (), flow, stdin=0, stdout=1)


def Quote(text: object) -> str:
    """`text` as one word of a flow, whatever quotes, spaces or dollar signs it holds."""
    return "'" + str(text).replace("'", "'\\''") + "'"


def paths(files: Files, suffix: str = ".rsf") -> tuple[Path, ...]:
    """The full paths of `files`, which are named from the experiment's folder."""
    if files is None:
        return ()
    if isinstance(files, str):
        files = files.split()
    elif isinstance(files, os.PathLike) or not isinstance(files, Iterable):
        files = [files]
    found: list[Path] = []
    for file in files:
        if isinstance(file, str):
            name = file if "." in Path(file).name else file + suffix
        elif hasattr(file, "abspath") or isinstance(file, os.PathLike):
            name = str(getattr(file, "abspath", file))
        elif isinstance(file, Iterable):
            found += paths(file, suffix)
            continue
        else:
            raise InputError(f"{file!r} is not a file name")
        found.append(Path(os.path.normpath(project.current().folder / name)))
    return tuple(found)


def _add(
    targets: tuple[Path, ...], sources: tuple[Path, ...], flow: str, stdin: int, stdout: int
) -> list[Any]:
    if not targets:
        raise InputError("a flow needs the name of the file that it makes")
    folder = project.current().folder
    inputs, outputs = ([_from(folder, file) for file in files] for files in (sources, targets))
    pipeline = Pipeline(
        parse(flow, inputs, outputs),
        stdin=shlex.quote(inputs[0]) if stdin and inputs else "",
        stdout={1: shlex.quote(outputs[0]), 0: os.devnull}.get(stdout, ""),
    )
    return project.add(Step(folder, targets, (*sources, *files_behind(flow)), pipeline))


def _from(folder: Path, file: Path) -> str:
    return str(file.relative_to(folder) if file.is_relative_to(folder) else file)

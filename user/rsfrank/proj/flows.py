"""The words of an SConstruct that run programs: files and figures."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rsfrank.errors import InputError
from rsfrank.proj import project
from rsfrank.proj.pipeline import Pipeline, parse
from rsfrank.proj.quantities import files_behind
from rsfrank.proj.records import Figure, Step

# Names separated by spaces, a list of names, what another Flow returned, or None.
Files = str | os.PathLike[str] | Iterable[Any] | None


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
    return add_flow(paths(target, suffix), paths(source, src_suffix), flow, stdin, stdout)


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
    targets = add_flow(files, sources, flow, stdin=1, stdout=1 if files == vplot else -1)
    caption = " ".join([caption, *(sentence for _, sentence in origins)])
    experiment.figures.append(Figure(label or name, caption, files))
    return targets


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


def add_flow(
    targets: tuple[Path, ...], sources: tuple[Path, ...], flow: str, stdin: int, stdout: int
) -> list[Any]:
    """Declares the step that makes `targets`. The flags are those of `Flow`."""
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

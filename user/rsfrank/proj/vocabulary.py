"""The words of an SConstruct that run nothing: titles, claims, tables, notes and settings."""

from __future__ import annotations

import math
import runpy
from collections.abc import Iterable
from types import SimpleNamespace
from typing import TypeVar

from SCons.Script import ARGUMENTS

from rsfrank.cli import Param
from rsfrank.errors import InputError
from rsfrank.proj import project
from rsfrank.proj.quantities import Operand, quantity
from rsfrank.proj.records import NOTE_HEADINGS, Grid, Range, Statement

Setting = TypeVar("Setting", bool, int, float, str)


def Title(title: str, text: str = "") -> None:
    """Names the experiment in the report, and says what it does."""
    experiment = project.current()
    experiment.title, experiment.text = title, text


@project.declaration
def Claim(
    text: str,
    ours: Operand,
    *,
    paper: float | str = "",
    within: float | None = None,
    above: float | None = None,
    below: float | None = None,
    holds: bool = True,
    reference: float | None = None,
    checked: bool = True,
    why: str = "",
    unit: str = "",
    digits: int = 2,
) -> None:
    """Sets our number beside a claim, for the report's verdict and for `scons test`.

    The claim holds if `ours` is `within` a tolerance of `paper`, or else `above` and/or `below`
    a bound. The test fails if the verdict is not the one in `holds`. Given a `reference`, the
    test asks instead that `ours` be `within` the tolerance of that. `checked=False` is for a
    verdict that may go either way, as on a user's data.
    """
    if (within is None) == (above is None and below is None):
        raise InputError("a Claim needs either within= or a bound, above= or below=")
    if within is None and reference is not None:
        raise InputError("a Claim with reference= needs within=")
    if not holds and not why:
        raise InputError("a Claim with holds=False needs why=, to tell the reader the reason")
    if within is None:
        criterion = _between(above, below)
    elif isinstance(paper, str):
        raise InputError("a Claim with within= needs a number as paper=")
    else:
        criterion = _around(paper, within)
    statement = Statement(
        text=text,
        ours=quantity(ours),
        paper=paper if isinstance(paper, str) else f"{paper:.{digits}f} {unit}",
        unit=unit,
        digits=digits,
        criterion=criterion,
        reference=None if reference is None or within is None else _around(reference, within),
        expected_to_hold=holds,
        checked=checked,
        why=why,
    )
    project.current().claims.append(statement)


def _around(centre: float, tolerance: float) -> Range:
    wording = f"{centre:g} ± {tolerance:g}" if tolerance else f"exactly {centre:g}"
    return Range(centre - tolerance, centre + tolerance, wording)


def _between(low: float | None, high: float | None) -> Range:
    bounds = [f"{side} {at:g}" for side, at in (("above", low), ("below", high)) if at is not None]
    # The next number inside each bound, since a tie is neither above nor below.
    return Range(
        -math.inf if low is None else math.nextafter(low, math.inf),
        math.inf if high is None else math.nextafter(high, -math.inf),
        " and ".join(bounds),
    )


@project.declaration
def Table(
    label: str, columns: Iterable[str], rows: Iterable[Iterable[object]], *, caption: str = ""
) -> None:
    """Adds a table to the report. Experiments of one chapter may each add rows to one label."""
    table = Grid(label, caption, tuple(columns), tuple(tuple(map(str, row)) for row in rows))
    if any(len(row) != len(table.columns) for row in table.rows):
        raise InputError(f"every row of {label} needs {len(table.columns)} cells, one per column")
    project.current().tables.append(table)


@project.declaration
def Note(kind: str, text: str) -> None:
    """Lists in the report what was `corrected` in a paper's text or `guessed`, or a `remark`."""
    if kind not in NOTE_HEADINGS:
        raise InputError(f"a Note is one of {', '.join(NOTE_HEADINGS)}, not {kind!r}")
    project.current().notes.append((kind, text))


@project.declaration
def Parameter(name: str, default: Setting) -> Setting:
    """The value of `scons name=...`, read as the type of `default`, or else `default`."""
    project.parameters.add(name)
    if name not in ARGUMENTS:
        return default
    kind = {bool: "bool", int: "int", float: "float"}.get(type(default), "string")
    return type(default)(Param(name, kind, default, "").parse(ARGUMENTS[name]))


@project.declaration
def Recipe(file: str) -> SimpleNamespace:
    """The names defined by a Python file that several experiments share."""
    path = project.current().folder / file
    if not path.is_file():
        raise InputError(f"there is no recipe {path}")
    return SimpleNamespace(**runpy.run_path(str(path)))

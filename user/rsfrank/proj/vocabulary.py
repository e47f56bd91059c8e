"""The words of an SConstruct that run nothing: titles, tables, notes and settings."""

from __future__ import annotations

import runpy
from collections.abc import Iterable
from types import SimpleNamespace
from typing import TypeVar

from SCons.Script import ARGUMENTS

from rsfrank.cli import Param
from rsfrank.errors import InputError
from rsfrank.proj import project
from rsfrank.proj.records import NOTE_HEADINGS, ResultTable

Setting = TypeVar("Setting", bool, int, float, str)


def Title(title: str, text: str = "") -> None:
    """Names the experiment in the report, and says what it does."""
    experiment = project.current()
    experiment.title, experiment.text = title, text


@project.declaration
def Table(
    label: str, columns: Iterable[str], rows: Iterable[Iterable[object]], *, caption: str = ""
) -> None:
    """Adds a table to the report. Experiments of one chapter may each add rows to one label."""
    table = ResultTable(label, caption, tuple(columns), tuple(tuple(map(str, row)) for row in rows))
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

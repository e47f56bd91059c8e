"""Writes docs/reference.md from the parameter tables: run `python docs/make_reference.py`."""

from collections.abc import Iterable
from pathlib import Path

from rsfrank import programs
from rsfrank.cli import Param, Program, manual
from rsfrank.engine.planning.settings import SHARED

FILTERS = ("mssa", "drr", "odrr", "autorank", "rpca")
INTRODUCTION = """\
# Program reference

<!-- Made by make_reference.py from the programs' parameter tables. -->

A program run bare prints its part of this page. [Files and command lines](files.md) has the rules
that all of them share.
"""


def cell(text: str) -> str:
    words = " ".join(text.split())
    return "".join(f"\\{c}" if c in "\\|*_<>#" else c for c in words)


def table(params: Iterable[Param]) -> str:
    rows = ["| Parameter | Type | Meaning |", "|---|---|---|"]
    for param in params:
        kind = ", ".join(filter(None, [param.kind, param.allowed, "required" * param.required]))
        setting = f"`{param.name}={manual.default_text(param)}`"
        rows.append(f"| {setting} | {cell(kind)} | {cell(param.help)} |")
    return "\n".join(rows)


def section(program: Program) -> str:
    is_filter = all(param in program.params for param in SHARED)
    own = [param for param in program.params if not (is_filter and param in SHARED)]
    parts = [
        f"## {program.name}",
        cell(program.summary),
        manual.comments(program) and f"```text\n{manual.comments(program)}\n```",
        own and table(own),
        is_filter and "It also takes the [shared parameters](#parameters-of-all-filters).",
        manual.example(program) and f"```text\n{manual.example(program)}\n```",
    ]
    return "\n\n".join(part for part in parts if isinstance(part, str) and part)


def page() -> str:
    filters = [programs.load(name) for name in FILTERS]
    others = [programs.load(name) for name in programs.names() if name not in FILTERS]
    index = ["| Program | Purpose |", "|---|---|"]
    index += [f"| [{p.name}](#{p.name}) | {cell(p.summary)} |" for p in filters + others]
    parts = [
        INTRODUCTION.strip(),
        "\n".join(index),
        *map(section, filters),
        f"## Parameters of all filters\n\n{table(SHARED)}",
        *map(section, others),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(page())

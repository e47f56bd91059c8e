"""Writes what tools must find spelt out of the parameters: run `python user/make_mains.py`.

Madagascar builds its manual by matching patterns in the text of each main, without running it.
So a main repeats its table in comments of the shapes that are looked for. Type checkers do
not run code either, so rsfrank/api/options.py repeats the shared keywords' names and types.
"""

from pathlib import Path

from rsfrank import programs
from rsfrank.cli import Param, Program, manual
from rsfrank.engine.planning.settings import GROUPS
from rsfrank.params.python import annotation

FOLDER = Path(__file__).resolve().parent
LINE_LENGTH = 100

MAIN = '''#!/usr/bin/env python3
"""{description}
"""

# Made by make_mains.py from rsfrank/programs/{name}.py. The comments below are for sfdoc.
{table}

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.{name}())
'''

OPTIONS = '''"""The shared keywords, for type checkers. Made by make_mains.py."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypedDict

from numpy.typing import ArrayLike
'''


def options_text() -> str:
    """The whole of rsfrank/api/options.py."""
    text = OPTIONS
    for name, params in GROUPS.items():
        text += f"\n\nclass {name}(TypedDict, total=False):\n"
        text += "".join(f"    {param.keyword}: {annotation(param)}\n" for param in params)
    return text


def main_text(name: str, program: Program) -> str:
    """The whole of M`name`.py."""
    example = manual.example(program)
    paragraphs = [program.summary, manual.comments(program), example and f"Example:\n{example}"]
    lines = "\n\n".join(filter(None, paragraphs)).split("\n")
    table = ["# in = rsf.Input()"] * program.stdin + ["# out = rsf.Output()"] * program.stdout
    text = MAIN.format(
        name=name,
        description="\n".join(_escaped(line.rstrip(), "") for line in lines),
        table="\n".join([*table, *map(_row, program.params)]),
    )
    if max(map(len, text.split("\n"))) > LINE_LENGTH:  # Madagascar reads one line of help.
        text = text.replace("\nimport sys\n", "\n# ruff: noqa: E501\nimport sys\n")
    return text


def _row(param: Param) -> str:
    kind = param.kind if param.kind in ("int", "float", "bool") else "string"
    default = _escaped(manual.default_text(param), "')\"")
    arguments = f'"{param.name}", {default}' if default else f'"{param.name}"'
    allowed = _escaped(param.allowed, "']")
    words = _escaped(" ".join(param.help.split()) + " (required)" * param.required, "#")
    return f"# par.{kind}({arguments})  # {f'[{allowed}] ' if allowed else ''}{words}"


def _escaped(text: str, special: str) -> str:
    """Madagascar pastes the text into Python strings, so any awkward character can be escaped."""
    text = (
        text.encode("unicode_escape").decode().replace("'''", "''\\x27").replace('"""', '""\\x22')
    )
    for character in special:
        text = text.replace(character, f"\\x{ord(character):02x}")
    return text.removesuffix("'") + "\\x27" if text.endswith("'") else text


def wanted() -> dict[str, str]:
    """The text of every main, by file name."""
    return {f"M{name}.py": main_text(name, programs.load(name)) for name in programs.names()}


if __name__ == "__main__":
    (FOLDER / "rsfrank/api/options.py").write_text(options_text())
    mains = wanted()
    for stale in FOLDER.glob("M*.py"):
        if stale.name not in mains and "Made by make_mains.py" in stale.read_text():
            stale.unlink()
    for file_name, text in mains.items():
        (FOLDER / file_name).write_text(text)

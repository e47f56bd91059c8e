"""One file per program: `mssa.py` holds the `PROGRAM` that is installed as `sfmssa`.

Files here hold parameter tables and wiring, and no mathematics. Names that start with an
underscore are shared by several programs.
"""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rsfrank.cli import Program


def names() -> list[str]:
    """Every program's name, without the `sf` prefix."""
    return sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))


def load(name: str) -> Program:
    """The program called `name`, without the `sf` prefix."""
    program: Program = import_module(f"{__name__}.{name}").PROGRAM
    return program

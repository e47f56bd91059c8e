"""Where our commands are installed, and which files of the package each one runs.

A flow rebuilds a file when the program that made it changes. The command itself is a few lines
that never change, so a program's fingerprint covers the modules that it imports instead.
"""

from __future__ import annotations

import ast
import hashlib
import shutil
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from rsfrank import programs
from rsfrank.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]


@cache
def command(name: str) -> Path:
    """The executable of the program `name`, given without `sf`, even if it is not on the PATH."""
    folders = [
        sysconfig.get_path("scripts"),
        sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user")),
        Path(sys.executable).parent,
        PACKAGE.parent / "bin",  # pip install --target
        *(prefix / "bin" for prefix in PACKAGE.parents[3:4]),  # PREFIX/lib/pythonX/site-packages
    ]
    for folder in [*map(str, folders), None]:
        if found := shutil.which(f"sf{name}", path=folder):
            return Path(found).absolute()
    raise InputError(f"the command sf{name} is not installed; install rsfrank again with pip")


def commands_folder() -> Path:
    """The folder that holds our commands."""
    return command(programs.names()[0]).parent


@cache
def fingerprint(*modules: str) -> str:
    """A digest that changes when any of `files_run_by(*modules)` does."""
    return hashlib.sha256(b"".join(map(_digest, files_run_by(*modules)))).hexdigest()


def program_fingerprint(name: str) -> str:
    """The fingerprint of the program `name`, given without `sf`."""
    return fingerprint("rsfrank.launch", f"rsfrank.programs.{name}")


def files_run_by(*modules: str) -> list[Path]:
    """Our modules that `modules` can import, with the compiled code and data beside them."""
    found: set[Path] = set()
    pending = list(modules)
    while pending:
        module = pending.pop()
        file = _source(module)
        if file and file not in found:
            found.add(file)
            pending += [module.rpartition(".")[0], *_imports(file)]
    folders = {file.parent for file in found}
    return sorted(found.union(*map(_companions, folders)))


@cache
def _source(module: str) -> Path | None:
    first, *rest = module.split(".")
    if first != PACKAGE.name:
        return None
    base = PACKAGE.joinpath(*rest)
    candidates = [base / "__init__.py", *([base.with_suffix(".py")] if rest else [])]
    return next((file for file in candidates if file.is_file()), None)


@cache
def _imports(file: Path) -> list[str]:
    package = [PACKAGE.name, *file.parent.relative_to(PACKAGE).parts]
    try:
        tree = ast.parse(file.read_bytes())
    except SyntaxError:
        return []  # the program will say so when it runs
    return list(_imported_under(tree, package))


def _imported_under(node: ast.AST, package: list[str]) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        parents = package[: len(package) - node.level + 1] if node.level else []
        base = ".".join(filter(None, [*parents, node.module]))
        yield base
        yield from (f"{base}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING"):
        for child in node.orelse:
            yield from _imported_under(child, package)
    elif not isinstance(node, ast.expr):
        for part in ast.iter_child_nodes(node):
            yield from _imported_under(part, package)


@cache
def _companions(folder: Path) -> list[Path]:
    kinds = (".so", ".pyd", ".dylib", ".css", ".html", ".mplstyle")
    return [file for file in folder.iterdir() if file.suffix in kinds]


@cache
def _digest(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()

"""Finds the program behind a word of a flow: ours first, then Madagascar's, then the shell's."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from rsfrank import programs
from rsfrank.programs import _installed as installed


@dataclass(frozen=True)
class Executable:
    """A program as shown to the reader and as given to the shell. `version` changes with it."""

    shown: str
    path: str
    version: str = ""
    missing: bool = False


@cache
def find(word: str) -> Executable:
    if not re.fullmatch(r"\w[\w.+-]*", word):
        return Executable(word, word)  # a path, a variable or shell syntax
    name = word.removeprefix("sf")
    if name in programs.names():
        path = shlex.quote(str(installed.command(name)))
        return Executable(f"sf{name}", path, installed.program_fingerprint(name))
    for candidate in (f"sf{name}", word):
        if found := shutil.which(candidate, path=search_path()):
            return Executable(candidate, shlex.quote(found), file_version(Path(found)))
    return Executable(word, word, missing=not _is_shell_word(word))


def functions_version() -> str:
    """Changes with our Python functions, which a flow's own script may call."""
    files = sorted((installed.PACKAGE / "api").glob("[a-z]*.py"))
    return installed.fingerprint(*(f"rsfrank.api.{file.stem}" for file in files))


def search_path() -> str:
    """The PATH of a flow: our commands and Madagascar's, then the user's own PATH."""
    folders = [str(installed.commands_folder())]
    if root := os.environ.get("RSFROOT"):
        folders.append(str(Path(root, "bin")))
    return os.pathsep.join([*folders, os.environ.get("PATH", os.defpath)])


def why_missing(word: str) -> str:
    """One line on a program that `find` could not find."""
    name = f"sf{word.removeprefix('sf')}"
    if root := os.environ.get("RSFROOT"):
        return f"no program {name} in rsfrank, in {root}/bin or on the PATH; check the spelling"
    return (
        f"no program {name} in rsfrank or on the PATH; "
        "if it is one of Madagascar's, install Madagascar and set RSFROOT"
    )


def file_version(file: Path) -> str:
    """Changes when `file` does, without reading what may be a whole survey."""
    try:
        status = file.stat()
    except OSError:
        return "absent"
    return f"{status.st_size} bytes at {status.st_mtime_ns}"


def _is_shell_word(word: str) -> bool:
    check = subprocess.run(["bash", "-c", 'type -t "$0"', word], capture_output=True)
    return check.returncode == 0

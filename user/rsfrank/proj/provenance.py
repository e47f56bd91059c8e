"""What a report was made with, so that a reader can make it again."""

from __future__ import annotations

import platform
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

from rsfrank.version import VERSION

LIBRARIES = ("NumPy", "SciPy", "Matplotlib")


@cache
def libraries() -> str:
    """Every flow is run again when this changes, so a report never names versions it lacked."""
    versions = (f"{name} {metadata.version(name)}" for name in LIBRARIES)
    return ", ".join([f"Python {platform.python_version()}", *versions])


def statement(folder: Path) -> str:
    """The sentence that ends a report on the flows in `folder`."""
    commit = _commit(folder)
    origin = f"at commit {commit}" if commit else "outside any Git history"
    return f"Every number of ours was computed {origin}, with rsfrank {VERSION}, {libraries()}."


@cache
def _commit(folder: Path) -> str:
    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(folder), *arguments]
        try:
            result = subprocess.run(command, capture_output=True, text=True, errors="replace")
        except OSError:
            return ""
        return "" if result.returncode else result.stdout.strip()

    commit = git("rev-parse", "--short=12", "HEAD")
    changed = commit and git("status", "--porcelain", "--untracked-files=no")
    return f"{commit} with uncommitted changes" if changed else commit

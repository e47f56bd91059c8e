"""Keeps an output from landing on an input, on another output, or on a parallel run's."""

import os
import re
import stat
from pathlib import Path

from rsfrank.errors import InputError
from rsfrank.io import Header, paths

File = str | Path | int


class Guard:
    """The files of one run, known by inode, so that links and spellings cannot hide a clash."""

    def __init__(self) -> None:
        self._roles: dict[object, dict[str, bool]] = {}  # For each file: role -> is it written?

    def reads(self, file: File, role: str) -> None:
        self._claim(file, role, is_output=False)

    def writes(self, file: File, role: str) -> None:
        self._claim(file, role, is_output=True)

    def _claim(self, file: File, role: str, *, is_output: bool) -> None:
        identity = _identity(file)
        if identity is None:
            return
        roles = self._roles.setdefault(identity, {})
        for other, other_is_output in roles.items():
            if other != role and is_output and other_is_output:
                raise InputError(f"{other} and {role} are the same file; give each its own name")
            if other != role and (is_output or other_is_output):
                output, source = (role, other) if is_output else (other, role)
                raise InputError(f"{output} would overwrite {source}; give the output another name")
        roles[role] = is_output or roles.get(role, False)


def refuse_if_split(role: str) -> None:
    """Refuses a side output under sfomp or sfmpi, where every piece would write the same file."""
    if name := _splitter():
        raise InputError(
            f"{name} joins only stdout, so {role} would hold one piece of the data; run "
            f"without {name}, since the filters use every core, or leave out {role}"
        )


def split_axis(header: Header) -> int | None:
    """The axis along which sfomp or sfmpi has cut stdin, whose header this is, if one has."""
    # The length of the piece is all that their block of the history says of the axes.
    last_block = re.split(r"^\S.*", header.history, flags=re.MULTILINE)[-1]
    axes = re.findall(r"^\tn(\d)=", last_block, re.MULTILINE)
    return int(axes[0]) if len(axes) == 1 and _splitter() else None


def _splitter() -> str | None:
    """sfomp and sfmpi are known by their scratch files, which are each piece's stdin and stdout."""
    files = [paths.path_of(descriptor) for descriptor in (0, 1)]
    names = [file and re.search(r"(sfomp|sfmpi)[A-Za-z0-9]{6}$", file.name) for file in files]
    return names[0][1] if names[0] and names[1] else None


def _identity(file: File) -> object:
    """None for pipes and devices, which lose nothing by being shared."""
    try:
        status = os.fstat(file) if isinstance(file, int) else Path(file).stat()
    except OSError:
        return None if isinstance(file, int) else os.path.realpath(file)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None

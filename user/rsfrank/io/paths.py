"""Where the binary of a header is found, and where a new one goes."""

import os
import re
import stat
import sys
import warnings
from pathlib import Path

from rsfrank.errors import InputError
from rsfrank.io import text
from rsfrank.io.header import Header


def is_regular(descriptor: int) -> bool:
    """Whether an open file is an ordinary one, as against a pipe, terminal or device."""
    return stat.S_ISREG(os.fstat(descriptor).st_mode)


def path_of(descriptor: int) -> Path | None:
    """The name of an open file, such as a redirected stdin, if it is an ordinary one."""
    if not is_regular(descriptor):
        return None
    try:
        if sys.platform == "darwin":
            import fcntl

            name = fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(1024))
            candidates = [Path(os.fsdecode(name.rstrip(b"\0")))]
        else:
            candidates = [Path(f"/proc/self/fd/{descriptor}").readlink()]
    except OSError:
        candidates = list(Path().iterdir())
    opened = os.fstat(descriptor)
    matches = (
        path for path in candidates if exists(path) and os.path.samestat(path.stat(), opened)
    )
    return next(matches, None)


def exists(path: Path) -> bool:
    """Whether `path` is there; a name that is too long or out of bounds to us is not."""
    return os.path.exists(path)  # noqa: PTH110


def find_binary(header: Header, location: Path | None) -> Path:
    """The file that `in=` means, for a header that is itself at `location`.

    Madagascar resolves it against the working directory only. We also look beside the header,
    which finds a pair that was moved, or that is opened from another directory.
    """
    names = [header.verbatim("in")]
    # A path with spaces that was typed without quotes runs to the end of its line.
    unquoted = re.findall(r'(?m)(?:^|[ \t])in=([^"=\n]+)$', header.history)
    names += [name.strip() for name in unquoted[-1:] if name.startswith(names[0])]
    for name in dict.fromkeys([*names, *map(text.readable, names)]):
        named = Path(name)
        candidates = [named]
        if location is not None:
            folder = Path(os.path.realpath(location)).parent
            last_part = re.split(r"[/\\]", name)[-1]
            candidates = [folder / named, named, folder / last_part]
        found = [path for path in candidates if exists(path) and not path.is_dir()]
        if named in found and not named.samefile(found[0]):
            warnings.warn(
                f"in={name} of {header.name} is both beside the header and in the working "
                "directory; reading the one beside the header",
                stacklevel=2,
            )
        if found:
            return found[0]
    raise InputError(
        f"the binary {header['in']} of {header.name} is missing; "
        "put it beside the header, or correct in="
    )


def datapath() -> str:
    """The prefix of new binaries, in the search order of Madagascar's C library."""
    return (
        _read_datapath(Path(".datapath"))
        or os.environ.get("DATAPATH")
        or _read_datapath(Path(os.environ.get("HOME", "."), ".datapath"))
        or "./"
    )


def _read_datapath(file: Path) -> str | None:
    """The first line is `datapath=PREFIX`; a line `HOST datapath=PREFIX` overrides it there."""
    if not exists(file):
        return None
    general = None
    for line in text.decode(file.read_bytes(), str(file)).split("\n"):
        prefix = dict(text.assignments(line)).get("datapath")
        if prefix is not None and line.split()[0] == os.uname().nodename:
            return prefix
        if general is None and line.lstrip().startswith("datapath="):
            general = prefix
    if general is None:
        raise InputError(f"{file} has no line datapath=PREFIX; add one, or remove the file")
    return general


def new_binary(location: Path | None, program: str, prefix: str | None = None) -> str:
    """The `in=` of a new header at `location`."""
    prefix = datapath() if prefix is None else prefix
    if location is not None:
        location = Path(os.path.realpath(location))
        if location.parent == Path.cwd():
            return f"{prefix}{location.name}@"
        if prefix in ("", "./"):
            return f"{location}@"
    # Headers in different directories may have one name, and must not share a binary.
    while True:
        name = f"{prefix}{program}{os.urandom(3).hex()}"
        if not exists(Path(name)):
            return name

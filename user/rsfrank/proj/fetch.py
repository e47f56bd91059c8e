"""The word of an SConstruct that gets recorded data, and the target `fetch`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

import SCons.Script as scons

from rsfrank.errors import InputError
from rsfrank.proj import downloads, project
from rsfrank.proj.downloads import Source
from rsfrank.proj.vocabulary import Parameter


@project.declaration
def Fetch(
    files: str | Sequence[str],
    dir: str,
    *,
    server: str = "",
    top: str = "data",
    sha256: str | Sequence[str] = (),
    optional: bool = False,
) -> list[Any]:
    """Gets `server/top/dir/file` into the cache, and links it into the experiment's folder.

    `sha256` has a checksum for each file. `server="local"` only links `top/dir/file`, and needs
    none. `scons mirror=FOLDER` takes the files from there in place of the network.

    Only `scons fetch` downloads an `optional` file. Until it has, the list that is returned lacks
    the file, and the experiment can use a model instead. `scons recorded=n` does without it
    even then, and `recorded=y` insists on it.
    """
    names, sums = (each.split() if isinstance(each, str) else each for each in (files, sha256))
    server = server or os.environ.get("RSF_DATASERVER", "")
    if server == "local":
        folder = project.current().folder / top / dir
        return [
            _link(Path(name).name, folder / name, partial(_require, folder / name))
            for name in names
        ]
    if not re.match(r"(https?|ftp)://", server):
        raise InputError("Fetch needs server=, an address that starts with https://, or 'local'")
    if len(sums) != len(names) or not all(re.fullmatch("[0-9a-fA-F]{64}", each) for each in sums):
        raise InputError("Fetch needs sha256=, with what sha256sum prints for each of its files")

    mirror, wanted = _mirror(), not optional or Parameter("recorded", True)
    linked = []
    for name, checksum in zip(names, sums, strict=True):
        path = "/".join(quote(part.strip("/")) for part in (top, dir, name) if part)
        source = Source(Path(name).name, f"{server.rstrip('/')}/{path}", checksum.lower())
        _register(source, mirror)
        if optional and not source.is_cached:
            if (
                wanted
                and "recorded" in scons.ARGUMENTS
                and "fetch" not in scons.COMMAND_LINE_TARGETS
            ):
                raise InputError(f"recorded=y needs {source.name}; run scons fetch first")
            downloads.absent.add(source)
        elif wanted:
            linked.append(
                _link(source.name, source.cached, partial(downloads.obtain, source, mirror))
            )
    return linked


def _mirror() -> Path | None:
    """A relative name starts where scons was typed."""
    given = Parameter("mirror", os.environ.get("RSFRANK_MIRROR", ""))
    return Path(scons.GetLaunchDir(), Path(given).expanduser()) if given else None


@cache
def _register(source: Source, mirror: Path | None) -> None:
    def get() -> int:
        print(f"Fetched {downloads.obtain(source, mirror)}")
        return 0

    project.command("fetch", [], get)


def _require(file: Path) -> None:
    if not file.is_file():
        raise InputError(f"there is no file {file}; correct the top= and dir of Fetch")


def _link(name: str, file: Path, provide: Callable[[], object]) -> Any:
    """The target `name`, a link to `file`, which is there once `provide` has run."""
    link = project.current().folder / name
    target, env = project.node(link), project.environment()
    if target.has_builder():
        raise InputError(f"two flows make {name}; fetch it once")
    if link.exists() and not link.is_symlink():
        # SCons deletes a target before it makes it, and when it cleans.
        raise InputError(f"Fetch would replace your own {link}; move that file away")

    def make() -> int:
        provide()
        link.unlink(missing_ok=True)
        link.symlink_to(file)
        return 0

    # The checksum is tested on every build. What reads the file is rebuilt only if it has changed.
    env.AlwaysBuild(env.Command(target, [], project.action(make)))
    project.current().fetched.append(link)
    return target

"""Gets a pinned file into the cache, from the network or from a mirror. No other bytes get in."""

from __future__ import annotations

import hashlib
import http.client
import os
import shutil
import tempfile
import urllib.request
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from rsfrank.errors import InputError
from rsfrank.io.reader import SEPARATOR, header_bytes

TIMEOUT_SECONDS = 30
BLOCK_BYTES = 1 << 20


@dataclass(frozen=True)
class Source:
    name: str
    url: str
    sha256: str

    @property
    def cached(self) -> Path:
        """The checksum is part of the path, so two files of one name never meet."""
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "rsfrank")
        cache = Path(os.environ.get("RSFRANK_CACHE") or home).expanduser().absolute()
        return cache / self.sha256[:16] / self.name

    @property
    def is_cached(self) -> bool:
        return self.cached.is_file() and _checksum(self.cached) == self.sha256


# The optional files that this build does without.
absent: set[Source] = set()


def notice() -> str:
    """Says that the build lacks recorded data, if it does."""
    names = ", ".join(sorted(source.name for source in absent))
    return names and f"Models stand in for recorded data. To get {names}, run `scons fetch`."


def obtain(source: Source, mirror: Path | None) -> Path:
    """The file in the cache. With a `mirror`, the network is never used."""
    if source.is_cached:
        return source.cached
    source.cached.parent.mkdir(parents=True, exist_ok=True)
    # Only a whole file with the right checksum gets its name, even if two builds race for it.
    with tempfile.TemporaryDirectory(dir=source.cached.parent) as scratch:
        part = Path(scratch, source.name)
        with part.open("wb") as sink:
            origin = _copy(source, mirror, sink) if mirror else _download(source.url, sink)
        if (found := _checksum(part)) != source.sha256:
            raise InputError(
                f"{origin} has the checksum {found}, not {source.sha256}; "
                "it is damaged or another file, so try again, or correct sha256="
            )
        part.replace(source.cached)
    return source.cached


def _download(url: str, sink: IO[bytes]) -> str:
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response:
            shutil.copyfileobj(response, sink)
            promised = response.headers.get("Content-Length", "")
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        raise InputError(
            f"cannot download {url} ({reason}); try again, or name a folder that has it as mirror="
        ) from None
    if promised.isdigit() and sink.tell() < int(promised):
        raise InputError(
            f"the download of {url} was cut at {sink.tell()} of {promised} bytes; try again"
        )
    return url


def _copy(source: Source, mirror: Path, sink: IO[bytes]) -> str:
    for file, start in _copies(source, mirror):
        with file.open("rb") as stream:
            stream.seek(start)
            shutil.copyfileobj(stream, sink)
        return str(file)
    raise InputError(
        f"the mirror {mirror} has no {source.name}; put it there, or leave mirror= out"
    )


def _copies(source: Source, mirror: Path) -> Iterator[tuple[Path, int]]:
    """Files that hold `source`, and where it starts. Raw samples may have been packed as RSF."""
    if (mirror / source.name).is_file():
        yield mirror / source.name, 0
    for file in sorted(filter(Path.is_file, mirror.glob("*.rsf"))):
        start = len(header_bytes(file)) + len(SEPARATOR)
        if _checksum(file, start) == source.sha256:
            yield file, start


def _checksum(file: Path, start: int = 0) -> str:
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        stream.seek(start)
        while block := stream.read(BLOCK_BYTES):
            digest.update(block)
    return digest.hexdigest()

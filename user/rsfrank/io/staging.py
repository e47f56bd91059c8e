"""Output files that appear whole or not at all."""

import contextlib
import os
import stat
from collections.abc import Iterator
from io import FileIO
from pathlib import Path

from rsfrank.errors import InputError
from rsfrank.io import paths


@contextlib.contextmanager
def writing(name: str) -> Iterator[None]:
    """Turns a full disk or a missing directory into one line about the file `name`."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror or error}") from None


class StagedFile:
    """A file that is written at `path`, under a hidden name, and takes its own on `commit`.

    Until then an older file of that name is untouched. Devices and named pipes cannot be
    replaced, and are written directly.
    """

    def __init__(self, target: str | os.PathLike[str], name: str | None = None) -> None:
        self.name = name or str(target)
        self.path = self._target = Path(target)
        self._is_staged = False
        with writing(self.name):
            if self.path.is_dir() or str(target).endswith("/"):
                raise InputError(f"cannot write {self.name}: it is a directory; name a file")
            if paths.exists(self.path) and not os.access(self.path, os.W_OK):
                raise InputError(f"cannot write {self.name}: it is read-only")
            if not paths.exists(self.path) or self.path.is_file():
                self._target = Path(os.path.realpath(target))
                # The suffix stays, since libraries choose a format by it.
                hidden = f".rsfrank-{os.urandom(6).hex()}{self.path.suffix[:16]}"
                self.path = self._target.with_name(hidden)
                self._is_staged = True

    def create(self) -> None:
        """Makes the empty file, so that a bad directory shows before any work is done."""
        if self._is_staged:
            if not self.path.parent.is_dir():
                raise InputError(f"cannot write {self.name}: no directory {self.path.parent}")
            with writing(self.name):
                self.path.touch(exist_ok=False)

    def commit(self) -> None:
        if self._is_staged:
            with writing(self.name):
                if self._target.exists():
                    self.path.chmod(stat.S_IMODE(self._target.stat().st_mode))
                self.path.replace(self._target)
            self._is_staged = False

    def discard(self) -> None:
        if self._is_staged:
            with contextlib.suppress(OSError):
                self.path.unlink()


class Sink:
    """Bytes on their way to a staged file, or to a descriptor that the shell opened."""

    def __init__(self, file: str | os.PathLike[str] | int, name: str) -> None:
        self.name = name
        self._file = file if isinstance(file, int) else StagedFile(file, name)
        self._stream: FileIO | None = None
        self._length_before: int | None = None

    def open(self) -> None:
        with writing(self.name):
            if isinstance(self._file, int):
                self._stream = FileIO(self._file, "w", closefd=False)
                if paths.is_regular(self._file):
                    self._length_before = os.fstat(self._file).st_size
            else:
                self._file.create()
                self._stream = FileIO(self._file.path, "w")

    def fileno(self) -> int:
        assert self._stream is not None
        return self._stream.fileno()

    def write(self, data: bytes | memoryview) -> None:
        left = memoryview(data)
        with writing(self.name):
            while len(left):
                left = left[os.write(self.fileno(), left) :]

    def close(self) -> None:
        """Network file systems report a full disk only here."""
        if self._stream is not None:
            with writing(self.name):
                self._stream.close()

    def commit(self) -> None:
        self.close()
        self._length_before = None
        if isinstance(self._file, StagedFile):
            self._file.commit()

    def discard(self) -> None:
        """Takes back what was written. What went down a pipe is gone."""
        with contextlib.suppress(OSError):
            if isinstance(self._file, StagedFile):
                self._file.discard()
            elif self._length_before is not None:
                os.ftruncate(self._file, self._length_before)

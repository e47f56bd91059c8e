"""The samples of an ordinary file, for a process that may be on another machine."""

from __future__ import annotations

import os
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import formats

GLIMPSES, GLIMPSE_BYTES = 4, 4096


class StoredSamples(NamedTuple):
    name: str
    path: Path
    offset: int  # of the first sample, in bytes
    dtype: np.dtype
    fingerprint: tuple[int, ...]

    def is_readable(self) -> bool:
        """Another machine may have no file of this name, or an older one on a disk of its own."""
        try:
            with self.path.open("rb", buffering=0) as file:
                return fingerprint(file.fileno()) == self.fingerprint
        except OSError:
            return False

    def read_into(self, stretches: Iterable[tuple[int, np.ndarray]]) -> None:
        """Fills each flat array with the samples from its position on."""
        try:
            with self.path.open("rb") as file:
                is_whole = fingerprint(file.fileno()) == self.fingerprint
                for start, out in stretches:
                    raw = out if out.dtype == self.dtype else np.empty(out.size, self.dtype)
                    file.seek(self.offset + start * self.dtype.itemsize)
                    is_whole = is_whole and file.readinto(raw.view(np.uint8).data) == raw.nbytes
                    if not is_whole:
                        raise InputError(f"{self.name} changed while it was read; run again")
                    if raw is not out:
                        out[:] = formats.convert(raw, out.dtype, self.name)
        except OSError as error:
            raise InputError(f"cannot read {self.name}: {error.strerror}") from None


def fingerprint(descriptor: int) -> tuple[int, ...]:
    """A file's size, its time of change, and checksums of a few places in it."""
    status = os.fstat(descriptor)
    places = (status.st_size * (2 * i + 1) // (2 * GLIMPSES) for i in range(GLIMPSES))
    sums = (zlib.crc32(os.pread(descriptor, GLIMPSE_BYTES, place)) for place in places)
    return status.st_size, int(status.st_mtime), *sums

"""Reading an RSF file or stream, whole or a piece at a time."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterator
from io import BufferedIOBase
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.io import formats, paths, sampling, text
from rsfrank.io.header import MAX_AXES, Header, size_text
from rsfrank.io.samples import BinarySamples, TextSamples, fits_single
from rsfrank.io.stored import StoredSamples, fingerprint

SEPARATOR = b"\x0c\x0c\x04"  # Between a header and the data that follow it in the same stream.
MAX_HEADER_BYTES = 16 << 20
MAX_SAMPLES = 1 << 59  # Beyond this, a file's bytes cannot be counted in 64 bits.
BLOCK_SAMPLES = 1 << 18
WIDEST_TABLE = 4  # coordinates of a trace
LARGEST_TABLE = 1 << 22  # of text that is read at once, to see how many digits it has


class Reader:
    """An open RSF file, given by its path or by a file descriptor (0 is stdin).

    `axes` starts with axis 1, and `shape` is the same in NumPy's order, with axis 1 last. Both
    stop at the last axis that is longer than one sample. `dtype` is the type in the file, or
    float64 for a table in text whose digits float32 would not hold.
    """

    def __init__(self, file: str | os.PathLike[str] | int, name: str | None = None) -> None:
        self.name = name or ("stdin" if file == 0 else str(file))
        self.binary: Path | None = None  # None when the data follow the header.
        self._position = 0
        self._stream = _open(file, self.name)
        try:
            self._start(paths.path_of(self._stream.fileno()))
        except BaseException:
            self.close()
            raise

    def _start(self, location: Path | None) -> None:
        if location is not None and self.name == "stdin":
            self.name = location.name
        raw, pending = _split_header(self._stream, self.name)
        self.header = Header(text.decode(raw, self.name), self.name)
        self.axes = self.header.axes()
        self.shape = tuple(axis.n for axis in reversed(self.axes))
        self.size = math.prod(self.shape)
        if self.size > MAX_SAMPLES:
            raise InputError(
                f"{self.name} claims {text.shown(size_text(self.shape))} samples, which no file "
                "can hold; correct n1=, n2=, ..."
            )
        self._format = formats.format_of(self.header)
        self.dtype = self._format.dtype.newbyteorder("=")
        if not self.header.get("in"):
            raise InputError(f"{self.name} has no in=; add in=FILE, naming its binary")
        if self.header["in"] != "stdin":
            self.binary, pending = paths.find_binary(self.header, location), b""
            self._stream.close()
            self._stream = _open(self.binary, f"the binary {self.binary} of {self.name}")
        self._offset = None
        if paths.is_regular(self._stream.fileno()):
            self._offset = self._stream.tell() - len(pending)
            unread = os.fstat(self._stream.fileno()).st_size - self._stream.tell()
            self._check_length(len(pending) + unread)
        self._samples = (
            TextSamples(self._stream, pending, self.name, self.dtype)
            if self._format.is_text
            else BinarySamples(self._stream, pending)
        )
        self._table: np.ndarray | None = None
        if self._is_decimal and self.is_table and self.size <= LARGEST_TABLE:
            table = self.read_samples(self.size, np.float64)
            self._table, self._position = table, 0
            self.dtype = self.dtype if fits_single(table) else table.dtype

    @property
    def is_table(self) -> bool:
        """Whether it has the shape of a list of times or positions, which need all their digits."""
        first = self.axes[0]
        is_sampled = first.n > WIDEST_TABLE and 0 < first.d < 1  # as the time axis of traces is
        return min(first.n, self.size // first.n) <= WIDEST_TABLE and not is_sampled

    @property
    def _is_decimal(self) -> bool:
        return self._format.is_text and self.dtype.kind == "f"

    def _check_length(self, stored: int) -> None:
        needed = 2 * self.size - 1 if self._format.is_text else self.size * self.dtype.itemsize
        lengths = size_text(self.shape)
        finding = (
            f"{lengths} samples take {'at least ' * self._format.is_text}{needed} bytes, "
            f"and {self.binary or 'the file'} has {stored}"
        )
        if stored < needed:
            raise InputError(
                f"{self.name} is truncated: {finding}; make it again, or correct n1=, n2=, ..."
            )
        if stored == needed or self._format.is_text:
            return
        if stored == self.size * (text.to_int(self.header.get("esize", "")) or 0):
            raise InputError(
                f"{self.name} has esize={self.header['esize']}, which fits its binary but not its "
                f"type, {self.dtype}; correct data_format=, as in native_double or native_complex"
            )
        warnings.warn(f"{self.name} has surplus data, which are ignored: {finding}", stacklevel=2)

    def read(self, dtype: Any = np.float32) -> np.ndarray:
        """All the data, as an array of `shape`."""
        return self.read_samples(self.size, dtype).reshape(self.shape)

    def read_samples(self, count: int, dtype: Any = np.float32) -> np.ndarray:
        """The next `count` samples, as a flat array."""
        if not 0 <= count <= self.size - self._position:
            raise ValueError(f"{self.name} has {self.size - self._position} samples left to read")
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        if count * self.dtype.itemsize > memory:
            raise InputError(
                f"{count} samples of {self.name} do not fit in this machine's {memory >> 20} MB "
                "of memory; work on a window of the data, or correct n1=, n2=, ..."
            )
        if self._table is not None:
            self._position += count
            return formats.convert(
                self._table[self._position - count : self._position].copy(), dtype, self.name
            )
        is_double = self._is_decimal and np.dtype(dtype) == np.float64
        values = np.empty(count, np.float64 if is_double else self._format.dtype)
        found = self._samples.fill(values)
        self._position += found
        if found < count:
            raise InputError(
                f"{self.name} is truncated: its data end after {self._position} of {self.size} "
                "samples; check the program that wrote it"
            )
        is_over = count and self._position == self.size
        if is_over and isinstance(self._samples, TextSamples) and (more := self._samples.surplus()):
            message = (
                f"{self.name} has surplus data, which are ignored: {more} values follow its "
                f"{size_text(self.shape)}; if the text has columns, give their number as n1="
            )
            warn_caller(DataWarning(message))
        return formats.convert(values, dtype, self.name)

    def stored(self) -> StoredSamples | None:
        """The samples for reading out of order, if they are binary and in a file with a name."""
        descriptor = self._stream.fileno()
        path = None if self._format.is_text else self.binary or paths.path_of(descriptor)
        if path is None or self._offset is None:
            return None
        dtype = self._format.dtype
        return StoredSamples(
            self.name, path.resolve(), self._offset, dtype, fingerprint(descriptor)
        )

    def blocks(self, dim: int = 1, dtype: Any = np.float32) -> Iterator[np.ndarray]:
        """All the data, about a megabyte at a time, in whole panels of the first `dim` axes.

        A block has the shape (count, n1) for `dim=1`, (count, n2, n1) for `dim=2`, and so on.
        """
        shape = self.shape[-dim:]
        step = max(1, BLOCK_SAMPLES // math.prod(shape)) * math.prod(shape)
        for start in range(0, self.size, step):
            yield self.read_samples(min(step, self.size - start), dtype).reshape(-1, *shape)

    def time_step(self, dim: int = MAX_AXES) -> float:
        """The sample interval in seconds, if no other of the first `dim` axes is time."""
        return sampling.time_step(self.header, dim)

    def close(self) -> None:
        self._stream.close()

    def __enter__(self) -> Reader:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def header_bytes(file: Path) -> bytes:
    """The start of a file, without any samples that are packed behind a header. Unchecked."""
    with file.open("rb") as stream:
        return stream.read(MAX_HEADER_BYTES).partition(SEPARATOR)[0]


def _open(file: str | os.PathLike[str] | int, name: str) -> BufferedIOBase:
    try:
        return open(file, "rb", closefd=not isinstance(file, int))
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def _split_header(stream: BufferedIOBase, name: str) -> tuple[bytes, bytes]:
    """The header's bytes, and any data that were read along with them."""
    raw = bytearray()
    while chunk := stream.read1(1 << 16):
        raw += chunk
        end = raw.find(SEPARATOR, max(0, len(raw) - len(chunk) - len(SEPARATOR)))
        header = bytes(raw if end < 0 else raw[:end])
        is_binary = b"\0" in header.rstrip(b"\0") and not text.wide_encoding(header)
        if (is_binary and len(header) > 8) or len(header) > MAX_HEADER_BYTES:
            raise InputError(
                f"{name} is not an RSF header; give the .rsf file and not its binary, "
                "or convert SEG-Y with sfrrsegyread"
            )
        if end >= 0:
            return header, bytes(raw[end + len(SEPARATOR) :])
    if not raw:
        raise InputError(
            f"{name} is empty: the program that should have written it failed, "
            "or the same file is also the output"
        )
    return bytes(raw), b""

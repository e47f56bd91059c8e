"""Writing an RSF file or stream, a piece at a time."""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import formats, history, paths, text
from rsfrank.io.header import Axis, Header
from rsfrank.io.masked import for_file
from rsfrank.io.reader import SEPARATOR
from rsfrank.io.staging import Sink

_PIECE = 1 << 20  # Samples converted at a time, so that writing never copies a large array.


class Writer:
    """An RSF file in the making, given by its path or by a file descriptor (1 is stdout).

    Nothing passes for a complete file before the `with` block ends without an error: files get
    their names then, and a pipe gets its last sample.

    The header is that of `inherit` and then one block, with `axes`, `keys` and the `settings`
    of `program`. The samples go to the file `binary`, by default under `datapath`, or follow
    the header if `binary` is "stdout" or the header goes down a pipe.
    """

    def __init__(
        self,
        file: str | os.PathLike[str] | int,
        axes: Sequence[Axis],
        keys: Mapping[str, object] | None = None,
        *,
        dtype: Any = np.float32,
        inherit: Header | None = None,
        program: str = "python",
        settings: Mapping[str, object] | None = None,
        binary: str | None = None,
        datapath: str | None = None,
    ) -> None:
        self.name = "stdout" if isinstance(file, int) else str(file)
        self.axes = tuple(axes)
        self.size = math.prod(axis.n for axis in axes)
        self.dtype = np.dtype(dtype)
        self._inherit = inherit if inherit is not None else Header()
        self._program = program
        self._settings = settings if settings is not None else {}
        self._keys = _merged(history.axis_keys(axes, self._inherit), keys or {})
        self._is_stream = not _is_file(file)
        self.binary = None if self._is_stream else _place_binary(file, binary, program, datapath)
        self._header = Sink(file, self.name)
        self._data = Sink(self.binary, f"the binary {self.binary}") if self.binary else self._header
        self._sinks = list(dict.fromkeys([self._data, self._header]))
        self._written = 0
        self._is_header_sent = False
        self.is_committed = False
        self._last_sample = b""
        self._header_bytes()  # A key that cannot be written should stop us before the work.

    def open(self) -> None:
        """Makes the files, under hidden names."""
        for sink in reversed(self._sinks):
            sink.open()

    def write(self, array: Any) -> None:
        """Appends the samples of `array`, in C order."""
        array = for_file(array, self.name)
        if self._written + array.size > self.size:
            raise ValueError(f"{self.name} holds {self.size} samples, and was given more")
        if self.binary is None:
            self._send_header()
        if array.size > _PIECE:
            rows = max(1, _PIECE * len(array) // array.size)
            for start in range(0, len(array), rows):
                self.write(array[start] if rows == 1 else array[start : start + rows])
            return
        samples = np.ascontiguousarray(formats.convert(array, self.dtype, self.name)).reshape(-1)
        self._written += samples.size
        if self._is_stream and self._written == self.size and samples.size:
            samples, self._last_sample = samples[:-1], samples[-1:].tobytes()
        self._data.write(samples.view(np.uint8).data)

    def finish(self) -> None:
        """Does all that can fail for lack of room, so that `commit` has only to rename."""
        if self._written < self.size:
            raise ValueError(f"{self.name} was given {self._written} of its {self.size} samples")
        self.finish_header()

    def finish_header(self) -> None:
        """As `finish`, with whatever samples there are: a dry run has none."""
        if self.binary is not None:
            self._data.close()
        self._send_header()
        if not self._is_stream:
            self._header.close()

    def commit(self) -> None:
        if self._last_sample:
            # A reader that has left by now, as sfin does, had all that it wanted.
            with contextlib.suppress(BrokenPipeError):
                self._data.write(self._last_sample)
        for sink in self._sinks:
            sink.commit()
        self.is_committed = True

    def discard(self) -> None:
        for sink in self._sinks:
            sink.discard()

    def close(self) -> None:
        """Lets go of the files, and removes them unless they were committed."""
        self.discard()
        for sink in self._sinks:
            with contextlib.suppress(InputError):
                sink.close()

    def __enter__(self) -> Writer:
        try:
            self.open()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, error: object, *_: object) -> None:
        try:
            if error is None:
                self.finish()
                self.commit()
        finally:
            self.close()

    def _send_header(self) -> None:
        if not self._is_header_sent:
            self._is_header_sent = True
            self._header.write(self._header_bytes())

    def _header_bytes(self) -> bytes:
        storage = {
            "data_format": formats.native_name(self.dtype),
            "esize": self.dtype.itemsize,
            "in": self.binary or "stdin",
        }
        block = history.block(self._program, self._settings, self._keys | storage)
        earlier = self._inherit.history.rstrip("\n")
        header = (f"{earlier}\n\n{block}" if earlier else block).encode("utf-8", "surrogateescape")
        return header if self.binary else header + SEPARATOR


def _merged(axis_keys: dict[str, object], keys: Mapping[str, object]) -> dict[str, object]:
    """`keys` may refine the axes, but not misdescribe the samples. None leaves a key out."""
    for key, value in keys.items():
        is_length = len(key) == 2 and key[0] == "n" and key[1] in "123456789"
        if is_length and text.to_int(history.spell(value)) != axis_keys.get(key, 1):
            raise InputError(f"{key}={value} contradicts the shape of the data; leave it out")
    return {key: value for key, value in (axis_keys | dict(keys)).items() if value is not None}


def _is_file(file: str | os.PathLike[str] | int) -> bool:
    if isinstance(file, int):
        return paths.is_regular(file)
    return not paths.exists(Path(file)) or Path(file).is_file() or Path(file).is_dir()


def _place_binary(
    file: str | os.PathLike[str] | int, binary: str | None, program: str, datapath: str | None
) -> str | None:
    """The name of the binary, or None to pack the samples behind the header."""
    if binary is None:
        location = paths.path_of(file) if isinstance(file, int) else Path(file)
        binary = paths.new_binary(location, program, datapath)
    cannot_be_named = '"' in binary or text.one_line(binary) != binary
    return None if binary in ("stdout", "stdin") or cannot_be_named else binary

"""An open SEG-Y file: its traces, header fields and time axis."""

import os
import zlib
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np
import segyio
from segyio import BinField, TraceField

from rsfrank.errors import InputError
from rsfrank.io import Axis
from rsfrank.io.segy import formats
from rsfrank.io.segy.records import read_records
from rsfrank.io.segy.structure import find_structure, number_at

BLOCK_BYTES = 1 << 21
TIME_FIELDS = {TraceField.DelayRecordingTime, TraceField.TRACE_SAMPLE_INTERVAL}
DEAD_CODES = (2, 3)  # trace identification: dead, dummy
_STARTS = sorted(segyio.tracefield.keys.values())
SHORT_FIELDS = {a for a, b in pairwise(_STARTS) if b - a == 2}


class Tape:
    """Reads traces by their position in the file. `format`, `ns` and `n2` overrule the headers."""

    def __init__(
        self, path: str, format: int | None = None, ns: int | None = None, n2: int | None = None
    ) -> None:
        self.file = _open(path)
        self.name = path
        try:
            self.structure = find_structure(self.file, format, ns, n2)
            if format is None:
                self._check_format()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Closes the file."""
        self.file.close()

    def read(self, traces: np.ndarray) -> np.ndarray:
        """The records of the given traces."""
        return read_records(self.file.fileno(), self.structure, traces)

    def blocks(self, traces: np.ndarray | None = None) -> Iterator[np.ndarray]:
        """`traces`, by default all, in pieces small enough to hold in memory."""
        count = self.structure.count if traces is None else len(traces)
        for start in range(0, count, self.block_traces):
            stop = min(start + self.block_traces, count)
            yield np.arange(start, stop) if traces is None else traces[start:stop]

    @property
    def block_traces(self) -> int:
        """How many traces are handled at a time."""
        return max(1, BLOCK_BYTES // (self.structure.header_bytes + 4 * self.structure.ns))

    def fields(self, wanted: set[int]) -> dict[int, np.ndarray]:
        """Trace header fields, by their first byte, for every trace: one pass over the file."""
        raw = {byte: np.empty((self.structure.count, 4), np.uint8) for byte in wanted}
        for traces in self.blocks():
            headers = self.read(traces)["header"]
            for byte, column in raw.items():
                column[traces] = headers[:, byte - 1 : byte + 3]
        return {byte: self._integers(byte, raw.pop(byte)) for byte in wanted}

    def live(self) -> np.ndarray:
        """For each trace, whether it holds anything but zeros and is not flagged as dead."""
        live = np.empty(self.structure.count, bool)
        for traces in self.blocks():
            records = self.read(traces)
            flags = records["header"][:, TraceField.TraceIdentificationCode - 1 :][:, :2].copy()
            dead = np.isin(flags.view(self._type("i2"))[:, 0], DEAD_CODES)
            live[traces] = formats.decode(records["samples"], self.structure.format).any(1) & ~dead
        return live

    def time_axis(
        self, fields: Mapping[int, np.ndarray], dt: float | None, warn: Callable[[str], None]
    ) -> Axis:
        """The axis of the samples, in seconds. `fields` must hold `TIME_FIELDS`."""
        delays = fields[TraceField.DelayRecordingTime]
        at = self.structure.start + TraceField.ScalarTraceHeader
        scalar = (number_at(self.file, at, self.structure.order) + 0x8000) % 0x10000 - 0x8000
        factor = (
            abs(scalar) ** np.sign(scalar * 1.0) if abs(scalar) in (10, 100, 1000, 10000) else 1
        )
        if np.ptp(delays.astype(int)):
            warn(
                f"{self.name}: traces start at times from {delays.min() * factor:g} to "
                f"{delays.max() * factor:g} ms; they are not shifted, and o1 is the first trace's"
            )
        dt = dt or self._interval(fields[TraceField.TRACE_SAMPLE_INTERVAL], warn) / 1e6
        return Axis(self.structure.ns, dt, float(delays[0] * factor / 1000), "Time", "s")

    def _interval(self, of_traces: np.ndarray, warn: Callable[[str], None]) -> int:
        of_file = number_at(self.file, BinField.Interval, self.structure.order)
        stated = [int(value) for value in np.unique(of_traces.astype(np.uint16)) if value]
        found = (
            f"{self.name}: the sample interval is {of_file} microseconds in the binary header and "
            f"{', '.join(map(str, stated[:4])) or 0} in the trace headers"
        )
        intervals = {*stated, of_file} - {0}
        if len(intervals) != 1:
            raise InputError(f"{found}; give the true one in seconds, as in dt=0.004")
        if not (of_file and stated):
            warn(f"{found}; using {max(intervals)} (dt= overrules)")
        return max(intervals)

    def _type(self, name: str) -> np.dtype:
        return np.dtype(name).newbyteorder(self.structure.order)

    def _integers(self, byte: int, column: np.ndarray) -> np.ndarray:
        long = column.view(self._type("i4"))[:, 0].astype(np.int32)
        if byte not in SHORT_FIELDS:
            return long
        short = column.view(self._type("i2"))[:, 0].astype(np.int16)
        # Past byte 180 vendors put four-byte line numbers across the standard's two-byte fields.
        return long if byte > 180 and byte % 4 == 1 and not np.ptp(short) else short

    def _check_format(self) -> None:
        code, count = self.structure.format, self.structure.count
        if code not in (formats.IBM, formats.IEEE, formats.INT32):
            return
        spread = np.linspace(0, count - 1, min(count, self.block_traces, 200)).astype(int)
        words = self.read(spread)["samples"].copy().view(self._type("u4"))
        other = formats.likelier_format(words, code)
        if other:
            raise InputError(
                f"{self.name}: format code {code} says {formats.describe(code)}, but the samples "
                f"look like {formats.describe(other)}; give format={other}, or format={code} to "
                "trust the header"
            )


def _open(path: str) -> BinaryIO:
    if Path(path).exists() and not Path(path).is_file():
        raise InputError(f"{path} is not a regular file; SEG-Y cannot be read from a pipe")
    try:
        return Path(path).open("rb")
    except OSError as error:
        raise InputError(f"cannot open {path}: {error.strerror}") from None


def fingerprint(path: str) -> str:
    """A few characters by which to know the file again, under any name."""
    with _open(path) as file:
        return f"{os.fstat(file.fileno()).st_size}-{zlib.crc32(file.read(1 << 16)):08x}"

"""New samples under the headers of an existing file, in its trace order."""

import os
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from segyio import BinField

from rsfrank.errors import InputError
from rsfrank.io.segy import formats
from rsfrank.io.segy.records import read_records, write_at, write_records
from rsfrank.io.segy.structure import Structure
from rsfrank.io.segy.survey import Survey
from rsfrank.io.segy.tape import Tape


def write_like(
    survey: Survey,
    read_samples: Callable[[int], np.ndarray],
    descriptor: int,
    format: int | None,
    warn: Callable[[str], None],
) -> None:
    """Writes the survey's file again, into an empty one, with samples that come in RSF order.

    Without `format`, samples that the survey's integer format cannot hold exactly turn the file
    into IEEE floats. With an integer `format` they are rounded, and never clipped.
    """
    tape = survey.tape
    output = _Output(tape, descriptor, format, warn)
    homeless = 0
    for count, occupied, traces in survey.stretches():
        data = read_samples(count * tape.structure.ns).reshape(count, -1)
        output.write(traces, data[occupied])
        homeless += int(np.delete(data, occupied, axis=0).any(axis=1).sum())
    unplaced = np.flatnonzero(~output.written)
    for traces in tape.blocks(unplaced):
        output.write(traces, formats.decode(tape.read(traces)["samples"], tape.structure.format))
    output.write_file_header()

    if unplaced.size:
        warn(f"duplicate traces were not on the grid: {unplaced.size} copied as they were")
    if homeless:
        warn(f"traces filled in where {tape.name} has holes have no header: {homeless} left out")
    if output.rounded:
        warn(
            f"{output.rounded} samples were rounded to {formats.describe(output.structure.format)}"
        )


class _Output:
    def __init__(
        self, tape: Tape, descriptor: int, format: int | None, warn: Callable[[str], None]
    ) -> None:
        self.structure = replace(tape.structure, format=format or tape.structure.format)
        self.written = np.zeros(tape.structure.count, bool)
        self.rounded = 0
        self._tape, self._descriptor, self._warn = tape, descriptor, warn
        self._format_was_given = format is not None

    def write(self, traces: np.ndarray, values: np.ndarray) -> None:
        old, old_format = self._tape.read(traces), self._tape.structure.format
        # Float32 cannot tell every int32, double or IBM float apart: what is unchanged stays put.
        changed = values.view(np.uint32) != formats.decode(old["samples"], old_format).view(
            np.uint32
        )
        self._admit(traces, values, changed | (self.structure.format != old_format))
        records = _records(self.structure, old["header"])
        if self.structure.format == old_format:
            records["samples"] = old["samples"]
            records["samples"][changed] = formats.encode(values[changed], old_format)
        else:
            records["samples"] = formats.encode(values, self.structure.format)
        write_records(self._descriptor, self.structure, traces, records)
        self.written[traces] = True

    def write_file_header(self) -> None:
        """Last of all, so that a file left by a power cut does not open as SEG-Y."""
        header = bytearray(os.pread(self._tape.file.fileno(), self.structure.start, 0))
        code = self.structure.format
        if self._format_was_given or code != self._tape.structure.format:
            at = BinField.Format - 1
            header[at : at + 2] = code.to_bytes(2, self.structure.order)
        write_at(self._descriptor, bytes(header), 0)

    def _admit(self, traces: np.ndarray, values: np.ndarray, fresh: np.ndarray) -> None:
        """Makes sure that the format can hold the `fresh` values."""

        def first(bad: np.ndarray) -> str:
            row, sample = np.argwhere(bad)[0]
            return f"sample {sample + 1} of trace {traces[row] + 1} is {values[row, sample]:g}"

        if (bad := fresh & ~np.isfinite(values)).any():
            raise InputError(f"{first(bad)}; repair the data before writing SEG-Y")
        code = self.structure.format
        if not formats.is_integer(code):
            return
        bounds, whole = np.iinfo(formats.TYPES[code]), np.rint(values).astype(float)
        outside = fresh & ((whole < bounds.min) | (whole >= bounds.max + 1.0))
        inexact = fresh & (whole != values)
        name = formats.describe(code)
        if self._format_was_given:
            if outside.any():
                raise InputError(f"{first(outside)}, beyond {name}; scale it, or give format=5")
            self.rounded += int(inexact.sum())
        elif (outside | inexact).any():
            self._warn(
                f"{self._tape.name} holds {name}, but {first(outside | inexact)}: writing IEEE "
                f"floats, format code 5; format={code} rounds to {name} instead"
            )
            self._convert_to_floats()

    def _convert_to_floats(self) -> None:
        """Rewrites the traces so far. Traces may grow or shrink: none lands on one still unread."""
        before, self.structure = self.structure, replace(self.structure, format=formats.IEEE)
        done = np.flatnonzero(self.written)
        growing = self.structure.trace_bytes > before.trace_bytes
        for traces in self._tape.blocks(done[::-1] if growing else done):
            old = read_records(self._descriptor, before, traces)
            records = _records(self.structure, old["header"])
            records["samples"] = old["samples"]
            write_records(self._descriptor, self.structure, traces, records)
        os.ftruncate(self._descriptor, before.start + before.count * self.structure.trace_bytes)


def _records(structure: Structure, headers: np.ndarray) -> np.ndarray:
    records = np.empty(len(headers), structure.record)
    records["header"] = headers
    return records

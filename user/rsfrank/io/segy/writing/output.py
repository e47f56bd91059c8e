"""Traces on their way into a file, in a sample format that can hold them."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.storage import formats
from rsfrank.io.segy.storage.fields import BYTES, Order, put
from rsfrank.io.segy.storage.records import read_records, write_at, write_records
from rsfrank.io.segy.storage.structure import Structure

_IS_SU_BY_SUFFIX = {".su": True, ".sgy": False, ".segy": False}
_BLOCK_BYTES = 1 << 21


@dataclass(frozen=True)
class Wishes:
    """What the user asked of a file that is to be written. None leaves the choice open."""

    format: int | None = None
    su: bool | None = None
    order: Order | None = None

    def for_names(self, path: str, like: str | None) -> "Wishes":
        """The suffix of `path` chooses between SEG-Y and Seismic Unix, unless `like` has it too."""
        suffix = Path(path).suffix.lower()
        if self.su is not None or (like and Path(like).suffix.lower() == suffix):
            return self
        return replace(self, su=_IS_SU_BY_SUFFIX.get(suffix))

    def su_format(self) -> int:
        if self.format not in (None, formats.IEEE):
            raise InputError(f"Seismic Unix holds only IEEE floats; leave out format={self.format}")
        return formats.IEEE


class TraceOutput:
    """Writes traces in any order.

    With `may_round`, an integer format rounds, and never clips. Without it, the first sample that
    the format cannot hold exactly turns the whole file into IEEE floats.

    `spent_weights` has each trace's weighting factor, if floats are to be written without them.
    """

    def __init__(
        self,
        structure: Structure,
        descriptor: int,
        may_round: bool,
        warn: Callable[[str], None],
        spent_weights: np.ndarray | None = None,
    ) -> None:
        self._spent_weights = spent_weights
        self.structure = structure
        self.written = np.zeros(structure.count, bool)
        self._descriptor, self._may_round, self._warn = descriptor, may_round, warn
        self._first_format = structure.format
        self._rounded = 0

    def write(
        self,
        traces: np.ndarray,
        headers: np.ndarray,
        values: np.ndarray,
        old: np.ndarray | None = None,
    ) -> None:
        """`old` has the same traces' earlier samples, if those are stored in the same format."""
        changed = np.ones(values.shape, bool)
        if old is not None:
            # Float32 cannot tell every int32, double or IBM float apart: what is unchanged stays.
            before = formats.decode(old, self._first_format)
            changed = values.view(np.uint32) != before.view(np.uint32)
        self._admit(traces, values, changed)
        if old is not None and self.structure.format == self._first_format:
            records = self._records(headers)
            records["samples"] = old
            records["samples"][changed] = formats.encode(values[changed], self.structure.format)
        else:
            records = self._encoded(traces, headers, values)
        write_records(self._descriptor, self.structure, traces, records)
        self.written[traces] = True

    def insert(self, before: np.ndarray, like: np.ndarray) -> np.ndarray:
        """Makes room for a trace in front of each of `before`, which ascend, and gives its number.

        Each has the length and the weight of one of the traces `like`.
        """
        old = self.structure
        sizes = None if old.sizes is None else np.insert(old.sizes, before, old.sizes[like], axis=0)
        self.structure = replace(old, count=old.count + len(before), sizes=sizes)
        self.written = np.insert(self.written, before, False)
        if (weights := self._spent_weights) is not None:
            self._spent_weights = np.insert(weights, before, weights[like])
        # The last traces move first, so that none lands on one that has yet to move.
        stops = np.r_[before[1:], old.count]
        for k in np.flatnonzero(stops > before)[::-1]:
            start, stop = old.position(before[k]), old.position(stops[k])
            shift = self.structure.position(before[k] + k + 1) - start
            for end in range(stop, start, -_BLOCK_BYTES):
                place = max(end - _BLOCK_BYTES, start)
                write_at(
                    self._descriptor, os.pread(self._descriptor, end - place, place), place + shift
                )
        return before + np.arange(len(before))

    def report(self) -> None:
        if self._rounded:
            name = formats.describe(self.structure.format)
            self._warn(f"{self._rounded} samples were rounded to {name}")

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
        (lowest, too_high), whole = formats.bounds(code), np.rint(values).astype(float)
        outside = fresh & ((whole < lowest) | (whole >= too_high))
        inexact = fresh & (whole != values)
        name = formats.describe(code)
        if self._may_round:
            if outside.any():
                raise InputError(f"{first(outside)}, beyond {name}; scale it, or give format=5")
            self._rounded += int(inexact.sum())
        elif (outside | inexact).any():
            self._warn(
                f"like= holds {name}, but {first(outside | inexact)}: writing IEEE floats, "
                f"format code 5; format={code} rounds to {name} instead"
            )
            self._convert_to_floats()

    def _convert_to_floats(self) -> None:
        """Rewrites the traces so far. Traces may grow or shrink: none lands on one still unread."""
        before, self.structure = self.structure, replace(self.structure, format=formats.IEEE)
        done = np.flatnonzero(self.written)
        done = done[::-1] if self.structure.trace_bytes > before.trace_bytes else done
        step = max(1, _BLOCK_BYTES // self.structure.trace_bytes)
        for traces in np.split(done, range(step, len(done), step)):
            old = read_records(self._descriptor, before, traces)
            records = self._encoded(traces, old["header"], old["samples"].astype(np.float32))
            write_records(self._descriptor, self.structure, traces, records)
        os.ftruncate(self._descriptor, self.structure.end)

    def _encoded(self, traces: np.ndarray, headers: np.ndarray, values: np.ndarray) -> np.ndarray:
        records = self._records(headers)
        if self._spent_weights is not None and not formats.is_integer(self.structure.format):
            values = formats.times_power_of_two(values, -self._spent_weights[traces])
            put(records["header"], BYTES["trwf"], self.structure.order, 0)
        records["samples"] = formats.encode(values, self.structure.format)
        return records

    def _records(self, headers: np.ndarray) -> np.ndarray:
        records = np.empty(len(headers), self.structure.record)
        records["header"] = headers
        return records

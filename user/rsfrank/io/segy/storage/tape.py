"""An open SEG-Y or Seismic Unix file: its traces and their header fields."""

import os
import zlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.storage import evidence, fields, formats, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, column
from rsfrank.io.segy.storage.file_header import FILE_HEADER_BYTES, TEXT_BYTES, FileHeader, cards_of
from rsfrank.io.segy.storage.recognise import find_structure
from rsfrank.io.segy.storage.records import read_records, sample_words

BLOCK_BYTES = 1 << 21
_MOST_OCTAVES = 45  # Amplitudes from 1e-13 to 1e13 lie within this of 1.


class FieldRange(NamedTuple):
    """The extremes of a header field, and how often it differs from that of the trace before."""

    least: float
    most: float
    changes: int


class Tape:
    """Reads traces by their position in the file. `format`, `ns` and `n2` overrule the headers.

    `header` is None for Seismic Unix, which has no file header.
    """

    def __init__(
        self, path: str, format: int | None = None, ns: int | None = None, n2: int | None = None
    ) -> None:
        self.file = open_file(path)
        self.name = path
        self.is_whole = n2 is None
        self._are_lengths_settled = bool(ns or n2)
        try:
            self.structure = found = find_structure(self.file, format, ns, n2)
            self.header = None if found.is_su else FileHeader(self.file, found.order)
            if found.is_su and found.format == formats.IEEE:
                self._settle_sample_order()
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

    def fields(
        self, wanted: Collection[int], traces: np.ndarray | None = None
    ) -> dict[int, np.ndarray]:
        """Trace header fields, by their first byte, for `traces` or for all, in one pass.

        Those of Extension 1 that overrule them come too, if the file has it, and so do those that
        we keep at the end of a Seismic Unix header.
        """
        everything = {*wanted, BYTES["ns"]}
        if self.has_extension():
            everything |= {fields.EXTENDED[byte] for byte in wanted if byte in fields.EXTENDED}
        if self.keeps_segy_fields():
            everything |= set(seismic_unix.KEPT.values())
        # Past byte 180 vendors put four-byte line numbers across the standard's two-byte fields.
        doubtful = {
            byte for byte in everything & fields.SHORT_FIELDS if byte > 180 and byte % 4 == 1
        }
        kinds = {byte: "i4" if byte in doubtful else fields.kind_at(byte) for byte in everything}
        order, done = self.structure.order, 0
        count = self.structure.count if traces is None else len(traces)
        found = {byte: np.empty(count, kind) for byte, kind in kinds.items()}
        for some in self.blocks(traces):
            headers = self.read(some)["header"]
            for byte, kind in kinds.items():
                found[byte][done : done + len(some)] = column(headers, byte, order, kind)
            done += len(some)
        for byte in doubtful:
            short = (found[byte] >> 16 if order == "big" else found[byte]).astype(np.int16)
            if short.min() < short.max() or found[byte].min() == found[byte].max():
                found[byte] = short
        is_stale = traces is None and self._lengths_turn_out_to_vary(found[BYTES["ns"]])
        return self.fields(wanted) if is_stale else found

    def field_ranges(self, wanted: Collection[int]) -> dict[int, FieldRange]:
        """The range of each of these fields, from one pass that keeps none of them in memory."""
        found: dict[int, FieldRange] = {}
        for traces in self.blocks():
            # Each block starts with the last trace of the one before, to see a change between them.
            headers = self.read(np.arange(max(traces[0] - 1, 0), traces[-1] + 1))["header"]
            for byte in wanted:
                values = column(headers, byte, self.structure.order)
                least, most, changes = found.get(byte, (values[0].item(), values[0].item(), 0))
                changes += int(np.count_nonzero(values[1:] != values[:-1]))
                extremes = min(least, values.min().item()), max(most, values.max().item())
                found[byte] = FieldRange(*extremes, changes)
        return found

    def _lengths_turn_out_to_vary(self, lengths: np.ndarray) -> bool:
        """Long and short traces may balance, and so pass the few probes that gave the structure."""
        structure, was_settled = self.structure, self._are_lengths_settled
        self._are_lengths_settled = True
        if was_settled or structure.sizes is not None or lengths.min() == lengths.max():
            return False
        walked = evidence.walk(self.file, structure, {structure.end})
        if walked is None or not evidence.fits(self.file, walked):
            return False
        self.structure = walked
        return True

    def has_extension(self) -> bool:
        """The name may be left blank. Under another name, the bytes are some vendor's own."""
        header = self.read(np.array([0]))["header"][0].tobytes()
        is_unnamed = not any(header[fields.EXTENSION_NAME - 1 : 2 * HEADER_BYTES])
        return len(header) > HEADER_BYTES and (is_unnamed or fields.is_named_extension(header))

    def keeps_segy_fields(self) -> bool:
        """Whether this is Seismic Unix that we made from SEG-Y."""
        return self.structure.is_su and seismic_unix.is_marked(
            self.read(np.array([0]))["header"][0]
        )

    def extended_texts(self) -> Iterator[list[str]]:
        """The lines of each extended text header."""
        if self.header and self.header["extended_texts"]:
            first = self.header.label_bytes + FILE_HEADER_BYTES
            for start in range(first, self.structure.start, TEXT_BYTES):
                yield cards_of(os.pread(self.file.fileno(), TEXT_BYTES, start))

    def _settle_sample_order(self) -> None:
        """Madagascar's sfsuwrite puts the machine's own floats behind big-endian headers."""
        words = sample_words(self.file.fileno(), self.structure)
        stated, other = (formats.strangeness(each) for each in (words, words.byteswap()))
        if other < _MOST_OCTAVES < stated and stated > 1.5 * other:
            self.structure = replace(self.structure, has_swapped_samples=True)

    def _check_format(self) -> None:
        code = self.structure.format
        if code not in (formats.IBM, formats.IEEE, formats.INT32):
            return
        other = formats.likelier_format(sample_words(self.file.fileno(), self.structure), code)
        if other:
            raise InputError(
                f"{self.name}: format code {code} says {formats.describe(code)}, but the samples "
                f"look like {formats.describe(other)}; give format={other}, or format={code} to "
                "trust the header"
            )


def open_file(path: str) -> BinaryIO:
    """The file, which must be one that can be read in any order."""
    if Path(path).exists() and not Path(path).is_file():
        raise InputError(f"{path} is not a regular file; SEG-Y cannot be read from a pipe")
    try:
        return Path(path).open("rb")
    except OSError as error:
        raise InputError(f"cannot open {path}: {error.strerror}") from None


def fingerprint(path: str) -> str:
    """A few characters by which to know the file again, under any name."""
    with open_file(path) as file:
        return f"{os.fstat(file.fileno()).st_size}-{zlib.crc32(file.read(1 << 16)):08x}"

"""Where the traces lie in a file: byte order, sample format, trace length and trace count."""

import os
from dataclasses import dataclass, replace
from typing import BinaryIO, Literal

import numpy as np
from segyio import BinField, TraceField

from rsfrank.errors import InputError
from rsfrank.io.segy import formats

TEXT_BYTES, FILE_HEADER_BYTES, TRACE_HEADER_BYTES = 3200, 3600, 240
EXTRA_TRACE_HEADERS = 3507  # revision 2
Order = Literal["big", "little"]


@dataclass(frozen=True)
class Structure:
    """The arrangement of a file's bytes."""

    order: Order
    format: int
    ns: int
    start: int  # of the first trace
    header_bytes: int = TRACE_HEADER_BYTES
    count: int = 0

    @property
    def record(self) -> np.dtype:
        """One trace, as a NumPy record of its `header` and its `samples`."""
        sample = np.dtype(formats.TYPES[self.format]).newbyteorder(self.order)
        return np.dtype([("header", "u1", (self.header_bytes,)), ("samples", sample, (self.ns,))])

    @property
    def trace_bytes(self) -> int:
        """The length of one trace, header included."""
        return self.header_bytes + self.ns * np.dtype(formats.TYPES[self.format]).itemsize


def number_at(file: BinaryIO, byte: int, order: Order, size: int = 2) -> int:
    """The unsigned integer at a position counted from 1, as the standard counts."""
    return int.from_bytes(os.pread(file.fileno(), size, byte - 1), order)


def find_structure(
    file: BinaryIO, format: int | None = None, ns: int | None = None, n2: int | None = None
) -> Structure:
    """The structure that the headers declare, if the file bears it out. Arguments overrule them."""
    size = os.fstat(file.fileno()).st_size
    if size <= FILE_HEADER_BYTES + TRACE_HEADER_BYTES:
        raise InputError(f"{file.name} has {size} bytes, too few for SEG-Y headers and a trace")
    orders: list[Order] = ["big", "little"]
    orders = [o for o in orders if 0 < number_at(file, BinField.Format, o) <= 16] or orders
    code = format or min(number_at(file, BinField.Format, order) for order in orders)

    def readings(code: int) -> list[Structure]:
        return [each for order in orders for each in _readings(file, order, code, ns)]

    def fits(each: Structure) -> bool:
        return each.count > 0 and each.start + each.count * each.trace_bytes == size

    candidates = readings(code) if code in formats.TYPES else []
    in_step = [each for each in candidates if _headers_in_step(file, each)]
    if not in_step:
        others = [
            other
            for other in (5, 1, 2, 3, 8, 6)
            if any(fits(each) and _headers_in_step(file, each) for each in readings(other))
        ]
        if others and not (format and any(map(fits, candidates))):
            cures = " or ".join(f"format={other} ({formats.describe(other)})" for other in others)
            raise InputError(
                f"{file.name}: format code {code} ({formats.describe(code)}) does not match the "
                f"length of the traces; give {cures}"
            )
    # Every second header is in step too, so of several readings the finest is the true one.
    in_step = sorted(in_step, key=lambda each: -each.count)[:1]
    found = next(filter(fits, in_step or candidates), None)
    if found is None and (in_step or (candidates and n2 and ns)):
        found = (in_step or candidates)[0]
        if n2 is None:
            raise InputError(
                f"{file.name}: the last trace is cut off, after "
                f"{(size - found.start) % found.trace_bytes} of its {found.trace_bytes} bytes; "
                f"n2={found.count} reads the complete traces"
            )
    if found is None:
        claimed = ns or number_at(file, BinField.Samples, orders[0])
        raise InputError(
            f"{file.name} is not SEG-Y with traces of one length: its {size} bytes do not fit "
            f"{claimed} samples of format code {code}; if the header is wrong give ns= or format="
        )
    if n2 is not None and n2 > found.count:
        raise InputError(f"n2={n2} is too many: {file.name} has {found.count} complete traces")
    return replace(found, count=n2 or found.count)


def _readings(file: BinaryIO, order: Order, code: int, ns: int | None) -> list[Structure]:
    """The ways to take the headers, likeliest first. Old files have rubbish in the newer fields."""
    size = os.fstat(file.fileno()).st_size
    revision_2 = os.pread(file.fileno(), 1, BinField.SEGYRevision - 1) == b"\x02"
    extra = number_at(file, EXTRA_TRACE_HEADERS, order, 4) if revision_2 else 0
    found = []
    for texts in dict.fromkeys([_extended_texts(file, order), 0]):
        start = FILE_HEADER_BYTES + TEXT_BYTES * texts
        lengths = [
            number_at(file, BinField.ExtSamples, order, 4) if revision_2 else 0,
            number_at(file, BinField.Samples, order),
            number_at(file, start + TraceField.TRACE_SAMPLE_COUNT, order),
        ]
        for headers in dict.fromkeys([1 + extra, 1]):
            for length in dict.fromkeys([ns] if ns else filter(None, lengths)):
                each = Structure(order, code, length, start, TRACE_HEADER_BYTES * headers)
                if size >= start + each.trace_bytes:
                    found.append(replace(each, count=(size - start) // each.trace_bytes))
    return found


def _extended_texts(file: BinaryIO, order: Order) -> int:
    count = number_at(file, BinField.ExtendedHeaders, order)
    if count != 0xFFFF:
        return count
    for count in range(1, 1000):  # -1: as many as it takes to reach a closing stanza
        text = os.pread(file.fileno(), TEXT_BYTES, FILE_HEADER_BYTES + (count - 1) * TEXT_BYTES)
        if any("endtext" in text.decode(name).lower() for name in ("latin-1", "cp037")):
            return count
    return 0


def _headers_in_step(file: BinaryIO, structure: Structure) -> bool:
    """Whether a trace header really starts where the structure puts one."""
    last = structure.count - 1
    traces = {0, min(1, last), last // 2, last}
    positions = [structure.start + k * structure.trace_bytes for k in sorted(traces)]
    headers = [os.pread(file.fileno(), TRACE_HEADER_BYTES, at) for at in positions]
    lengths = {header[TraceField.TRACE_SAMPLE_COUNT - 1 :][:2] for header in headers}
    if len(lengths) > 1:
        return False
    if lengths != {b"\0\0"}:
        return last > 0 or int.from_bytes(lengths.pop(), structure.order) == structure.ns
    # Without trace lengths to go by: unlike samples, headers are mostly alike, and not blank.
    table = np.frombuffer(b"".join(headers), np.uint8).reshape(len(headers), -1)
    return bool(last and table.any(axis=1).all() and np.mean(table == table[0]) > 0.8)

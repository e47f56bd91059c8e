"""The layouts that a file's headers could mean, likeliest first. Any field may hold rubbish."""

import os
from collections.abc import Iterable
from itertools import product
from typing import BinaryIO

from rsfrank.io.segy.storage import fields, formats
from rsfrank.io.segy.storage.evidence import implausibility, number_at, size_of
from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, Order
from rsfrank.io.segy.storage.file_header import FILE_HEADER_BYTES, TEXT_BYTES, FileHeader
from rsfrank.io.segy.storage.structure import Structure

ORDERS: tuple[Order, ...] = ("big", "little")
_MOST_TEXT_RECORDS = 1000


def as_seismic_unix(file: BinaryIO, code: int, ns: int | None) -> list[Structure]:
    """Traces from the first byte on, in either byte order."""
    first = os.pread(file.fileno(), HEADER_BYTES, 0)
    if b"\0" not in first or not number_at(first, BYTES["ns"], "big"):  # This is a text header.
        return []
    found = [
        each
        for order in ORDERS
        for length in _given([ns or number_at(first, BYTES["ns"], order)])
        for each in _counted(file, Structure(order, code, length, 0), [0])
    ]
    return sorted(found, key=lambda each: implausibility(file, each))


def as_segy(file: BinaryIO, header: FileHeader, code: int, ns: int | None) -> list[Structure]:
    """Traces of one length, behind the file's headers and before its trailer."""
    if not formats.is_readable(code):
        return []
    found: list[Structure] = []
    trailers = _trailers(file, header)
    for start in _starts(file, header):
        first = os.pread(file.fileno(), 2 * HEADER_BYTES, start)
        is_extended = fields.is_named_extension(first)
        lengths = [
            header.since_revision_2("extended_ns"),
            header["ns"],
            number_at(first, fields.EXTENSION_NS, header.order, 4) if is_extended else 0,
            number_at(first, BYTES["ns"], header.order),
        ]
        for extensions, length in product(
            _extensions(header, first), _given([ns] if ns else lengths)
        ):
            layout = Structure(header.order, code, length, start, HEADER_BYTES * (1 + extensions))
            # The trace count alone may say where an undeclared trailer begins.
            end = layout.position(header.since_revision_2("trace_count"))
            rest = [size_of(file) - end] if start < end < size_of(file) else []
            found += _counted(file, layout, [*trailers, *rest])
    return found


def _counted(file: BinaryIO, layout: Structure, trailers: Iterable[int]) -> Iterable[Structure]:
    for trailer in dict.fromkeys(trailers):
        count = (size_of(file) - trailer - layout.start) // layout.trace_bytes
        if count > 0:
            yield Structure(
                layout.order,
                layout.format,
                layout.ns,
                layout.start,
                layout.header_bytes,
                count,
                trailer,
            )


def _given(values: Iterable[int]) -> list[int]:
    """Zero means that a field was not filled in."""
    return list(dict.fromkeys(value for value in values if value > 0))


def _starts(file: BinaryIO, header: FileHeader) -> list[int]:
    least = header.label_bytes + FILE_HEADER_BYTES
    stated = header.since_revision_2("first_trace")
    after_texts = least + TEXT_BYTES * _extended_texts(file, header)
    starts = dict.fromkeys([stated, stated + header.label_bytes, after_texts, least])
    return [start for start in starts if least <= start < size_of(file)]


def _extended_texts(file: BinaryIO, header: FileHeader) -> int:
    if header["extended_texts"] != -1:
        return header["extended_texts"] % 0x10000
    for count in range(_MOST_TEXT_RECORDS):  # There are as many as it takes to reach the last.
        at = header.label_bytes + FILE_HEADER_BYTES + count * TEXT_BYTES
        text = os.pread(file.fileno(), TEXT_BYTES, at)
        if any("endtext" in text.decode(name).lower() for name in ("latin-1", "cp037")):
            return count + 1
    return 0


def _extensions(header: FileHeader, first_trace: bytes) -> list[int]:
    """Numbers of extra trace headers. Revision 2.1 shortened their field from four bytes to two."""
    stated = [header.since_revision_2(f"extensions_in_2_{minor}") for minor in (0, 1)]
    if header.revision >= (2, 1):
        stated.reverse()
    if fields.is_named_extension(first_trace):
        return _given([number_at(first_trace, fields.EXTENSION_COUNT, header.order), *stated, 1])
    return list(dict.fromkeys([*stated, 0]))


def _trailers(file: BinaryIO, header: FileHeader) -> list[int]:
    """The lengths that the trailer could have. Its count is -1 if the writer did not know it."""
    records = header.since_revision_2("trailer_records")
    if records >= 0:
        return [records * TEXT_BYTES, 0]
    size = size_of(file)
    lengths = range(TEXT_BYTES, min(size, _MOST_TEXT_RECORDS * TEXT_BYTES), TEXT_BYTES)
    stanza_marks = (b"((", "((".encode("cp037"))
    stanzas = [n for n in lengths if os.pread(file.fileno(), 2, size - n) in stanza_marks]
    return [0, *stanzas, *lengths[:8]]

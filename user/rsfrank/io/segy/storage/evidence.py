"""Testing a layout against the file. That it fits the file's size proves little."""

import math
import os
from array import array
from collections.abc import Collection
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from rsfrank.io.segy.storage import fields, formats, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, column
from rsfrank.io.segy.storage.structure import Structure

# If traces are taken for half their length, every second header is still in step.
MOST = 0.6
_PLACES_PROBED = 12
_ALIKE = 0.8  # The least share of their bytes that two trace headers have in common.
_MOST_INTERVALS = 8  # A walk that finds more is taking samples for headers.
_EMPTY_CODES = (2, 3)  # Only a dead or a dummy trace may have no samples.


def size_of(file: BinaryIO) -> int:
    return os.fstat(file.fileno()).st_size


def fits(file: BinaryIO, structure: Structure) -> bool:
    """Whether the traces and the trailer end where the file does."""
    return structure.end + structure.trailer_bytes == size_of(file)


def number_at(stored: bytes, byte: int, order: fields.Order, size: int = 2) -> int:
    """The unsigned integer at a position counted from 1."""
    return int.from_bytes(stored[byte - 1 : byte - 1 + size], order)


def share_in_step(file: BinaryIO, structure: Structure) -> float:
    """The share of the places probed at which a trace header starts where `structure` puts one."""
    places = np.linspace(0, structure.count - 1, _PLACES_PROBED).astype(int)
    traces = np.unique(np.minimum(np.r_[places, places + 1], structure.count - 1))
    stored = b"".join(os.pread(file.fileno(), HEADER_BYTES, structure.position(k)) for k in traces)
    headers = np.frombuffer(stored, np.uint8).reshape(len(traces), -1)
    lengths, intervals, serials = (
        column(headers, BYTES[name], structure.order) for name in ("ns", "dt", "tracl")
    )
    if structure.count == 1:
        return 1.0 if lengths[0] == structure.ns else MOST
    shares = [np.mean(lengths == each) for each in (lengths[0], structure.ns) if each]
    shares.append(np.mean(intervals == intervals[0]) if intervals[0] else 0)
    shares.append(min(np.mean(serials - traces == serials[0]), MOST))
    if not lengths[0] and not intervals[0]:
        # Unlike samples, headers are mostly alike. Blanks, though, may be either.
        alike = np.mean(np.mean(headers == headers[0], axis=1) > _ALIKE)
        shares.append(alike if headers.any(axis=1).all() else min(alike, MOST))
    return float(max(shares))


def walk(file: BinaryIO, structure: Structure, ends: Collection[int]) -> Structure | None:
    """Follows each trace's own length, to one of `ends` or as far as whole traces go.

    A walk that stops short counts only if the file ends within a trace like those before it.
    """
    order, width, size = structure.order, formats.width(structure.format), size_of(file)
    sizes, at = array("q"), structure.start
    intervals: set[int] = set()
    while at < size:
        header = os.pread(file.fileno(), 2 * HEADER_BYTES, at)
        interval = number_at(header, BYTES["dt"], order)
        if sizes and at in ends and (not interval or interval not in intervals):
            break
        ns, header_bytes = number_at(header, BYTES["ns"], order), structure.header_bytes
        if header_bytes > HEADER_BYTES:
            ns = number_at(header, fields.EXTENSION_NS, order, 4) or ns
            extensions = number_at(header, fields.EXTENSION_COUNT, order)
            header_bytes = HEADER_BYTES * (1 + extensions) if extensions else header_bytes
        if at + header_bytes + ns * width > size:
            is_like_the_others = len(header) < HEADER_BYTES or interval in intervals
            if len(sizes) < 4 or len(intervals) > 2 or not is_like_the_others:
                return None
            break
        if not ns and number_at(header, BYTES["trid"], order) not in _EMPTY_CODES:
            return None
        sizes.extend((header_bytes, ns))
        intervals.add(interval)
        if len(intervals) > _MOST_INTERVALS:
            return None
        at += header_bytes + ns * width
    table = np.array(sizes).reshape(-1, 2)
    if len(table) < 2 or not table[:, 1].any():
        return None
    header_bytes, ns = (int(each) for each in table.max(axis=0))
    return replace(
        structure,
        ns=ns,
        header_bytes=header_bytes,
        count=len(table),
        trailer_bytes=size - at if at in ends else 0,
        sizes=None if (table == table[0]).all() else table,
    )


def measured_trace_bytes(file: BinaryIO, start: int, order: fields.Order) -> int | None:
    """The distance at which trace headers repeat, whatever the file declares."""
    total = size_of(file) - start
    trial = np.arange(1, math.isqrt(max(total, 0)) + 1)
    small = trial[total % trial == 0]
    for length in map(int, np.union1d(small, total // small)):
        if HEADER_BYTES < length < total:
            as_bytes = Structure(order, 8, length - HEADER_BYTES, start, count=total // length)
            if share_in_step(file, as_bytes) == 1:
                return length
    return None


def implausibility(file: BinaryIO, structure: Structure) -> float:
    """Larger in the wrong byte order, which makes small numbers large and scatters exponents."""
    stored = os.pread(file.fileno(), HEADER_BYTES + 4 * min(structure.ns, 1000), structure.start)
    row = np.frombuffer(stored, np.uint8)[None]
    standard = [byte for byte in BYTES.values() if byte < seismic_unix.D1]
    bits = sum(int(column(row, byte, structure.order)[0]).bit_length() for byte in standard)
    samples = stored[HEADER_BYTES : len(stored) // 4 * 4]
    words = np.frombuffer(samples, np.dtype("u4").newbyteorder(structure.order))
    return bits + formats.strangeness(words)

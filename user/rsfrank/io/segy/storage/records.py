"""Whole traces, header and samples, moved as raw bytes to and from their places in a file."""

import os
from collections.abc import Iterator

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.storage import formats
from rsfrank.io.segy.storage.structure import Structure


def read_records(descriptor: int, structure: Structure, traces: np.ndarray) -> np.ndarray:
    """The records of the given traces, in the order given. Short ones are padded with zeros."""
    rows = np.zeros((len(traces), structure.trace_bytes), np.uint8)
    for which, columns, position in _stretches(structure, traces):
        size = len(which) * (columns.stop - columns.start)
        data = os.pread(descriptor, size, position)
        if len(data) < size:
            raise InputError("the SEG-Y file became shorter while it was being read")
        rows[which, columns] = np.frombuffer(data, np.uint8).reshape(len(which), -1)
    if structure.format not in formats.THREE_BYTE_TYPES:
        return rows.view(structure.record)[:, 0]
    records = np.empty(len(traces), structure.record)
    records["header"], packed = np.split(rows, [structure.header_bytes], axis=1)
    triples = packed.reshape(len(traces), structure.ns, 3)
    records["samples"] = formats.from_three_bytes(triples, structure.format, structure.order)
    return records


def write_records(
    descriptor: int, structure: Structure, traces: np.ndarray, records: np.ndarray
) -> None:
    """Puts records at the positions of the given traces, each at its own length."""
    if structure.format in formats.THREE_BYTE_TYPES:
        triples = formats.to_three_bytes(records["samples"], structure.order)
        rows = np.hstack([records["header"], triples.reshape(len(records), 3 * structure.ns)])
    else:
        rows = records.view(np.uint8).reshape(len(records), structure.trace_bytes)
    for which, columns, position in _stretches(structure, traces):
        write_at(descriptor, rows[which, columns].tobytes(), position)


def write_at(descriptor: int, data: bytes, position: int) -> None:
    """Writes all of `data`. A disk that is nearly full takes a part, then reports the fault."""
    while data:
        done = os.pwrite(descriptor, data, position)
        data, position = data[done:], position + done


def sample_words(descriptor: int, structure: Structure) -> np.ndarray:
    """The bits of four-byte samples, from up to 200 traces all through the file."""
    count = min(structure.count, 200, max(1, (1 << 21) // structure.trace_bytes))
    traces = np.linspace(0, structure.count - 1, count).astype(int)
    samples = read_records(descriptor, structure, traces)["samples"].copy()
    return samples.view(np.dtype("u4").newbyteorder(samples.dtype.byteorder))


def _stretches(structure: Structure, traces: np.ndarray) -> Iterator[tuple[np.ndarray, slice, int]]:
    """Unbroken stretches of the file: their rows and columns in a table, and their position."""
    if structure.sizes is None:
        order = np.argsort(traces)
        for run in np.split(order, np.flatnonzero(np.diff(traces[order]) != 1) + 1):
            if run.size:
                yield run, slice(0, structure.trace_bytes), structure.position(traces[run[0]])
        return
    first_sample, width = structure.header_bytes, formats.width(structure.format)
    for row, trace in enumerate(traces):
        (header_bytes, ns), position = structure.sizes[trace].tolist(), structure.position(trace)
        yield np.array([row]), slice(0, header_bytes), position
        samples = slice(first_sample, first_sample + ns * width)
        yield np.array([row]), samples, position + header_bytes

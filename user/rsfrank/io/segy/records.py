"""Whole traces, header and samples, moved as raw bytes to and from their places in a file."""

import os
from collections.abc import Iterator

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.structure import Structure


def _runs(traces: np.ndarray) -> Iterator[np.ndarray]:
    """Indices into `traces`, grouped so that each group is one stretch of the file."""
    order = np.argsort(traces)
    if order.size:
        yield from np.split(order, np.flatnonzero(np.diff(traces[order]) != 1) + 1)


def read_records(descriptor: int, structure: Structure, traces: np.ndarray) -> np.ndarray:
    """The records of the given traces, in the order given."""
    record = structure.record
    records = np.empty((len(traces), record.itemsize), np.uint8)
    for run in _runs(traces):
        size = len(run) * record.itemsize
        data = os.pread(descriptor, size, structure.start + int(traces[run[0]]) * record.itemsize)
        if len(data) < size:
            raise InputError("the SEG-Y file became shorter while it was being read")
        records[run] = np.frombuffer(data, np.uint8).reshape(len(run), -1)
    return records.view(record)[:, 0]


def write_records(
    descriptor: int, structure: Structure, traces: np.ndarray, records: np.ndarray
) -> None:
    """Puts records at the positions of the given traces."""
    rows = records.view(np.uint8).reshape(len(records), structure.trace_bytes)
    for run in _runs(traces):
        at = structure.start + int(traces[run[0]]) * structure.trace_bytes
        write_at(descriptor, rows[run].tobytes(), at)


def write_at(descriptor: int, data: bytes, position: int) -> None:
    """Writes all of `data`. A disk that is nearly full takes a part, then reports the fault."""
    while data:
        done = os.pwrite(descriptor, data, position)
        data, position = data[done:], position + done

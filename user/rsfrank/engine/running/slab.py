"""A moving window of rows of an array that is too large to hold."""

from __future__ import annotations

import itertools
import math
import os
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from rsfrank.errors import InputError

PIECE = 2**20  # samples moved to or from a file at a time

Box = tuple[slice, ...]
"""Traces along each spatial axis, slowest first."""


def lengths(box: Box) -> tuple[int, ...]:
    return tuple(span.stop - span.start for span in box)


def runs(shape: tuple[int, ...], box: Box, part: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """The stretches of a box that are unbroken in a flat array of `shape`: where each starts, and
    its view of `part`, which holds the box."""
    broken = max((axis for axis in range(len(box)) if part.shape[axis] < shape[axis]), default=0)
    steps = [math.prod(shape[axis + 1 :]) for axis in range(broken + 1)]
    offsets = (
        range(span.start * step, span.stop * step, step)
        for span, step in zip(box[:broken], steps, strict=False)
    )
    first = box[broken].start * steps[broken]
    starts = (first + sum(each) for each in itertools.product(*offsets))
    return zip(starts, part.reshape(-1, math.prod(part.shape[broken:])), strict=True)


class Slab:
    """Holds any `rows` consecutive rows, along the slowest axis, in a ring.

    A slab `on_disk` lives in a nameless temporary file, and only the part in use takes memory.
    """

    def __init__(
        self, rows: int, row_shape: tuple[int, ...], dtype: np.dtype, on_disk: bool
    ) -> None:
        self._rows = rows
        self._ring = (_OnDisk if on_disk else _InMemory)((rows, *row_shape), dtype)
        self._next_row = 0

    def take(self, box: Box) -> np.ndarray:
        parts = [self._ring.get((held, *box[1:])) for _, held in self._segments(box[0])]
        return np.concatenate(parts)

    def add(self, box: Box, values: np.ndarray) -> None:
        for given, held in self._segments(box[0]):
            self._ring.add((held, *box[1:]), values[given])

    def advance(self, row: int, trace_length: int) -> Iterator[np.ndarray]:
        """The traces of the rows up to `row` that have not had their turn, to fill or to drain.

        They come in pieces of a size that suits traces of that length.
        """
        first, self._next_row = self._next_row, max(self._next_row, row)
        count, per_row = max(PIECE // trace_length, 1), math.prod(self._ring.shape[1:-1])
        for _, held in self._segments(slice(first, row)):
            end = held.stop * per_row
            for start in range(held.start * per_row, end, count):
                yield from self._ring.lend(start, min(start + count, end))

    def _segments(self, rows: slice) -> Iterator[tuple[slice, slice]]:
        """The rows in runs that do not wrap: each counted from the first row, and in the ring."""
        done, count = 0, rows.stop - rows.start
        while done < count:
            start = (rows.start + done) % self._rows
            run = min(count - done, self._rows - start)
            yield slice(done, done + run), slice(start, start + run)
            done += run


class _InMemory:
    def __init__(self, shape: tuple[int, ...], dtype: np.dtype) -> None:
        self.shape, self._array = shape, np.zeros(shape, dtype)

    def get(self, box: Box) -> np.ndarray:
        return self._array[box]

    def add(self, box: Box, values: np.ndarray) -> None:
        self._array[box] += values

    def lend(self, first: int, end: int) -> Iterator[np.ndarray]:
        """Yields a run of traces, once, and keeps what is done to them."""
        yield self._array.reshape(-1, self.shape[-1])[first:end]


class _OnDisk:
    """The file is read and written, not mapped, since a map counts against `ulimit -v`."""

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype) -> None:
        self.shape, self._dtype = shape, dtype
        self._file = _temporary_file(math.prod(shape) * dtype.itemsize)
        weakref.finalize(self, os.close, self._file)

    def get(self, box: Box) -> np.ndarray:
        part = np.empty((*lengths(box), self.shape[-1]), self._dtype)
        for start, run in runs(self.shape, box, part):
            self._move(start, run, save=False)
        return part

    def add(self, box: Box, values: np.ndarray) -> None:
        part = self.get(box)
        part += values
        for start, run in runs(self.shape, box, part):
            self._move(start, run, save=True)

    def lend(self, first: int, end: int) -> Iterator[np.ndarray]:
        traces = np.empty((end - first, self.shape[-1]), self._dtype)
        self._move(first * self.shape[-1], traces, save=False)
        yield traces
        self._move(first * self.shape[-1], traces, save=True)

    def _move(self, start: int, values: np.ndarray, save: bool) -> None:
        left, position = values.reshape(-1).view(np.uint8).data, start * self._dtype.itemsize
        while len(left):
            with spilling():
                count = (os.pwritev if save else os.preadv)(self._file, [left], position)
            left, position = left[count:], position + count


@contextmanager
def spilling() -> Iterator[None]:
    """Puts the failure of a nameless temporary file into words."""
    try:
        yield
    except OSError as error:
        import tempfile

        raise InputError(
            f"cannot use a temporary file in {tempfile.gettempdir()}: {error.strerror or error}; "
            "set TMPDIR to a disk with room for it"
        ) from None


def _temporary_file(size: int) -> int:
    import shutil
    import tempfile

    folder = tempfile.gettempdir()
    if shutil.disk_usage(folder).free < size:
        raise InputError(
            f"a row of tiles needs {size >> 20} MB, more than memsize= allows or {folder} has free;"
            " raise memsize, set TMPDIR to a larger disk, or make the last axis's tiles smaller"
        )
    with spilling(), tempfile.TemporaryFile() as file:
        file.truncate(size)
        # Reserving the space turns a full disk into an error now, instead of hours later.
        if size and hasattr(os, "posix_fallocate"):
            os.posix_fallocate(file.fileno(), 0, size)
        return os.dup(file.fileno())

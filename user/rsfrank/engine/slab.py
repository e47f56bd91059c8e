"""A moving window of rows of an array that is too large to hold."""

from __future__ import annotations

import math
import mmap
import os
from collections.abc import Iterator

import numpy as np

from rsfrank.errors import InputError

PIECE = 2**20  # samples moved to or from a file at a time


class Slab:
    """Holds any `rows` consecutive rows, along the slowest axis, in a ring.

    A slab `on_disk` lives in a nameless temporary file, and only the part in use takes memory.
    """

    def __init__(
        self, rows: int, row_shape: tuple[int, ...], dtype: np.dtype, on_disk: bool
    ) -> None:
        shape = (rows, *row_shape)
        self._file = _map_temporary(math.prod(shape) * dtype.itemsize) if on_disk else None
        if self._file is None:
            self._ring = np.zeros(shape, dtype)
        else:
            self._ring = np.frombuffer(self._file, dtype).reshape(shape)
        self._next_row = 0

    def take(self, box: tuple[slice, ...]) -> np.ndarray:
        parts = [self._ring[(held, *box[1:])] for _, held in self._segments(box[0])]
        copy = np.concatenate(parts)
        self._release()
        return copy

    def add(self, box: tuple[slice, ...], values: np.ndarray) -> None:
        for given, held in self._segments(box[0]):
            self._ring[(held, *box[1:])] += values[given]
        self._release()

    def advance(self, row: int, trace_length: int) -> Iterator[np.ndarray]:
        """The traces of the rows up to `row` that have not had their turn, to fill or to drain.

        They come in pieces of a size that suits traces of that length.
        """
        first, self._next_row = self._next_row, max(self._next_row, row)
        count = max(PIECE // trace_length, 1)
        for _, held in self._segments(slice(first, row)):
            traces = self._ring[held].reshape(-1, self._ring.shape[-1])
            for start in range(0, len(traces), count):
                yield traces[start : start + count]
                self._release()

    def _segments(self, rows: slice) -> Iterator[tuple[slice, slice]]:
        """The rows in runs that do not wrap: each counted from the first row, and in the ring."""
        done, count = 0, rows.stop - rows.start
        while done < count:
            start = (rows.start + done) % len(self._ring)
            run = min(count - done, len(self._ring) - start)
            yield slice(done, done + run), slice(start, start + run)
            done += run

    def _release(self) -> None:
        if self._file is not None:
            self._file.madvise(mmap.MADV_DONTNEED)


def _map_temporary(size: int) -> mmap.mmap:
    import shutil
    import tempfile

    folder = tempfile.gettempdir()
    if shutil.disk_usage(folder).free < size:
        raise InputError(
            f"a row of tiles needs {size >> 20} MB, more than memsize= allows or {folder} has free;"
            " raise memsize, set TMPDIR to a larger disk, or make the last axis's tiles smaller"
        )
    with tempfile.TemporaryFile() as file:
        # Reserving the space turns a full disk into an error now, instead of a signal later.
        if hasattr(os, "posix_fallocate"):
            os.posix_fallocate(file.fileno(), 0, size)
        else:
            file.truncate(size)
        return mmap.mmap(file.fileno(), size)

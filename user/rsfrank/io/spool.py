"""Traces that arrive in one order and are wanted in another."""

import os
import shutil
import tempfile
import weakref

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.staging import writing

MEGABYTE = 2**20
HELD = 64  # megabytes, unless `memsize` says otherwise


class Spool:
    """Room for `count` traces of float32: in memory up to half of `memsize`, or else in a file.

    The file is read and never mapped, since mapped pages count against a job's memory.
    """

    def __init__(self, count: int, samples: int, name: str, memsize: int | None = None) -> None:
        self.shape, self.dtype, self._filled = (count, samples), np.dtype(np.float32), 0
        size, folder = 4 * count * samples, tempfile.gettempdir()
        self._held = None
        if size <= (HELD if memsize is None else memsize / 2) * MEGABYTE:
            self._held = np.empty(self.shape, self.dtype)
            return
        self._name = f"a copy of {name} in {folder} (TMPDIR)"
        if size > (free := shutil.disk_usage(folder).free):
            raise InputError(
                f"{self._name} takes {size // MEGABYTE} MB, and {free // MEGABYTE} MB are free; "
                "make room, or set TMPDIR elsewhere"
            )
        with writing(self._name):
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, traces: np.ndarray) -> None:
        if self._held is not None:
            self._held[self._filled : self._filled + len(traces)] = traces
        else:
            with writing(self._name):
                self._file.write(np.ascontiguousarray(traces, self.dtype).data)
                self._file.flush()
        self._filled += len(traces)

    def __getitem__(self, numbers: np.ndarray) -> np.ndarray:
        """The traces with these numbers, which count from 0."""
        if self._held is not None:
            return np.asarray(self._held[numbers])
        distinct, which = np.unique(numbers, return_inverse=True)
        traces = np.empty((len(distinct), self.shape[1]), self.dtype)
        starts = np.flatnonzero(np.diff(distinct, prepend=-2) > 1).tolist()
        for start, stop in zip(starts, [*starts[1:], len(distinct)], strict=False):
            place = 4 * self.shape[1] * int(distinct[start])
            os.preadv(self._file.fileno(), [traces[start:stop].data], place)
        return np.asarray(traces[which])

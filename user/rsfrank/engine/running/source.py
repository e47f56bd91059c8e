"""Where blocks come from: a stream that is read in order, or samples that can be read anywhere."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np

from rsfrank import nulls
from rsfrank.engine.filtering.block import Block, BlockFilter, spans
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.running.budget import Budget
from rsfrank.engine.running.slab import Box, Slab, lengths, runs
from rsfrank.errors import InputError, require_finite

Read = Callable[[int], np.ndarray]
"""Gives the next so many values, flat."""


class Stored(Protocol):
    """Samples that another process may be able to read for itself. It travels by pickle."""

    def is_readable(self) -> bool:
        """Whether this process finds the very same samples."""

    def read_into(self, stretches: Iterable[tuple[int, np.ndarray]]) -> None:
        """Fills each flat array with the samples from its position on."""


class Source(NamedTuple):
    name: str
    read: Read | None  # None if the source makes its own blocks
    dtype: np.dtype = np.dtype(np.float32)
    read_mask: Read | None = None
    mask_per_trace: int = 1  # 1, or the number of samples in a trace
    # Data that are not on the grid make their own blocks, given the cube and the tiles.
    block: Callable[[int, tuple[range, ...]], Block] | None = None
    stored: Stored | None = None
    stored_mask: Stored | None = None


def in_cube(box: Box, cube: int, rows: int) -> Box:
    """Cubes follow one another along the slowest axis."""
    return (slice(box[0].start + cube * rows, box[0].stop + cube * rows), *box[1:])


class StreamedInput:
    """Holds the rows that blocks still need. Blocks must be asked for in the order of the data."""

    def __init__(self, block_filter: BlockFilter, source: Source, budget: Budget) -> None:
        self._filter, self._source = block_filter, source
        grid, rows = block_filter.grid, budget.slab_rows
        self._data = Slab(rows, (*grid.space[1:], grid.samples), source.dtype, budget.on_disk)
        self._mask = None
        if source.read_mask is not None:
            row = (*grid.space[1:], source.mask_per_trace)
            self._mask = Slab(rows, row, np.dtype(bool), budget.on_disk)
        self._samples_read, self._any_recorded = 0, self._mask is None

    def block(self, cube: int, tiles: tuple[range, ...]) -> Block:
        box = in_cube(spans(self._filter.space, tiles), cube, self._filter.grid.space[0])
        source, row, samples = self._source, box[0].stop, self._filter.grid.samples
        assert source.read is not None
        pieces = [slab.advance(row, samples) for slab in (self._data, self._mask) if slab]
        for piece, *masks in zip(*pieces, strict=True):
            piece[:] = source.read(piece.size).reshape(piece.shape)
            if source.read_mask is not None:
                [mask] = masks
                mask[:] = _apply_mask(piece, source.read_mask(mask.size).reshape(mask.shape))
                self._any_recorded |= bool(mask.any())
            _refuse_nan(self._filter, source.name, piece, self._samples_read)
            self._samples_read += piece.size
        if self._samples_read == math.prod(self._filter.grid.shape):
            require_recorded(self._any_recorded)
        return Block(tiles, self._data.take(box), self._mask.take(box) if self._mask else None)


class StoredInput(NamedTuple):
    """Reads any box on its own, here or on a cluster's worker."""

    name: str
    data: Stored
    mask: Stored | None
    mask_per_trace: int

    @classmethod
    def of(cls, source: Source) -> StoredInput | None:
        if source.stored is None or (source.read_mask and source.stored_mask is None):
            return None
        return cls(source.name, source.stored, source.stored_mask, source.mask_per_trace)

    def is_readable(self) -> bool:
        return self.data.is_readable() and (self.mask is None or self.mask.is_readable())

    def take(self, block_filter: BlockFilter, box: Box) -> tuple[np.ndarray, np.ndarray | None]:
        grid = block_filter.grid
        space = (grid.cubes * grid.space[0], *grid.space[1:])

        def read(stored: Stored, per_trace: int) -> np.ndarray:
            values = np.empty((*lengths(box), per_trace), np.float32)
            stored.read_into(runs((*space, per_trace), box, values))
            return values

        data, mask = read(self.data, grid.samples), None
        if self.mask is not None:
            mask = _apply_mask(data, read(self.mask, self.mask_per_trace))
        for start, run in runs((*space, grid.samples), box, data):
            _refuse_nan(block_filter, self.name, run, start)
        return data, mask


def mark_gaps(samples: np.ndarray, settings: Settings, name: str, **place: Any) -> np.ndarray:
    """`samples` with NaN where `nan=` and `null=` call them missing. Other bad ones are refused.

    It is for methods that take their traces whole, and not through a `StreamedInput`.
    """
    missing = nulls.missing_samples(samples, settings.nan, settings.null)
    has_gaps = bool(missing.any())
    cure = "repair it, or pass nan=missing"
    known = np.where(missing, 0, samples) if has_gaps else samples
    require_finite(known, name, cure=cure, takes_null=True, **place)
    return np.where(missing, np.nan, samples) if has_gaps else samples


def require_recorded(any_recorded: bool) -> None:
    if not any_recorded:
        raise InputError("the mask is 0 everywhere, so no trace is live; use 1 for recorded")


def _apply_mask(traces: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Zeroes what was not recorded, and returns where it was."""
    if not np.isfinite(values).all():
        raise InputError("the mask has NaN or Inf; use 1 for recorded, 0 for missing")
    recorded: np.ndarray = values != 0
    np.copyto(traces, 0, where=~recorded)
    return recorded


def _refuse_nan(block_filter: BlockFilter, name: str, samples: np.ndarray, first: int) -> None:
    if block_filter.settings.nan == "error":
        cure = "repair it, or pass nan=missing"
        shape = block_filter.grid.shape
        require_finite(samples, name, shape=shape, offset=first, cure=cure, allow_huge=True)

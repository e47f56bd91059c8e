"""How a frequency slice is laid out as a matrix."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np


@dataclass(frozen=True)
class Embedding:
    """The nested Hankel matrix H[i, j] = slice[i + j], where i and j have an index per axis.

    A Cadzow axis of n traces gives n//2 + 1 rows and n - n//2 columns (Trickett, 2008). An
    eigenimage axis is the extreme case of n rows and one column, or the reverse, so one formula
    covers Cadzow filtering, eigenimage filtering and their hybrids.
    """

    rows: tuple[int, ...]
    cols: tuple[int, ...]

    @classmethod
    def of(cls, shape: tuple[int, ...], kinds: str = "") -> Embedding:
        """`kinds` has "c" or "e" per axis. The "e" axes go to rows and to columns in turn."""
        windows = []
        to_rows = True
        for n, kind in zip(shape[::-1], (kinds or "c" * len(shape))[::-1], strict=True):
            if kind == "c":
                windows.append((n // 2 + 1, n - n // 2))
            else:
                windows.append((n, 1) if to_rows else (1, n))
                to_rows = not to_rows
        rows, cols = zip(*windows[::-1], strict=True)
        # The transpose averages to the same slice, and the solvers work on the short side.
        return cls(rows, cols) if math.prod(rows) >= math.prod(cols) else cls(cols, rows)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of a slice."""
        return tuple(r + c - 1 for r, c in zip(self.rows, self.cols, strict=True))

    @property
    def long_side(self) -> int:
        return math.prod(self.rows)

    @property
    def short_side(self) -> int:
        """The number of columns, and so of singular values."""
        return math.prod(self.cols)

    @cached_property
    def copies(self) -> np.ndarray:
        """How often each sample of a slice appears in the matrix."""
        per_axis = (
            np.convolve(np.ones(r), np.ones(c)) for r, c in zip(self.rows, self.cols, strict=True)
        )
        return reduce(np.multiply.outer, per_axis).astype(np.float32)

    @cached_property
    def _sample_of_entry(self) -> np.ndarray:
        def offsets(window: tuple[int, ...]) -> np.ndarray:
            return np.ravel_multi_index(tuple(np.indices(window)), self.shape).ravel()

        return np.add.outer(offsets(self.rows), offsets(self.cols))

    def matrices(self, slices: np.ndarray) -> np.ndarray:
        """The matrix of each slice in a stack."""
        return slices.reshape(len(slices), -1)[:, self._sample_of_entry]

    def average(self, matrices: np.ndarray) -> np.ndarray:
        """The slice nearest to each matrix: each sample is the mean of its copies."""
        sums = np.zeros((len(matrices), self.copies.size), matrices.dtype)
        for row, samples in enumerate(self._sample_of_entry):
            sums[:, samples] += matrices[:, row]
        return sums.reshape(-1, *self.shape) / self.copies

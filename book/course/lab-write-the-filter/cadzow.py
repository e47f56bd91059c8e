"""Cadzow filtering, for you to write. Replace each `raise`, and run `python3 check.py`."""

import numpy as np


def hankel(x: np.ndarray) -> np.ndarray:
    """The matrix with x[i + j] in row i and column j. It has len(x) // 2 + 1 rows."""
    raise NotImplementedError


def truncate(matrix: np.ndarray, rank: int) -> np.ndarray:
    """The sum of the first `rank` eigenimages of a complex matrix."""
    raise NotImplementedError


def average(matrix: np.ndarray) -> np.ndarray:
    """The slice whose sample n is the mean of the entries with i + j = n."""
    raise NotImplementedError


def filter_line(section: np.ndarray, rank: int) -> np.ndarray:
    """Filters a real array (trace, time) at every frequency, and returns one of the same shape."""
    raise NotImplementedError


def block_hankel(x: np.ndarray) -> np.ndarray:
    """The matrix with hankel(x[i + j]) as its block (i, j), for a slice (inline, crossline)."""
    raise NotImplementedError


def block_average(matrix: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """The slice of this `shape` in which each sample is the mean of its copies in `matrix`."""
    raise NotImplementedError


def filter_cube(cube: np.ndarray, rank: int) -> np.ndarray:
    """Filters a real array (inline, crossline, time), and returns one of the same shape."""
    raise NotImplementedError

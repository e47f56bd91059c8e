"""Cadzow filtering in plain NumPy: one solution to the lab."""

import numpy as np


def hankel(x: np.ndarray) -> np.ndarray:
    """The matrix with x[i + j] in row i and column j. It has len(x) // 2 + 1 rows."""
    rows = len(x) // 2 + 1
    columns = len(x) - rows + 1
    return np.array([x[i : i + columns] for i in range(rows)])


def truncate(matrix: np.ndarray, rank: int) -> np.ndarray:
    """The sum of the first `rank` eigenimages of a complex matrix."""
    u, s, vh = np.linalg.svd(matrix, full_matrices=False)
    return (u[:, :rank] * s[:rank]) @ vh[:rank]


def average(matrix: np.ndarray) -> np.ndarray:
    """The slice whose sample n is the mean of the entries with i + j = n."""
    rows, columns = matrix.shape[:2]
    diagonals = [[] for _ in range(rows + columns - 1)]
    for i, j in np.ndindex(rows, columns):
        diagonals[i + j].append(matrix[i, j])
    return np.array([np.mean(copies, axis=0) for copies in diagonals])


def filter_line(section: np.ndarray, rank: int) -> np.ndarray:
    """Filters a real array (trace, time) at every frequency, and returns one of the same shape."""
    spectra = np.fft.rfft(section)
    for f in range(spectra.shape[-1]):
        spectra[:, f] = average(truncate(hankel(spectra[:, f]), rank))
    return np.fft.irfft(spectra, section.shape[-1])


def block_hankel(x: np.ndarray) -> np.ndarray:
    """The matrix with hankel(x[i + j]) as its block (i, j), for a slice (inline, crossline)."""
    inline_of_block = hankel(np.arange(len(x)))
    return np.block([[hankel(x[inline]) for inline in row] for row in inline_of_block])


def block_average(matrix: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """The slice of this `shape` in which each sample is the mean of its copies in `matrix`."""
    rows, columns = hankel(np.arange(shape[0])).shape
    blocks = np.array([np.hsplit(row, columns) for row in np.vsplit(matrix, rows)])
    # `average` takes means of whole blocks as readily as of numbers.
    return np.array([average(block) for block in average(blocks)])


def filter_cube(cube: np.ndarray, rank: int) -> np.ndarray:
    """Filters a real array (inline, crossline, time), and returns one of the same shape."""
    spectra = np.fft.rfft(cube)
    for f in range(spectra.shape[-1]):
        low_rank = truncate(block_hankel(spectra[..., f]), rank)
        spectra[..., f] = block_average(low_rank, cube.shape[:2])
    return np.fft.irfft(spectra, cube.shape[-1])

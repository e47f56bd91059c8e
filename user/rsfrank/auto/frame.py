"""Short-time spectra of a patch, and the overlapping tiles in which their slices are filtered."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from rsfrank.engine.filtering.block import placed_tiles
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.linalg import Embedding, Solver
from rsfrank.local.smoothing import smooth

LOOSENESS = 3  # times the solver's usual tolerance. On noisy F3, 4 just stays within 1e-3 of dense.
GROUP_CELLS = 2**15  # Tiles are filtered in groups of about this many cells, to stay in the cache.
TINY = np.float32(1e-20)  # A power that counts as none, in a patch whose peak is 1.


class Frame:
    """One tiling of a patch (*space, time).

    Spectra have the shape (*space, window, frequency), and one entry of them is called a cell.
    They are scaled so that white noise of variance v has a power of v in every cell.
    """

    def __init__(
        self, time: Tiling, space: tuple[Tiling, ...], kinds: str, solver: str, highest_rank: int
    ) -> None:
        self.time, self.space, self.highest_rank = time, space, highest_rank
        embedding = Embedding.of(tuple(tiling.size for tiling in space), kinds)
        self.solver = Solver.of(embedding, solver).loosened(LOOSENESS)
        self.tiles = placed_tiles(space, tuple(range(tiling.number) for tiling in space))
        self.frequencies, self._forward, self._back = _fourier(time.size, time.number == 1)
        starts = [time.start(window) for window in range(time.number)]
        self._samples = np.add.outer(starts, np.arange(time.size))
        # Half of the taper is applied on the way in, so that a window's ends do not smear its
        # spectrum. That gains what padding to twice the length would, at half the cost.
        taper = np.array([time.taper(window) for window in range(time.number)], np.float32)
        self._taper_in = np.sqrt(taper / taper.sum(axis=1, keepdims=True))
        self._taper_out = taper / self._taper_in

    def spectra(self, data: np.ndarray) -> np.ndarray:
        windows = self._windows(data.astype(np.float32, copy=False))
        windows *= self._taper_in
        pairs = windows.reshape(-1, self.time.size) @ self._forward
        return pairs.view(np.complex64).reshape(*windows.shape[:-1], -1)

    def traces(self, spectra: np.ndarray) -> np.ndarray:
        pairs = spectra.view(np.float32).reshape(-1, self._back.shape[1])
        return self._overlap_add((pairs @ self._back.T).reshape(*spectra.shape[:-1], -1))

    def window_means(self, values: np.ndarray) -> np.ndarray:
        """The mean of (*space, time) in each window, as its spectra would weigh the samples."""
        return np.einsum("...wt,wt->...w", self._windows(values), self._taper_in**2)

    def by_sample(self, values: np.ndarray) -> np.ndarray:
        """Interpolates from (*space, window) to (*space, time)."""
        return self._overlap_add(values[..., None] * self._taper_in)

    def tile_means(self, values: np.ndarray) -> np.ndarray:
        """The mean of each tile's matrices, (tile, window, frequency)."""
        copies = self.solver.embedding.copies
        share = copies / copies.sum()
        return np.stack([np.tensordot(share, values[at], share.ndim) for at, _ in self.tiles])

    def cut(self, spectra: np.ndarray, tiles: slice) -> np.ndarray:
        """The slices of some tiles, (tile, window, frequency, *space)."""
        return np.stack([np.moveaxis(spectra[at], (-2, -1), (0, 1)) for at, _ in self.tiles[tiles]])

    def groups(self) -> list[slice]:
        cells = self.solver.embedding.copies.size * self.time.number * len(self.frequencies)
        step = math.ceil(GROUP_CELLS / cells)
        return [slice(first, first + step) for first in range(0, len(self.tiles), step)]

    def merged(self, tiles: Iterable[np.ndarray], dtype: type = np.complex64) -> np.ndarray:
        """The tapered sum of an array (*space, window, frequency) for each tile."""
        shape = (*(tiling.length for tiling in self.space), self.time.number, len(self.frequencies))
        total: np.ndarray = np.zeros(shape, dtype)
        for values, (at, taper) in zip(tiles, self.tiles, strict=True):
            total[at] += values * taper.astype(np.float32)[..., None, None]
        return total

    def _windows(self, values: np.ndarray) -> np.ndarray:
        return values.take(self._samples, -1, mode="clip")  # which skips the check of each index

    def _overlap_add(self, windows: np.ndarray) -> np.ndarray:
        windows *= self._taper_out
        total = np.zeros((*windows.shape[:-2], self.time.length), np.float32)
        for window, first in enumerate(self._samples[:, 0]):
            total[..., first : first + self.time.size] += windows[..., window, :]
        return total


@lru_cache(maxsize=16)
def _fourier(samples: int, whole: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Frequencies in cycles per sample, and matrices to and from their real and imaginary parts.

    Short windows take the frequencies halfway between the FFT's, whose first and last are real and
    so have other statistics. For them a matrix product is several times faster than the FFT.
    """
    halfway = (np.arange((samples + 1) // 2) + 0.5) / (samples + samples % 2)
    frequencies = np.fft.rfftfreq(samples) if whole else halfway
    waves = np.exp(-2j * np.pi * np.outer(np.arange(samples), frequencies))
    copies = np.where(abs(frequencies - 0.25) < 0.25 - 1e-9, 2, 1)  # with the negative frequencies
    back = (waves * copies / copies.sum()).astype(np.complex64).view(np.float32)
    return frequencies, waves.astype(np.complex64).view(np.float32), back


def power(spectra: np.ndarray) -> np.ndarray:
    return np.abs(spectra) ** 2


def smoothed(cells: np.ndarray, windows: int, frequencies: int, traces: int = 1) -> np.ndarray:
    """Triangle smoothing of (*space, window, frequency) with these radii; 1 leaves an axis be."""
    return smooth(cells, [frequencies, windows] + [traces] * (cells.ndim - 2))


def ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    return numerator / (denominator + TINY)

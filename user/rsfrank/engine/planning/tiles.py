"""Overlapping tiles along one axis, and the tapers that blend them."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np


class Tiling(NamedTuple):
    """`number` tiles of `size` samples, spread evenly from one end of an axis to the other."""

    length: int
    size: int
    number: int

    @classmethod
    def covering(cls, length: int, size: int, overlap: float) -> Tiling:
        """The fewest tiles that overlap by that fraction. A size of 0 takes the whole axis."""
        size = min(size or length, length)
        step = max(1, round(size * (1 - overlap)))
        return cls(length, size, 1 + -(-(length - size) // step))

    @property
    def step(self) -> float:
        return (self.length - self.size) / max(self.number - 1, 1)

    def start(self, tile: int) -> int:
        gaps = max(self.number - 1, 1)
        return (tile * (self.length - self.size) + gaps // 2) // gaps

    def centres(self) -> np.ndarray:
        return np.array([self.start(tile) for tile in range(self.number)]) + (self.size - 1) / 2

    def span(self, tiles: range) -> slice:
        """The samples that a run of tiles covers."""
        return slice(self.start(tiles[0]), self.start(tiles[-1]) + self.size)

    def owned(self, tiles: range) -> int:
        """How many samples of the span come before the next run's, so that runs share none."""
        end = self.start(tiles.stop) if tiles.stop < self.number else self.length
        return end - self.start(tiles[0])

    def taper(self, tile: int) -> np.ndarray:
        """A tile's weights in the blend. At every sample, the tiles' weights add up to 1."""
        reach = int(self.size / self.step) + 1 if self.number > 1 else 0
        near = range(max(tile - reach, 0), min(tile + reach + 1, self.number))
        own = self.start(tile)
        return _share(self.size, tuple(self.start(other) - own for other in near))


def hann(size: int) -> np.ndarray:
    """A bell that is small, but not zero, at its ends."""
    return np.sin(np.pi * (np.arange(size) + 0.5) / size) ** 2


@lru_cache(maxsize=1024)
def _share(size: int, neighbours: tuple[int, ...]) -> np.ndarray:
    """A Hann bell over the sum of the bells at these offsets."""
    bell = hann(size)
    total = np.zeros(size)
    for offset in neighbours:
        if abs(offset) < size:
            here = slice(max(offset, 0), size + min(offset, 0))
            total[here] += bell[here.start - offset : here.stop - offset]
    return bell / total

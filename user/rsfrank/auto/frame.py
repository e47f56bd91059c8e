"""The time windows and the overlapping tiles in which a patch is filtered."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rsfrank.auto.tuning import Tuning
from rsfrank.engine.filtering.block import placed_tiles
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import usual_samples
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.linalg import Embedding, Solver
from rsfrank.local.short_time import ShortTime
from rsfrank.local.wavenumbers import unitary

LOOSENESS = 15  # times the solver's usual tolerance. On noisy F3 it costs under 0.05 dB.
GROUP_CELLS = 2**15  # Tiles are filtered in groups of about this many cells, to stay in the cache.


class Frame:
    """One tiling of a patch (*space, time)."""

    def __init__(self, tilings: tuple[Tiling, ...], kinds: str, solver: str, rank: int) -> None:
        self.tilings, self.space, self.rank = tilings, tilings[:-1], rank
        self.stft = ShortTime(tilings[-1])
        self.shape = tuple(tiling.size for tiling in self.space)
        self.solver = Solver.of(Embedding.of(self.shape, kinds), solver).loosened(LOOSENESS)
        placed = placed_tiles(self.space, tuple(range(tiling.number) for tiling in self.space))
        self.tiles = [(at, taper.astype(np.float32)[..., None, None]) for at, taper in placed]

    def tile_means(self, cells: np.ndarray) -> np.ndarray:
        """The mean of each tile's matrices, (tile, window, frequency)."""
        copies = self.solver.embedding.copies
        share = copies / copies.sum()
        return np.stack([np.tensordot(share, cells[at], share.ndim) for at, _ in self.tiles])

    def cut(self, spectra: np.ndarray, tiles: slice) -> np.ndarray:
        """The slices of some tiles, (tile, window, frequency, *space)."""
        return np.stack([np.moveaxis(spectra[at], (-2, -1), (0, 1)) for at, _ in self.tiles[tiles]])

    def groups(self) -> list[slice]:
        cells = math.prod(self.shape) * self.tilings[-1].number * len(self.stft.frequencies)
        step = math.ceil(GROUP_CELLS / cells)
        return [slice(first, first + step) for first in range(0, len(self.tiles), step)]

    def merged(self, tiles: Iterable[np.ndarray], like: np.ndarray) -> np.ndarray:
        """The tapered sum of the cells of every tile."""
        total = np.zeros_like(like)
        for cells, (at, taper) in zip(tiles, self.tiles, strict=True):
            total[at] += cells * taper
        return total

    def to_wavenumbers(self, spectra: np.ndarray, tile: int) -> np.ndarray:
        """A tile's local f-k transform, (window, frequency, wavenumber)."""
        tapered = spectra[self.tiles[tile][0]] * self._half_taper(tile)
        waves = unitary(self.shape)(tapered.reshape(math.prod(self.shape), -1))
        return waves.reshape(*spectra.shape[-2:], -1)

    def from_wavenumbers(self, waves: np.ndarray, tile: int) -> np.ndarray:
        traces = unitary(self.shape).adjoint(waves.reshape(-1, waves.shape[-1]))
        return traces.reshape(*self.shape, *waves.shape[:2]) * (1 / self._half_taper(tile))

    def _half_taper(self, tile: int) -> np.ndarray:
        """It is scaled to keep the variance of noise."""
        taper = self.tiles[tile][1]
        return np.sqrt(taper / taper.mean())


class Frames(NamedTuple):
    """They follow from the geometry alone, so that no part of the data decides for another."""

    fit: Frame
    final: list[Frame]  # The medium size comes first. Any that coincide count once.

    @classmethod
    def of(
        cls, shape: tuple[int, ...], grid: Grid, settings: Settings, kinds: str, tuning: Tuning
    ) -> Frames:
        """Only the final frames follow the sizes in `settings`."""

        def frame(scale: float, given: Settings, kinds: str) -> Frame:
            samples = 2 * round(scale * usual_samples(tuning.window, grid.dt) / 2)
            usual = [tuning.across(scale * tuning.width, len(grid.space))] * len(grid.space)
            usual.append(min(samples, given.nfft or samples))
            # Each axis multiplies the work by its overlap, so more axes get less of it.
            overlap = 1 - (1 - given.overlap) ** (len(grid.space) ** -0.5)
            tilings = []
            for length, size, axis in zip(shape, usual, (*grid.axes, 1), strict=True):
                width = given.width(axis)
                if width is None:  # Two tiles that nearly coincide would cost twice as much as one.
                    width = size if length > 1.25 * size else 0
                tilings.append(Tiling.covering(length, width, overlap if axis > 1 else 0.5))
            rank = round(tuning.highest_rank / max(scale, 1))
            return Frame(tuple(tilings), kinds, settings.solver, rank)

        # One eigenimage axis alone would fit anything.
        fit = frame(1, Settings(overlap=tuning.overlap), kinds if len(kinds) > 1 else "")
        final: dict[tuple[Tiling, ...], Frame] = {}
        for scale in tuning.scales:
            sized = frame(scale, settings, kinds)
            final.setdefault(sized.tilings, sized)
        return cls(fit, list(final.values()))

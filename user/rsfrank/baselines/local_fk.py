"""Local f-k thresholding, followed by a Wiener filter that takes its result as the signal."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from rsfrank.engine.filtering.block import placed_tiles
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.errors import require_number, require_whole
from rsfrank.local.short_time import ShortTime
from rsfrank.local.smoothing import smooth
from rsfrank.local.spectrum import dominant_period
from rsfrank.local.wavenumbers import unitary

DEFAULT_THRESHOLD = 2.7
TINY = np.finfo(np.float32).tiny
# The default tile, fitted on Bai's models: periods, and traces for one to four spatial axes.
TILE_PERIODS, TILE_TRACES = 4, (24, 14, 10, 0)
# The noise is measured so often, after a first pass at this threshold. Fitted on recorded stacks.
MEASUREMENTS, FIRST_THRESHOLD = 3, 1.8


def local_fk(
    data: np.ndarray,
    dt: float,
    settings: Settings,
    threshold: float = DEFAULT_THRESHOLD,
    sigma: float | None = None,
    mirror: int = 0,
    refine: bool = True,
) -> np.ndarray:
    """Two passes over the f-k coefficients D of tapered tiles, whose noise has the deviation s.

    The pilot P keeps each D with |D| > threshold s. The result is D |P|^2 / (|P|^2 + s^2), with P
    transformed afresh: the empirical Wiener filter of Ghael, Sayeed and Baraniuk (1997).
    s is measured by frequency and position, unless `sigma` says that the noise is white.
    `mirror` traces are reflected beyond each edge, so that a tile's taper can fall to zero there.
    """
    require_number("thr", threshold)
    require_number("sigma", sigma or 0)
    require_whole("mirror", mirror, 0)
    unit = np.abs(data).max()
    if not unit or data.size == data.shape[-1]:
        return data
    margins = [min(mirror, n - 1) for n in data.shape[:-1]]
    # In units of the peak, so that no square overflows.
    wide = np.pad(data / unit, [(m, m) for m in (*margins, 0)], "symmetric")
    grid = Grid.of(wide.shape, dt, replace(settings, dim=data.ndim))
    cube = wide.reshape(*grid.space, grid.samples)
    tiles = _Tiles(grid, settings, dominant_period(cube))
    # Noise shortens the period, and signal raises the median, so both are measured again.
    result = tiles.thresholded(cube, tiles.variances(cube), FIRST_THRESHOLD)
    tiles = _Tiles(grid, settings, dominant_period(result))
    if sigma is None:
        for _ in range(MEASUREMENTS):
            variances = tiles.variances(cube - result)
            result = tiles.thresholded(cube, variances, threshold)
    else:
        variances = [np.full(1, min(sigma / unit, 1e9) ** 2, np.float32)] * len(tiles.placed)
        result = tiles.thresholded(cube, variances, threshold)
    if refine:
        pilots = (np.abs(each) ** 2 + TINY for each in tiles.forward(result))
        refined = zip(tiles.forward(cube), pilots, variances, strict=True)
        result = tiles.inverse(d * (p / (p + v)) for d, p, v in refined)
    inner = tuple(slice(m, m + n) for m, n in zip(margins, data.shape, strict=False))
    return unit * result.astype(data.dtype).reshape(wide.shape)[inner]


class _Tiles:
    """The local f-k transform of (*space, time): a (window, frequency, wavenumber) for each tile.

    Half of each taper goes in and half comes out, scaled to leave the noise's variance alone.
    """

    def __init__(self, grid: Grid, settings: Settings, period: float) -> None:
        def tiling(axis: int, length: int, usual: int) -> Tiling:
            width = settings.width(axis)
            width = usual * (length > 1.25 * usual) if width is None else width
            return Tiling.covering(length, width, settings.overlap)

        time = tiling(1, grid.samples, round(TILE_PERIODS * np.clip(period, 5, 64)))
        along = zip(grid.axes, grid.space, strict=True)
        space = tuple(tiling(axis, n, TILE_TRACES[len(grid.space) - 1]) for axis, n in along)
        self.in_time, self.in_space = ShortTime(time, 2), unitary(tuple(t.size for t in space))
        self.cells = (time.number, len(self.in_time.frequencies))
        self.space = grid.space
        self.placed = placed_tiles(space, tuple(range(t.number) for t in space))

    def forward(self, data: np.ndarray) -> Iterator[np.ndarray]:
        spectra = self.in_time(data)
        for box, taper in self.placed:
            tile = spectra[box] * np.sqrt(taper / taper.mean(), dtype=np.float32)[..., None, None]
            yield self.in_space(tile.reshape(taper.size, -1)).reshape(*self.cells, -1)

    def inverse(self, tiles: Iterable[np.ndarray]) -> np.ndarray:
        total = np.zeros((*self.space, *self.cells), np.complex64)
        for (box, taper), waves in zip(self.placed, tiles, strict=True):
            tile = self.in_space.adjoint(waves.reshape(-1, taper.size)).reshape(total[box].shape)
            total[box] += tile * np.sqrt(taper * taper.mean(), dtype=np.float32)[..., None, None]
        return self.in_time.inverse(total)

    def thresholded(
        self, data: np.ndarray, variances: list[np.ndarray], threshold: float
    ) -> np.ndarray:
        pairs = zip(self.forward(data), variances, strict=True)
        return self.inverse(d * (np.abs(d) ** 2 > threshold**2 * v) for d, v in pairs)

    def variances(self, data: np.ndarray) -> list[np.ndarray]:
        """The noise's power in each tile, from the median over wavenumbers, which signal spares."""
        powers = (np.sort(np.abs(waves) ** 2) for waves in self.forward(data))
        # The median of exponentially distributed powers is ln 2 times their mean.
        medians = (each[..., each.shape[-1] // 2] / math.log(2) for each in powers)
        return [smooth(each, [5, 2])[..., None] for each in medians]

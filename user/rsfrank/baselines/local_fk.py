"""Local f-k thresholding, followed by a Wiener filter that takes its result as the signal."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rsfrank.auto.loop import PASSES, fit_coherent, signal_band
from rsfrank.auto.misfit import signal_share
from rsfrank.auto.scales import Scales
from rsfrank.engine.filtering.cutter import Cutter, time_first
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.settings import Settings
from rsfrank.errors import require_number, require_whole
from rsfrank.local.smoothing import smooth
from rsfrank.methods.base import Method

DEFAULT_THRESHOLD = 2.7
# The default tile, fitted on Bai's models: periods, and traces for one to four spatial axes.
TILE_PERIODS, TILE_TRACES = 4, (24, 14, 10, 0)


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
    noise, period = _noise_and_period(cube.astype(np.float32), grid)
    patch = time_first(cube)
    tiles = _Tiles(grid, settings, period, patch.dtype)

    if sigma is None:
        variances = list(tiles.variances(time_first(noise)))
    else:
        variances = [np.square(sigma / unit)] * tiles.cutter.plan.time.number
    passes = zip(tiles.forward(patch), variances, strict=True)
    result = tiles.inverse(d * (np.abs(d) ** 2 > threshold**2 * v) for d, v in passes)
    if refine:
        pilots = (np.abs(each) ** 2 + np.finfo(patch.dtype).tiny for each in tiles.forward(result))
        refined = zip(tiles.forward(patch), pilots, variances, strict=True)
        result = tiles.inverse(d * (p / (p + v)) for d, p, v in refined)
    inner = tuple(slice(m, m + n) for m, n in zip(margins, data.shape, strict=False))
    return unit * np.moveaxis(result, 0, -1).reshape(wide.shape)[inner]


def _noise_and_period(data: np.ndarray, grid: Grid) -> tuple[np.ndarray, float]:
    """A sample of the noise, and the signal's period in samples, as rule=auto finds them."""
    frame = Scales(data.shape, grid, Settings(), "").loop()
    fit = fit_coherent(data, np.ones_like(data), frame, PASSES)
    band, period = signal_band(fit, frame)
    return frame.traces(fit.misfit * np.sqrt(1 - signal_share(fit, band))), period


class _Tiles:
    """The local f-k transform of (time, *space), one time window after another.

    Half of each taper goes in and half comes out, scaled to leave the noise's variance alone.
    """

    def __init__(self, grid: Grid, settings: Settings, period: float, dtype: np.dtype) -> None:
        usual = [round(TILE_PERIODS * np.clip(period, 5, 64))]
        usual += [TILE_TRACES[len(grid.space) - 1]] * len(grid.space)
        for axis, n, size in zip((1, *grid.axes), (grid.samples, *grid.space), usual, strict=True):
            if settings.width(axis) is None:
                settings = replace(settings, **{f"w{axis}": size if n > 1.25 * size else 0})  # type: ignore[arg-type]
        nfft = 2 * min(settings.w1 or grid.samples, grid.samples)
        plan = Plan.of(grid, replace(settings, nfft=nfft), Method())
        self.cutter = Cutter(plan, tuple(range(tiling.number) for tiling in plan.space), dtype)
        self.shape, self.dtype = (grid.samples, *grid.space), dtype
        self.axes = tuple(range(2, len(grid.space) + 2))
        self.in_time = [np.sqrt(t / t.sum()) for t in map(plan.time.taper, range(plan.time.number))]
        self.in_space = np.stack([np.sqrt(t / t.mean()) for _, t in self.cutter.tiles])

    def forward(self, data: np.ndarray) -> Iterator[np.ndarray]:
        for window, taper in enumerate(self.in_time):
            slices = self.cutter.cut(self.cutter.spectra(data, window, taper))
            yield np.fft.fftn(slices * self.in_space, axes=self.axes, norm="ortho")

    def inverse(self, windows: Iterator[np.ndarray]) -> np.ndarray:
        total = np.zeros(self.shape, self.dtype)
        for window, coefficients in enumerate(windows):
            slices = np.fft.ifftn(coefficients, axes=self.axes, norm="ortho") / self.in_space
            self.cutter.blend(slices, window, total, self.in_time[window])
        return total

    def variances(self, noise: np.ndarray) -> Iterator[np.ndarray]:
        """The noise's mean power over wavenumbers and nearby frequencies."""
        for coefficients in self.forward(noise):
            power = np.mean(np.abs(coefficients) ** 2, self.axes).astype(np.float32)
            yield np.expand_dims(smooth(power, [1, 5]), self.axes)

"""Local f-k thresholding, followed by a Wiener filter that takes its result as the signal."""

from dataclasses import replace

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.auto.measure import measure_noise
from rsfrank.auto.noise import NoiseModel
from rsfrank.auto.refine import wiener
from rsfrank.auto.scales import Scale, frame_for
from rsfrank.engine.cutter import time_first
from rsfrank.engine.grid import Grid
from rsfrank.engine.settings import Settings
from rsfrank.errors import require_number, require_whole

DEFAULT_THRESHOLD = 2.7
TILES = Scale(4, (24, 14, 10, 0))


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
    patch = time_first(wide.reshape(*grid.space, grid.samples))

    noise = measure_noise(patch, grid)
    if sigma is not None:
        white = np.full_like(noise.variance, (sigma / float(unit)) ** 2)
        noise = noise._replace(spectrum=np.ones_like(noise.spectrum), variance=white)
    samples = TILES.periods * noise.period
    length = frame_for(patch, grid, settings, samples, TILES.traces).plan.time.size
    padded = replace(settings, w1=length, nfft=2 * length)
    frame = frame_for(patch, grid, padded, samples, TILES.traces)

    result = _keep_strong(patch, noise, frame, threshold)
    if refine:
        result = wiener(patch, result, noise, frame)
    inner = tuple(slice(m, m + n) for m, n in zip(margins, data.shape, strict=False))
    return unit * np.moveaxis(result, 0, -1).reshape(wide.shape)[inner]


def _keep_strong(data: np.ndarray, noise: NoiseModel, frame: Frame, threshold: float) -> np.ndarray:
    space = tuple(range(2, data.ndim + 1))
    # Half of each tile's taper goes in and half comes out, scaled to leave the noise's rms alone.
    halves = np.stack([np.sqrt(taper / taper.mean()) for _, taper in frame.cutter.tiles])

    def filter_window(slices: np.ndarray, window: int) -> np.ndarray:
        coefficients = np.fft.fftn(slices * halves, axes=space, norm="ortho")
        least = threshold * np.expand_dims(noise.deviation(frame, window), space)
        coefficients[np.abs(coefficients) <= least] = 0
        return np.fft.ifftn(coefficients, axes=space, norm="ortho") / halves

    return frame.apply(data, filter_window)

"""The tile sizes that rule=auto uses. Lengths in time count periods of the dominant frequency."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.engine.grid import Grid
from rsfrank.engine.plan import Plan
from rsfrank.engine.settings import MAX_DIM, Settings
from rsfrank.methods.base import Method


class Scale(NamedTuple):
    periods: float
    traces: tuple[int, ...]  # for one, two, three and four spatial axes; 0 is the whole patch


# Small tiles follow curves and faults; large ones find weak straight events in strong noise.
SMALL = Scale(2.5, (20, 10, 6, 6))
MEDIUM = Scale(5, (48, 18, 10, 0))
LARGE = Scale(16, (0, 0, 0, 0))
WAVENUMBER = Scale(3, (24, 14, 10, 0))

FAST_LENGTHS = np.unique(np.multiply.outer(2 ** np.arange(1, 20), [2, 3, 5]))


def frame_for(
    data: np.ndarray, grid: Grid, settings: Settings, samples: float, traces: tuple[int, ...]
) -> Frame:
    """Tiles of about this size on a patch (time, *space), where `settings` gives none."""
    length, *space = data.shape
    shape = [1] * (grid.dim - 1) + [length]
    for axis, n in zip(grid.axes, space, strict=True):
        shape[-axis] = n
    nearest = int(FAST_LENGTHS[np.abs(np.log(FAST_LENGTHS / samples)).argmin()])
    in_time = nearest if length > 1.25 * nearest else length
    widths = {1: min(in_time, settings.nfft or in_time)}
    for axis, n in zip(grid.axes, space, strict=True):
        wanted = traces[len(space) - 1]
        widths[axis] = wanted if n > 1.25 * wanted else 0
    widths |= {a: w for a in range(1, MAX_DIM + 1) if (w := settings.width(a)) is not None}
    nfft = settings.nfft or int(FAST_LENGTHS[min(widths[1] or length, length) <= FAST_LENGTHS][0])
    sizes = {f"w{axis}": width for axis, width in widths.items()}
    own = replace(settings, fmin=0.0, fmax=None, nfft=nfft, dim=grid.dim, **sizes)  # type: ignore[arg-type]
    return Frame(Plan.of(Grid.of(tuple(shape), grid.dt, own), own, Method()), data.dtype)

"""Tiles to suit a pattern of gaps, and the mutes that new traces take from their neighbours."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rsfrank.engine.filtering.block import placed_tiles
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.fill.sampling import Box
from rsfrank.fill.waves import Waves

# For one to four spatial axes. The first two were fitted on marine gathers and stacks with traces
# hidden; the others are what time and memory allow.
TILE = 20, 14, 12, 10  # nodes along each axis, where every other one has a trace
WIDEST_TILE = 256, 40, 16, 12  # that a hole may call for
ACROSS = 4, 2, 1.75, 1.5  # the least width of a tile over that of the widest hole
OVERLAP = 0.5, 0.5, 0.34, 0.25
PADDING = 1.5, 1.5, 1.4, 1.3

Tile = tuple[Box, np.ndarray]
"""Where it lies in the patch, and its taper."""


class Layout(NamedTuple):
    waves: Waves
    tiles: list[Tile]

    @classmethod
    def of(cls, live: np.ndarray) -> Layout:
        """Tiles grow where traces are sparse, and to reach across the widest hole."""
        kind, sparseness = live.ndim - 1, _sparseness(live)
        strides = [
            max(int(np.gcd.reduce(np.diff(np.flatnonzero(each)))), 1) for each in _lines(live)
        ]
        across = min(ACROSS[kind] * widest_hole(live), WIDEST_TILE[kind])
        sizes = [round(max(TILE[kind] * each, across)) for each in sparseness]
        # Two tiles that nearly coincide would cost twice as much as one a little larger.
        tilings = tuple(
            Tiling.covering(n, size if n > 1.25 * size else n, OVERLAP[kind])
            for n, size in zip(live.shape, sizes, strict=True)
        )
        placed = placed_tiles(tilings, tuple(range(tiling.number) for tiling in tilings))
        waves = Waves([tiling.size for tiling in tilings], PADDING[kind], sparseness, strides)
        return cls(waves, [(box, taper.astype(np.float32)) for box, taper in placed])

    def only(self, wanted: Callable[[Box], object]) -> Layout:
        return self._replace(tiles=[tile for tile in self.tiles if wanted(tile[0])])


def widest_hole(live: np.ndarray) -> int:
    """Twice the farthest that a node is from a live one, along any axis."""
    reached, distance = live, 0
    while reached.any() and not reached.all():
        reached, distance = _widened(reached), distance + 1
    return 2 * distance


def mute_like_neighbours(filled: np.ndarray, first: np.ndarray, last: np.ndarray) -> None:
    """Zeroes the top and the bottom of each trace as far as all the live ones near it are zero.

    `first` and `last` are as from `live_span`, for the traces recorded at or nearest to each node.
    """
    if not ((first > 0) | (last < filled.shape[-1] - 1))[first <= last].any():
        return
    for _ in range(max(widest_hole(first <= last), 1)):
        first, last = -_widened(-first), _widened(last)
    time = np.arange(filled.shape[-1])
    filled[(time < first[..., None]) | (time > last[..., None])] = 0


def live_span(nonzero: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each trace's first and last true sample. With none, the first comes after the last."""
    samples, live = nonzero.shape[-1], nonzero.any(axis=-1)
    first, last = nonzero.argmax(axis=-1), samples - 1 - nonzero[..., ::-1].argmax(axis=-1)
    return np.where(live, first, samples), np.where(live, last, -1)


def _lines(live: np.ndarray) -> list[np.ndarray]:
    """Along each axis, the positions at which any node is live."""
    axes = set(range(live.ndim))
    return [np.asarray(live.any(axis=tuple(axes - {axis}))) for axis in range(live.ndim)]


def _sparseness(live: np.ndarray) -> list[float]:
    """Along each axis, the mean spacing of live nodes over 2, or 1 if they are closer than that."""
    lines = _lines(live)
    within = (math.prod(int(each.sum()) for each in lines) / live.sum()) ** (1 / live.ndim)
    return [max(within / each.mean() / 2, 1.0) for each in lines]


def _widened(values: np.ndarray) -> np.ndarray:
    """The largest of each value and its neighbours, diagonal ones included."""
    values = values.copy()
    for axis in range(values.ndim):
        along = np.moveaxis(values, axis, 0)
        along[1:] = np.maximum(along[1:], along[:-1])
        along[:-1] = np.maximum(along[:-1], along[1:])
    return values

"""Settings made definite for one data set: tiles, band, embedding and solver."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.errors import InputError
from rsfrank.linalg import Embedding
from rsfrank.linalg.backend import Backend
from rsfrank.linalg.solver import choose_backend
from rsfrank.methods.base import Method


class Plan(NamedTuple):
    grid: Grid
    settings: Settings
    time: Tiling
    space: tuple[Tiling, ...]  # slowest axis first
    nfft: int
    band: slice  # of the real FFT's bins
    kinds: str
    embedding: Embedding

    @classmethod
    def of(cls, grid: Grid, settings: Settings, method: Method) -> Plan:
        time = tiling(grid.samples, 1, usual_samples(method.tile_seconds, grid.dt), settings)
        traces = method.tile_traces[len(grid.space) - 1]
        space = tuple(
            tiling(length, axis, traces, settings)
            for length, axis in zip(grid.space, grid.axes, strict=True)
        )
        nfft = settings.nfft or 1 << (time.size - 1).bit_length()
        if nfft < time.size:
            raise InputError(
                f"nfft={nfft} is shorter than the tile's {time.size} samples; "
                "raise nfft or lower w1"
            )
        kinds = _kinds(grid, settings, method)
        embedding = Embedding.of(tuple(tiles.size for tiles in space), kinds)
        if math.prod(grid.space) > 1:
            method.check(embedding)
        return cls(
            grid, settings, time, space, nfft, band(grid.dt, nfft, settings), kinds, embedding
        )

    @property
    def frequencies(self) -> int:
        return int(self.band.stop - self.band.start)

    @property
    def tiles(self) -> tuple[Tiling, ...]:
        """Time, and then space."""
        return (self.time, *self.space)

    def tilings(self) -> dict[int, Tiling]:
        """The tiles along each filtered axis, by its RSF number."""
        return {1: self.time} | dict(zip(self.grid.axes, self.space, strict=True))

    def ranks_shape(self) -> tuple[int, ...]:
        """The data's shape with an entry per tile, and then frequency."""
        tilings, lengths = self.tilings(), enumerate(self.grid.shape[::-1], 1)
        counts = [tilings[axis].number if axis in tilings else n for axis, n in lengths]
        return (*counts[::-1], self.frequencies)

    def backend(self) -> Backend:
        """Chosen where the work is done, since a cluster's processors may differ."""
        return choose_backend(self.settings.solver, self.embedding)

    def resolved(self) -> dict[str, Any]:
        """The settings that were left open, as they came out."""
        widths = dict(zip(self.grid.axes, (tiles.size for tiles in self.space), strict=True))
        kinds = dict(zip(self.grid.axes, self.kinds, strict=True))
        spatial = range(2, self.grid.dim + 1)
        return {
            "dim": self.grid.dim,
            "w1": self.time.size,
            **{f"w{axis}": widths.get(axis, 1) for axis in spatial},
            "nfft": self.nfft,
            "fmax": 0.5 / self.grid.dt if self.settings.fmax is None else self.settings.fmax,
            "embed": [kinds.get(axis, "c") for axis in spatial],
        }


def usual_samples(seconds: float, dt: float) -> int:
    """A default length. Steps outside 1 to 8 ms, depth steps among them, count as the nearer."""
    return round(seconds / min(max(dt, 0.001), 0.008))


def tiling(length: int, axis: int, default: int, settings: Settings) -> Tiling:
    size = settings.width(axis)
    if size is None:
        # Two tiles that nearly coincide would cost twice as much as one a little larger.
        size = default if length >= 1.5 * default else length
    return Tiling.covering(length, size, settings.overlap)


def band(dt: float, nfft: int, settings: Settings) -> slice:
    """Bins floor(fmin dt nfft) to floor(fmax dt nfft), both included."""
    nyquist = 0.5 / dt
    slack = 1 + 1e-6  # a frequency on a bin must not fall below it because dt was rounded
    if settings.fmin > nyquist * slack:
        raise InputError(
            f"the band is empty: fmin={settings.fmin:g} is above the Nyquist frequency, "
            f"{nyquist:g} Hz; lower fmin or check the time step"
        )
    highest = nyquist if settings.fmax is None else min(settings.fmax, nyquist)
    first, last = (min(int(f * dt * nfft * slack), nfft // 2) for f in (settings.fmin, highest))
    return slice(first, last + 1)


def _kinds(grid: Grid, settings: Settings, method: Method) -> str:
    given = settings.kinds
    if not given:
        return method.default_embed(len(grid.space))
    if len(given) > grid.dim - 1:
        raise InputError(
            f"embed={','.join(given)} names {len(given)} spatial axes but dim={grid.dim} has "
            f"{grid.dim - 1}; shorten embed or raise dim"
        )
    # As in Madagascar, a short list repeats its last entry.
    return "".join(given[min(axis - 2, len(given) - 1)] for axis in grid.axes)

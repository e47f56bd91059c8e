"""Where the recorded traces of some tiles lie: on the nodes of the grid, or between them.

A slice is one time window of one tile, and slices are ordered by tile and then by window.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rsfrank.fill.waves import Waves, plane_waves
from rsfrank.linalg.gridding import Stencil
from rsfrank.local.wavenumbers import Transform

Box = tuple[slice, ...]

# Waves are evaluated on a finer lattice and interpolated from there with a Kaiser-Bessel kernel,
# which is right to about 1 %. Beatty, Nishimura and Pauly (2005), IEEE Trans. Med. Imaging 24, 799.
OVERSAMPLING, TAPS = 1.5, 4
KAISER = math.pi * math.sqrt((TAPS * (1 - 0.5 / OVERSAMPLING)) ** 2 - 0.8)


class Sampling(Protocol):
    density: np.ndarray  # recorded traces per node, for each slice

    def recorded(self, frequency: np.ndarray) -> np.ndarray:
        """The tiles' traces, from one frequency of the whole patch."""

    def sample(self, spectra: np.ndarray) -> np.ndarray:
        """The sum of the waves at each recorded trace."""

    def adjoint(self, traces: np.ndarray) -> np.ndarray: ...

    def restored(self, spectra: np.ndarray | None, recorded: np.ndarray) -> np.ndarray:
        """The sum of the waves at each node, plus what they leave of the recorded traces.

        None stands for no waves.
        """


def cut(frequency: np.ndarray, boxes: Sequence[Box]) -> np.ndarray:
    """(*space, window) to (node, slice)."""
    tiles = np.concatenate([frequency[box] for box in boxes], axis=-1)
    return tiles.reshape(-1, tiles.shape[-1])


class OnNodes:
    """Every node has a trace, which is zero where `live`, of shape (*space, window), is false."""

    def __init__(self, waves: Waves, boxes: Sequence[Box], live: np.ndarray) -> None:
        self._waves, self._boxes = waves, boxes
        self._live = cut(live, boxes)
        self._factor = self._live.astype(np.complex64)
        self.density = self._live.mean(axis=0, dtype=np.float32)

    def recorded(self, frequency: np.ndarray) -> np.ndarray:
        return np.asarray(cut(frequency, self._boxes) * self._factor)

    def sample(self, spectra: np.ndarray) -> np.ndarray:
        traces = self._waves.plain.adjoint(spectra)
        traces *= self._factor
        return traces

    def adjoint(self, traces: np.ndarray) -> np.ndarray:
        return self._waves.plain(traces)

    def restored(self, spectra: np.ndarray | None, recorded: np.ndarray) -> np.ndarray:
        if spectra is None:
            return recorded
        return np.where(self._live, recorded, self._waves.plain.adjoint(spectra))


class BetweenNodes:
    """Traces at `positions`, of shape (trace, axis), counted in nodes from the patch's corner.

    A tile takes those within `reach` of its outer nodes.
    """

    def __init__(
        self,
        waves: Waves,
        boxes: Sequence[Box],
        positions: np.ndarray,
        reach: np.ndarray,
        windows: int,
    ) -> None:
        self._waves, self._windows = waves, windows
        # Traces in the order of their nodes find the lattice in the cache.
        order = np.lexsort(np.rint(positions).T[::-1])
        members = [order[near(positions, box, reach)[order]] for box in boxes]
        # Tiles are made up with traces of no weight, to one number that `fit` can divide.
        self._index = np.zeros((-(-max(map(len, members)) // 8) * 8, len(boxes)), np.intp)
        used = np.arange(len(self._index))[:, None] < [len(each) for each in members]
        self._index.T[used.T] = np.concatenate(members)
        corners = np.array([[span.start for span in box] for box in boxes])
        local = np.where(used[..., None], positions[self._index] - corners, 0)

        self._lattice, self._stencil = _interpolation(waves, local, used)

        self._used = np.repeat(used, windows, axis=1)
        self._share = np.repeat(used / _fold(positions)[self._index], windows, 1).astype(np.float32)
        volume = np.prod(np.add(waves.shape, 2 * reach - 1))
        self.density = (self._used.sum(axis=0) / volume).astype(np.float32)

    def recorded(self, frequency: np.ndarray) -> np.ndarray:
        return np.asarray(frequency[self._index].reshape(self._used.shape) * self._used)

    def sample(self, spectra: np.ndarray) -> np.ndarray:
        lattice = self._lattice.adjoint(spectra).reshape(-1, self._windows)
        return self._stencil(lattice).reshape(self._used.shape)

    def adjoint(self, traces: np.ndarray) -> np.ndarray:
        lattice = self._stencil.adjoint(traces.reshape(-1, self._windows))
        return self._lattice(lattice.reshape(-1, traces.shape[1]))

    def restored(self, spectra: np.ndarray | None, recorded: np.ndarray) -> np.ndarray:
        if spectra is None:
            return self._waves.plain.adjoint(self.adjoint(recorded * self._share))
        left = (recorded - self.sample(spectra)) * self._share
        return self._waves.plain.adjoint(spectra + self.adjoint(left))


def margins(shape: Sequence[int]) -> np.ndarray:
    """How far beyond its outer nodes a tile takes traces from."""
    return np.maximum(np.array(shape) / 8 - 0.5, 0.5)


def near(positions: np.ndarray, box: Box, reach: np.ndarray) -> np.ndarray:
    first, last = np.array([(span.start, span.stop - 1) for span in box]).T
    return np.asarray(((positions >= first - reach) & (positions <= last + reach)).all(axis=1))


def _fold(positions: np.ndarray) -> np.ndarray:
    """For each trace, the number of traces that share its nearest node."""
    _, node, counts = np.unique(np.rint(positions), axis=0, return_inverse=True, return_counts=True)
    return np.asarray(counts[node.ravel()])


def _interpolation(waves: Waves, local: np.ndarray, used: np.ndarray) -> tuple[Transform, Stencil]:
    """The transform from the lattice, and the way from there to `local`, (trace, tile, axis)."""
    tiles = local.shape[1]
    points, weights = np.zeros((used.size, 1), np.intc), used.reshape(-1, 1).astype(np.float32)
    matrices = []
    for axis, k in enumerate(waves.wavenumbers):
        lattice, taps, kernel, response = _lattice(local[..., axis].ravel(), k)
        matrices.append(plane_waves(lattice, k) / response)
        points = (points[..., None] * len(lattice) + taps[:, None]).reshape(used.size, -1)
        weights = (weights[..., None] * kernel[:, None]).reshape(points.shape)
    points = points * tiles + np.arange(used.size, dtype=np.intc)[:, None] % tiles
    return Transform(matrices), Stencil(points, weights, tiles * math.prod(map(len, matrices)))


def _lattice(x: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, ...]:
    """Along one axis: the lattice, the points and weights of each x, and the kernel's response."""
    length = int(OVERSAMPLING * np.ptp(x)) + TAPS
    distinct, which = np.unique(x.astype(np.float32), return_inverse=True)
    if len(distinct) <= length:  # as along inlines and crosslines, which need no interpolation
        return (
            distinct,
            which[:, None].astype(np.intc),
            np.ones((len(x), 1), np.float32),
            np.ones(1),
        )
    place, lead = OVERSAMPLING * (x[:, None] - x.min()), TAPS // 2 - 1
    taps = place.astype(np.intc) + np.arange(TAPS, dtype=np.intc)
    distance = 2 * (taps - lead - place) / TAPS
    kernel = np.i0(KAISER * np.sqrt(np.maximum(1 - distance**2, 0))) / np.i0(KAISER)
    root = np.sqrt(KAISER**2 - (np.pi * TAPS * k / OVERSAMPLING) ** 2)
    response = TAPS * np.sinh(root) / (np.i0(KAISER) * root)
    lattice = x.min() + (np.arange(length) - lead) / OVERSAMPLING
    return lattice, taps, kernel.astype(np.float32), response

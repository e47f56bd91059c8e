"""Where the recorded traces of some tiles lie: on the nodes of the grid, or between them.

A slice is one time window of one tile, and slices are ordered by tile and then by window.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rsfrank.fill.waves import Waves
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

    def restored(self, spectra: np.ndarray, recorded: np.ndarray) -> np.ndarray:
        """The sum of the waves at each node, plus what they leave of the recorded traces."""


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

    def restored(self, spectra: np.ndarray, recorded: np.ndarray) -> np.ndarray:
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
        from scipy.sparse import csr_array

        self._waves, self._windows = waves, windows
        members = [np.flatnonzero(near(positions, box, reach)) for box in boxes]
        # Tiles with fewer traces than the fullest are made up with traces of no weight.
        self._index = np.zeros((max(map(len, members)), len(boxes)), np.intp)
        used = np.arange(len(self._index))[:, None] < [len(each) for each in members]
        self._index.T[used.T] = np.concatenate(members)
        corners = np.array([[span.start for span in box] for box in boxes])
        local = np.where(used[..., None], positions[self._index] - corners, 0)

        self._lattice, points, weights = _interpolation(waves, local, reach)
        tile = np.arange(len(boxes))
        points = points * len(boxes) + tile[:, None]
        starts = np.arange(0, points.size + 1, points.shape[-1])
        size = len(boxes) * math.prod(_lattice_lengths(waves.shape, reach))
        entries = ((weights * used[..., None]).ravel(), points.ravel(), starts)
        self._matrix = csr_array(entries, shape=(used.size, size))
        self._transposed = self._matrix.T

        self._used = np.repeat(used, windows, axis=1)
        self._share = np.repeat(used / _fold(positions)[self._index], windows, 1).astype(np.float32)
        volume = np.prod(np.add(waves.shape, 2 * reach - 1))
        self.density = (self._used.sum(axis=0) / volume).astype(np.float32)

    def recorded(self, frequency: np.ndarray) -> np.ndarray:
        return np.asarray(frequency[self._index].reshape(self._used.shape) * self._used)

    def sample(self, spectra: np.ndarray) -> np.ndarray:
        lattice = self._lattice.adjoint(spectra).view(np.float32).reshape(-1, 2 * self._windows)
        return np.asarray(self._matrix @ lattice).view(np.complex64).reshape(self._used.shape)

    def adjoint(self, traces: np.ndarray) -> np.ndarray:
        lattice = self._transposed @ traces.view(np.float32).reshape(-1, 2 * self._windows)
        return self._lattice(lattice.view(np.complex64).reshape(-1, traces.shape[1]))

    def restored(self, spectra: np.ndarray, recorded: np.ndarray) -> np.ndarray:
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


def _lattice_lengths(shape: Sequence[int], reach: np.ndarray) -> list[int]:
    return [int(OVERSAMPLING * (n - 1 + 2 * r)) + TAPS for n, r in zip(shape, reach, strict=True)]


def _interpolation(
    waves: Waves, local: np.ndarray, reach: np.ndarray
) -> tuple[Transform, np.ndarray, np.ndarray]:
    """The transform from the lattice, and each trace's lattice points and their weights."""
    lengths, lead = _lattice_lengths(waves.shape, reach), TAPS // 2 - 1
    points = np.zeros((*local.shape[:-1], 1), np.int64)
    weights: np.ndarray = np.ones(points.shape, np.float32)
    for axis, length in enumerate(lengths):
        place = OVERSAMPLING * (local[..., axis, None] + reach[axis]) + lead
        taps = np.clip(place.astype(np.int64) - lead, 0, length - TAPS) + np.arange(TAPS)
        kernel = np.i0(KAISER * np.sqrt(np.maximum(1 - (2 * (taps - place) / TAPS) ** 2, 0)))
        kernel = (kernel / np.i0(KAISER)).astype(np.float32)
        points = (points[..., None] * length + taps[..., None, :]).reshape(*taps.shape[:-1], -1)
        weights = (weights[..., None] * kernel[..., None, :]).reshape(points.shape)

    lattice = [
        (np.arange(n) - lead) / OVERSAMPLING - r for n, r in zip(lengths, reach, strict=True)
    ]
    matrices = []
    for matrix, k in zip(waves.at(lattice), waves.wavenumbers, strict=True):
        root = np.sqrt(KAISER**2 - (np.pi * TAPS * k / OVERSAMPLING) ** 2)
        matrices.append(matrix * (np.i0(KAISER) * root / (TAPS * np.sinh(root))))  # its response
    return Transform(matrices), points, weights

"""The plane waves that a tile is made of."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from rsfrank.engine.planning.tiles import hann
from rsfrank.local.wavenumbers import Transform

# A milder taper than Hann's leaks more, but resolves dips better.
TAPER_POWER = 0.65


def plane_waves(positions: np.ndarray, wavenumbers: np.ndarray) -> np.ndarray:
    """One axis's matrix of a `Transform`."""
    phases = -2j * np.pi * np.outer(positions, wavenumbers)
    return np.asarray(np.exp(phases) / math.sqrt(len(wavenumbers)))


class Waves:
    """The wavenumbers of a tile, in cycles per node.

    There are `padding` times as many as nodes along each axis, so that an event that leaves one
    side of the tile need not come back in at the other. Along each axis, `sparseness` is half the
    mean spacing of the recorded traces, and only every so many nodes, by `strides`, can have one.
    """

    def __init__(
        self,
        shape: Sequence[int],
        padding: float,
        sparseness: Sequence[float],
        strides: Sequence[int],
    ) -> None:
        self.shape, self.sparseness, self.strides = tuple(shape), sparseness, strides
        self.lengths = [s * math.ceil(padding * n / s) for n, s in zip(shape, strides, strict=True)]
        self.wavenumbers = [(np.arange(n) - n // 2) / n for n in self.lengths]
        self.nodes, self.count = math.prod(shape), math.prod(self.lengths)
        at_nodes = [
            plane_waves(np.arange(n), k) for n, k in zip(shape, self.wavenumbers, strict=True)
        ]
        self.plain = Transform(at_nodes)
        self.tapered = Transform([m * hann(len(m))[:, None] ** TAPER_POWER for m in at_nodes])

    def stretched(self, power: np.ndarray, ratio: float, cycles: int = 1) -> np.ndarray:
        """The same dips at `ratio` times the frequency.

        `power` spans an odd number of `cycles` along each axis, and so may reach beyond Nyquist.
        """
        matrices = []
        for n in self.lengths:
            bins = np.arange(cycles * n) - cycles * n // 2
            matrices.append(np.maximum(1 - np.abs(bins / ratio - bins[:, None]), 0))
        return Transform(matrices)(power.T)

    def aliased(self, power: np.ndarray) -> np.ndarray:
        """The mean power of each set of waves that regular gaps make alike."""
        pairs = [(s, n // s) for n, s in zip(self.lengths, self.strides, strict=True)]
        split = power.reshape(len(power), *itertools.chain(*pairs))
        return np.asarray(split.mean(axis=tuple(range(1, split.ndim, 2)))).reshape(len(power), -1)

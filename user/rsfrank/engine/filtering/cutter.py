"""From a block's traces to its tiles' frequency slices, and back."""

from __future__ import annotations

import math

import numpy as np

from rsfrank.engine.filtering.block import placed_tiles
from rsfrank.engine.planning.plan import Plan


def time_first(traces: np.ndarray) -> np.ndarray:
    """The layout inside the frequency loop, in which slices are contiguous."""
    return np.ascontiguousarray(np.moveaxis(traces, -1, 0))


class Cutter:
    """Cuts up, and blends into, arrays of shape (time, *block).

    Spatial tapers commute with the FFT, so each trace is transformed once per time window, however
    many tiles share it. Tiles are tapered only on the way out: a taper going in raises the rank.
    """

    def __init__(self, plan: Plan, tiles: tuple[range, ...], dtype: np.dtype) -> None:
        self.plan = plan
        self.tiles = [
            ((slice(None), *where), taper.astype(dtype))
            for where, taper in placed_tiles(plan.space, tiles)
        ]
        self._dtype = dtype
        # Complex, since NumPy multiplies arrays of one type much faster than it converts.
        self._tapers = np.stack([taper for _, taper in self.tiles]).astype(
            np.result_type(dtype, np.complex64)
        )

    def times(self, window: int) -> slice:
        return self.plan.time.span(range(window, window + 1))

    def spectra(self, data: np.ndarray, window: int, gain: np.ndarray | None = None) -> np.ndarray:
        """Every frequency of a time window, for all the block's traces.

        `gain` multiplies the window's samples. With a sum of squares of 1, which the flat default
        has, white noise has the same rms in a slice as in time.
        """
        samples = data[self.times(window)]
        padded = np.zeros((self.plan.nfft, *samples.shape[1:]), self._dtype)
        factors = self._along_time(self._gain(gain) * self.plan.nfft)
        np.multiply(samples, factors, out=padded[: len(samples)])
        # Unless it has to scale the result, NumPy transforms in double precision, 7 times slower.
        return np.fft.rfft(padded, axis=0, norm="forward")

    def cut(self, planes: np.ndarray) -> np.ndarray:
        """(anything, *block) to (anything, tile, *space)."""
        return np.stack([planes[where] for where, _ in self.tiles], axis=1)

    def blend(
        self,
        slices: np.ndarray,
        window: int,
        total: np.ndarray,
        gain: np.ndarray | None = None,
        outside: np.ndarray | None = None,
    ) -> None:
        """Adds a window's tiles to `total`, undoing `gain`. `outside` has the other frequencies."""
        plan = self.plan
        spectra = np.zeros((plan.nfft // 2 + 1, *total.shape[1:]), slices.dtype)
        if outside is not None:
            for where, taper in self.tiles:
                spectra[where] += outside[where] * taper
            spectra[plan.band] = 0
        in_band = spectra[plan.band]
        tapered = slices * self._tapers
        for tile, (where, _) in enumerate(self.tiles):
            in_band[where] += tapered[:, tile]
        samples = np.fft.irfft(spectra, plan.nfft, axis=0)[: plan.time.size]
        samples *= self._along_time(plan.time.taper(window) / self._gain(gain))
        total[self.times(window)] += samples

    def _gain(self, gain: np.ndarray | None) -> np.ndarray:
        size = self.plan.time.size
        return np.full(size, 1 / math.sqrt(size)) if gain is None else gain

    def _along_time(self, values: np.ndarray) -> np.ndarray:
        return values.astype(self._dtype).reshape(-1, *[1] * len(self.plan.space))

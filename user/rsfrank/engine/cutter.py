"""From a block's traces to its tiles' frequency slices, and back."""

from __future__ import annotations

import math

import numpy as np

from rsfrank.engine.block import Block, placed_tiles
from rsfrank.engine.plan import Plan
from rsfrank.methods.missing import Known


class Cutter:
    """Holds a block with time first, so that frequency slices are contiguous.

    Spatial tapers commute with the FFT, so each trace is transformed once per time window, however
    many tiles share it. Tiles are tapered only on the way out: a taper going in raises the rank.
    """

    def __init__(self, plan: Plan, block: Block) -> None:
        self.plan = plan
        self.data = np.ascontiguousarray(np.moveaxis(block.data, -1, 0))
        self.mask = None if block.mask is None else np.moveaxis(block.mask, -1, 0)
        self.tiles = [
            ((slice(None), *where), taper.astype(self.data.dtype))
            for where, taper in placed_tiles(plan.space, block.tiles)
        ]
        self._scale = math.sqrt(plan.time.size)  # white noise then has the same rms in a slice
        self._padded = np.zeros((plan.nfft, *self.data.shape[1:]), self.data.dtype)

    def spectra(self, window: int) -> np.ndarray:
        """Every frequency of a time window, for all the block's traces."""
        samples = self.data[self._times(window)]
        np.divide(samples, self._scale, out=self._padded[: len(samples)])
        return np.fft.rfft(self._padded, axis=0)

    def cut(self, planes: np.ndarray) -> np.ndarray:
        """(anything, *block) to (anything, tile, *space)."""
        return np.stack([planes[where] for where, _ in self.tiles], axis=1)

    def blend(
        self, slices: np.ndarray, window: int, total: np.ndarray, outside: np.ndarray | None = None
    ) -> None:
        """Adds the tiles of a window to `total`, with `outside` as the spectra beyond the band."""
        plan = self.plan
        spectra = np.zeros((plan.nfft // 2 + 1, *self.data.shape[1:]), slices.dtype)
        if outside is not None:
            for where, taper in self.tiles:
                spectra[where] += outside[where] * taper
            spectra[plan.band] = 0
        in_band = spectra[plan.band]
        for tile, (where, taper) in enumerate(self.tiles):
            in_band[where] += slices[:, tile] * taper
        samples = np.fft.irfft(spectra, plan.nfft, axis=0)[: plan.time.size]
        taper = (self._scale * plan.time.taper(window)).astype(total.dtype)
        samples *= taper.reshape(-1, *[1] * len(plan.space))
        total[self._times(window)] += samples

    def tiles_with_gaps(self, window: int) -> np.ndarray:
        if self.mask is None:
            return np.zeros(0, int)
        whole = self._recorded(window).min(axis=0, keepdims=True)
        return np.flatnonzero([not whole[where].all() for where, _ in self.tiles])

    def known(self, window: int, tiles: np.ndarray | slice = np.s_[:]) -> Known:
        recorded = self.cut(self._recorded(window))[:, tiles]
        traces = recorded.max(axis=0)
        if (recorded == traces).all():
            factor = traces.astype(np.result_type(self.data, np.complex64))
            return Known(traces, lambda slices: slices * factor)

        # Gaps within traces can only be cut out in time. The padding counts as recorded zeros.
        plan = self.plan
        padding = np.broadcast_to(traces, (plan.nfft - len(recorded), *traces.shape))
        padded = np.concatenate([recorded, padding])

        def restrict(slices: np.ndarray) -> np.ndarray:
            spectra = np.zeros((plan.nfft // 2 + 1, *traces.shape), slices.dtype)
            spectra[plan.band] = slices
            return np.fft.rfft(np.fft.irfft(spectra, plan.nfft, axis=0) * padded, axis=0)[plan.band]

        return Known(traces, restrict)

    def _recorded(self, window: int) -> np.ndarray:
        if self.mask is None:
            return np.ones((1, *self.data.shape[1:]), bool)
        return self.mask if len(self.mask) == 1 else self.mask[self._times(window)]

    def _times(self, window: int) -> slice:
        return self.plan.time.span(range(window, window + 1))

"""rule=auto on data of any size: overlapping patches, each denoised on its own."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rsfrank.auto.advice import advise
from rsfrank.auto.frame import Frames
from rsfrank.auto.patch import Options, denoise_patch
from rsfrank.auto.ranks import reported_tiles, resampled
from rsfrank.engine.filtering.block import Advice, Block, BlockOutput, owned, spans
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan, band
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.fill.patchwise import Patchwise, evenly
from rsfrank.linalg.solver import ParallelMap
from rsfrank.methods.trickett import Trickett

# What memory allows: the most samples and traces in a patch, and the traces shared with the next,
# for one to four spatial axes.
PATCH_SAMPLES = (2048, 600, 256, 128)
PATCH_TRACES = (512, 72, 24, 13)
SHARED_TRACES = (32, 10, 4, 2)
LONGEST_WINDOW = 2048  # A window's Fourier matrix grows as its length squared.
PATCH_COPIES = 30  # single-precision arrays of a patch's size that are held at once, measured


class AutoFilter(Patchwise):
    """Gaps are filled in the same way whether or not a mask asks for reconstruction."""

    plan: Plan
    rounds_per_block = 8

    def __init__(self, grid: Grid, settings: Settings, masked: bool, options: Options) -> None:
        n = len(grid.space) - 1
        space = tuple(
            _patches(length, PATCH_TRACES[n], SHARED_TRACES[n], settings.width(axis))
            for length, axis in zip(grid.space, grid.axes, strict=True)
        )
        super().__init__(grid, settings, space)
        self._advises = settings.leakcheck and options.strength >= 1 and not settings.keep
        if options.remove_statics:  # Statics are coherent with the signal, and are meant to go.
            self.settings = replace(settings, leakcheck=False)
        # Statics are measured along the trace, so short spatial axes make room for longer traces.
        room = math.prod(max(PATCH_TRACES[n] / length, 1) for length in grid.space)
        samples = min(int(PATCH_SAMPLES[n] * max(room / 4, 1)), LONGEST_WINDOW)
        window = None if settings.w1 is None else min(settings.w1 or grid.samples, LONGEST_WINDOW)
        self.time, self.options = _patches(grid.samples, samples, samples // 8, window), options
        self.plan = Plan.of(grid, replace(settings, nfft=None), Trickett())
        self._nfft = 1 << (grid.samples - 1).bit_length()
        self._band = band(grid.dt, self._nfft, settings)
        self._is_whole_band = self._band == slice(0, self._nfft // 2 + 1)
        self.is_idle = not (options.strength or options.remove_statics) and (
            self._is_whole_band or settings.outside == "keep"
        )

    def outputs(
        self, block: Block, wanted: frozenset[str], parallel_map: ParallelMap
    ) -> BlockOutput:
        data, mask, tuning = block.data, block.mask, self.options.tuning
        if self.is_idle and mask is None and wanted == {"filtered"}:
            return BlockOutput({"filtered": data})
        outputs = {name: np.zeros_like(data) for name in (wanted | {"filtered"}) - {"ranks"}}
        reported = self.rank_tiles(block.tiles)
        ranks = np.zeros((*map(len, reported), self.plan.time.number, self.plan.frequencies))
        shape = (*data.shape[:-1], self.time.size)
        frames = Frames.of(shape, self.grid, self.settings, self.plan.kinds, tuning)
        corrupt, remarks = np.zeros(data.shape, bool), []
        for window in range(self.time.number):
            times = (..., self.time.span(range(window, window + 1)))
            taper = self.time.taper(window).astype(data.dtype)
            recorded = mask if mask is None or mask.shape[-1] == 1 else mask[times]
            result = denoise_patch(data[times], recorded, frames, self.options, parallel_map)
            outputs["filtered"][times] += result.data * taper
            corrupt[times] |= result.corrupt
            remarks.append(result.remark)
            if "shifts" in wanted:
                outputs["shifts"][times] += frames.fit.stft.by_sample(result.delays) * taper
            if "ranks" in wanted:
                patch = (*(run[0] for run in block.tiles), window)
                ranks[..., reported_tiles(self.time, window, self.plan.time), :] = resampled(
                    result.ranks, frames.final[0], self.plan, (*self.space, self.time), patch
                )

        advice: tuple[Advice, ...] = ()
        if self._advises:
            corner = [span.start for span in spans(self.space, block.tiles)]
            window = frames.fit.tilings[-1].size
            advice = tuple(advise(data * ~corrupt, outputs["filtered"], corner, window, tuning))
        outputs["filtered"] = self._in_band(outputs["filtered"], data)
        if "ranks" in wanted:
            outputs["ranks"] = ranks.reshape(*ranks.shape[:-2], math.prod(ranks.shape[-2:]))
        where = ",".join(str(run[0]) for run in block.tiles[::-1])
        count = int(np.count_nonzero(corrupt[owned(self.space, block.tiles)]))
        return BlockOutput(outputs, f"patch {where}: " + " | ".join(remarks), count, advice=advice)

    def _in_band(self, filtered: np.ndarray, data: np.ndarray) -> np.ndarray:
        """Tiles are too short to give the band sharp edges, so whole traces do."""
        if self._is_whole_band:
            return filtered
        spectra = np.fft.rfft(data, self._nfft) * (self.settings.outside == "keep")
        spectra[..., self._band] = np.fft.rfft(filtered, self._nfft)[..., self._band]
        return np.fft.irfft(spectra, self._nfft)[..., : self.grid.samples]

    def rank_tiles(self, tiles: tuple[range, ...]) -> tuple[range, ...]:
        return tuple(
            reported_tiles(patches, run[0], fine)
            for patches, run, fine in zip(self.space, tiles, self.plan.space, strict=True)
        )

    def workspace(self) -> int:
        traces = math.prod(tiling.size for tiling in self.space)
        lanczos = 8 * 16 * 40 * traces
        return PATCH_COPIES * 4 * traces * self.time.size + lanczos

    def resolved(self) -> dict[str, Any]:
        """Tiles stay open, since there are three sizes of them."""
        return {key: self.plan.resolved()[key] for key in ("dim", "fmax", "embed")}

    def describe(self) -> str:
        return f"{super().describe()} by {self.time.size} samples; {self.plan.backend().name}"


def _patches(length: int, most: int, shared: int, tile: int | None) -> Tiling:
    """A patch holds at least two of the user's tiles, and a size of 0 takes the whole axis."""
    widest = length if tile == 0 else max(most, 2 * (tile or 0))
    return evenly(length, widest, max(shared, (tile or 0) // 2) / widest if widest < length else 0)

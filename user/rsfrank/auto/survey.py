"""rule=auto on data of any size: overlapping patches, each denoised on its own."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rsfrank.auto.patch import denoise_patch
from rsfrank.auto.ranks import reported_tiles, resampled
from rsfrank.auto.scales import Scales
from rsfrank.engine.filtering.block import Block, BlockOutput, owned, placed_tiles
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan, band
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.linalg.solver import ParallelMap
from rsfrank.methods.trickett import Trickett

# The most samples and traces in a patch, and the traces shared with the next, by number of axes.
PATCH_SAMPLES = (2048, 600, 256, 128)
PATCH_TRACES = (512, 72, 24, 13)
SHARED_TRACES = (32, 10, 4, 2)
LONGEST_WINDOW = 2048
PATCH_COPIES = 33  # single-precision arrays of a patch's size that are held at once, measured


class AutoFilter:
    """A `BlockFilter` whose blocks are one patch wide."""

    rounds_per_block = 8  # uses of the threads in a patch, for the progress bar

    def __init__(
        self, grid: Grid, settings: Settings, reconstructing: bool = False, strength: float = 1.0
    ) -> None:
        """Gaps are filled in the same way whether or not a mask asks for reconstruction."""
        self.grid, self.settings, self.strength = grid, settings, strength
        # Ranks are reported on the tiles of rule=trickett, so that the two can be compared.
        self.plan = Plan.of(grid, replace(settings, nfft=None), Trickett())
        n = len(grid.space) - 1
        # A window's Fourier matrix grows as its length squared, so that length has a limit.
        window = None if settings.w1 is None else min(settings.w1 or grid.samples, LONGEST_WINDOW)
        self.time = _patches(grid.samples, PATCH_SAMPLES[n], PATCH_SAMPLES[n] // 8, window)
        self.space = tuple(
            _patches(length, PATCH_TRACES[n], SHARED_TRACES[n], settings.width(axis))
            for length, axis in zip(grid.space, grid.axes, strict=True)
        )

    def __call__(
        self, block: Block, wanted: frozenset[str], parallel_map: ParallelMap
    ) -> BlockOutput:
        data, mask = block.data, block.mask
        filtered, corrupt = np.zeros_like(data), np.zeros(data.shape, bool)
        [(_, taper)] = placed_tiles(self.space, block.tiles)
        reported = self.rank_tiles(block.tiles)
        ranks = np.zeros((*map(len, reported), self.plan.time.number, self.plan.frequencies))
        scales = Scales(
            (*data.shape[:-1], self.time.size), self.grid, self.settings, self.plan.kinds
        )
        remarks = []
        for window in range(self.time.number):
            times = (..., self.time.span(range(window, window + 1)))
            recorded = mask if mask is None or mask.shape[-1] == 1 else mask[times]
            result = denoise_patch(data[times], recorded, scales, self.strength, parallel_map)
            filtered[times] += result.data * self.time.taper(window).astype(data.dtype)
            corrupt[times] |= result.corrupt
            remarks.append(result.choices)
            if "ranks" in wanted:
                patch = (*(run[0] for run in block.tiles), window)
                windows = reported_tiles(self.time, window, self.plan.time)
                ranks[..., windows, :] = resampled(
                    result.estimate, self.plan, (*self.space, self.time), patch
                )

        traces = self._in_band(filtered, data)
        outputs = {"filtered": traces * taper.astype(data.dtype)[..., None]}
        if "ranks" in wanted:
            outputs["ranks"] = ranks.reshape(*ranks.shape[:-2], math.prod(ranks.shape[-2:]))
        if "sparse" in wanted:
            outputs["sparse"] = np.zeros_like(traces)
        where = ",".join(str(run[0]) for run in block.tiles[::-1])
        count = int(np.count_nonzero(corrupt[owned(self.space, block.tiles)]))
        return BlockOutput(outputs, f"patch {where}: " + " | ".join(remarks), count)

    def _in_band(self, filtered: np.ndarray, data: np.ndarray) -> np.ndarray:
        """Tiles are too short to give the band sharp edges, so whole traces do."""
        nfft = 1 << (self.grid.samples - 1).bit_length()
        bins = band(self.grid.dt, nfft, self.settings)
        if bins == slice(0, nfft // 2 + 1):
            return filtered
        spectra = np.fft.rfft(data, nfft) * (self.settings.outside == "keep")
        spectra[..., bins] = np.fft.rfft(filtered, nfft)[..., bins]
        return np.fft.irfft(spectra, nfft)[..., : self.grid.samples]

    def rank_tiles(self, tiles: tuple[range, ...]) -> tuple[range, ...]:
        return tuple(
            reported_tiles(patches, run[0], fine)
            for patches, run, fine in zip(self.space, tiles, self.plan.space, strict=True)
        )

    def tiles_per_block(self) -> tuple[int, ...]:
        return (1,) * len(self.space)

    def workspace(self) -> int:
        traces = math.prod(tiling.size for tiling in self.space)
        lanczos = 8 * 16 * 40 * traces
        return PATCH_COPIES * 4 * traces * self.time.size + lanczos

    def resolved(self) -> dict[str, Any]:
        """Tiles stay open: they differ from patch to patch, and follow from the data."""
        return {key: self.plan.resolved()[key] for key in ("dim", "fmax", "embed")}

    def describe(self) -> str:
        patches = (self.time, *self.space[::-1])
        counts = " x ".join(str(tiling.number) for tiling in patches)
        sizes = " x ".join(str(tiling.size) for tiling in patches)
        return f"{counts} patches of {sizes} samples; {self.plan.backend().name}"


def _patches(length: int, most: int, shared: int, tile: int | None) -> Tiling:
    """The fewest and smallest patches that cover an axis. One holds at least the user's tile."""
    if tile == 0 or length <= max(most, 2 * (tile or 0)):
        return Tiling(length, length, 1)
    shared = max(shared, (tile or 0) // 2)
    number = -(-(length - shared) // (max(most, 2 * (tile or 0)) - shared))
    return Tiling(length, -(-(length + (number - 1) * shared) // number), number)

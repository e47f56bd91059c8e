"""The frequency loop over one block."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from rsfrank.engine.filtering.block import Block, BlockOutput
from rsfrank.engine.filtering.cutter import Cutter, time_first
from rsfrank.engine.filtering.gaps import Gaps
from rsfrank.engine.filtering.patterns import unfilled
from rsfrank.engine.planning.plan import Plan
from rsfrank.linalg import Solver
from rsfrank.linalg.backend import Request
from rsfrank.linalg.solver import ParallelMap
from rsfrank.methods.base import Filtered, Method
from rsfrank.methods.missing import reconstruct
from rsfrank.methods.robust import tame_outliers

# Enough slices per call to hide Python's overhead, and few enough to stay in cache.
BLOCK_SAMPLES = 2**18
BLOCK_TILES = 32


class FrequencyFilter:
    """Applies a method to every tile and frequency of a block. It is a `BlockFilter`."""

    is_idle = False

    def __init__(
        self, plan: Plan, method: Method, masked: bool = False, iterate: bool = True
    ) -> None:
        self.plan, self.method, self.reconstructing = plan, method, masked and iterate
        self.is_asked_to_fill = masked or plan.settings.names_gaps
        self.grid, self.settings, self.space = plan.grid, plan.settings, plan.space

    def __call__(
        self, block: Block, wanted: frozenset[str], parallel_map: ParallelMap
    ) -> BlockOutput:
        plan = self.plan
        solver = Solver(plan.embedding, plan.backend(), parallel_map)
        data = time_first(block.data)
        cutter = Cutter(plan, block.tiles, data.dtype)
        sums = {name: np.zeros_like(data) for name in wanted & {"filtered", "sparse"}}
        ranks = np.zeros((len(cutter.tiles), plan.time.number, plan.frequencies), np.float32)

        for window in range(plan.time.number):
            spectra = cutter.spectra(data, window)
            gaps = Gaps(cutter, block.mask, window)
            result = self._filter(cutter.cut(spectra[plan.band]), gaps, solver)
            outside = spectra if self.settings.outside == "keep" else None
            cutter.blend(result.slices, window, sums["filtered"], outside=outside)
            if "sparse" in wanted and result.sparse is not None:
                cutter.blend(result.sparse, window, sums["sparse"])
            if "ranks" in wanted:
                ranks[:, window] = np.count_nonzero(result.weights, axis=-1).T

        outputs = {name: np.moveaxis(total, 0, -1) for name, total in sums.items()}
        if "ranks" in wanted:
            outputs["ranks"] = ranks.reshape(*map(len, block.tiles), -1)
        return BlockOutput(outputs, unfilled=unfilled(plan, block) if self.is_asked_to_fill else ())

    def _filter(self, slices: np.ndarray, gaps: Gaps, solver: Solver) -> Filtered:
        settings, method = self.settings, self.method
        if math.prod(self.grid.space) == 1:  # a lone trace has no neighbours to be compared with
            return Filtered(slices, np.ones((*slices.shape[:2], 1)))
        if settings.robust:
            known = gaps.known()
            slices = tame_outliers(method, slices, known, solver, settings.niter)
            if not self.reconstructing:
                return method(slices, solver)
            slices = known.restrict(slices)
        if method.fills_zero_traces and gaps.known().whole_traces:
            return method(slices, solver)
        if self.reconstructing:
            trust = np.linspace(float(settings.keep), 1, settings.niter)[::-1]
            return reconstruct(method, slices, gaps.known(), solver, trust)

        # Zeros would drag their neighbours down, so gaps are filled before the one real pass.
        gappy = gaps.tiles()
        if len(gappy):
            known, trust = gaps.known(gappy), np.ones(settings.niter)
            slices[:, gappy] = reconstruct(method, slices[:, gappy], known, solver, trust).slices
        return method(slices, solver)

    @property
    def rounds_per_block(self) -> int:
        """For the progress bar: a pass calls `parallel_map` to decompose, and then to rebuild."""
        passes = self.settings.niter * (self.reconstructing + self.settings.robust) or 1
        return 2 * passes * self.plan.time.number

    def tiles_per_block(self) -> tuple[int, ...]:
        if self.settings.agc and self.is_asked_to_fill:
            # A gap takes its gain from the traces of its block, so that must be just the tile.
            return (1,) * len(self.space)
        per_tile = self.plan.frequencies * self.plan.embedding.copies.size
        room = min(max(BLOCK_SAMPLES // per_tile, 1), BLOCK_TILES)
        counts = []
        for tiling in self.space[::-1]:
            blocks = math.ceil(tiling.number / room)
            counts.append(math.ceil(tiling.number / blocks))  # Blocks are of nearly equal size.
            room = max(room // tiling.number, 1)
        return tuple(counts[::-1])

    def workspace(self) -> int:
        plan, embedding = self.plan, self.plan.embedding
        rank = self.method.components(embedding)
        tiles, size = math.prod(self.tiles_per_block()), math.prod(embedding.shape)
        per_slice = 10 * size + rank * embedding.short_side
        complex_bytes = 16 if self.settings.solver == "dense" else 8
        stacks = complex_bytes * tiles * (plan.frequencies * per_slice + 2 * plan.nfft * size)
        return stacks + plan.backend().workspace(embedding, Request(rank, rank + 1, 0))

    def rank_tiles(self, tiles: tuple[range, ...]) -> tuple[range, ...]:
        return tiles

    def resolved(self) -> dict[str, Any]:
        return self.plan.resolved()

    def describe(self) -> str:
        plan = self.plan
        tiles = " x ".join(str(tiling.number) for tiling in (plan.time, *self.space[::-1]))
        return (
            f"{tiles} tiles, {plan.frequencies} frequencies, "
            f"{plan.embedding.long_side} x {plan.embedding.short_side} matrices; "
            f"{plan.backend().name}"
        )

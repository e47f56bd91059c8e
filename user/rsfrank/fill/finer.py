"""Finer sampling: the recorded traces are set out on the finer grid, and its gaps are filled."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from rsfrank.engine.filtering.block import Block
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.settings import MAX_DIM, Settings
from rsfrank.engine.running.stream import Read, Source
from rsfrank.errors import InputError, require_finite, require_whole
from rsfrank.fill.patch import fill_gaps
from rsfrank.fill.patchwise import Patchwise, patches, require_support
from rsfrank.linalg.solver import ParallelMap


class Finer(Patchwise):
    """Makes data of `shape` finer by `up`, which starts with axis 2 and repeats its last entry."""

    def __init__(self, shape: tuple[int, ...], up: Sequence[int], settings: Settings) -> None:
        dim = settings.dim or min(max(len(shape), 2), MAX_DIM)
        if not 0 < len(up) < (settings.dim or MAX_DIM):
            raise InputError(
                f"up= has {len(up)} values; give one for each spatial axis, or one for all"
            )
        for each in up:
            require_whole("up", each, 1)
        settings = dataclasses.replace(settings, dim=dim, keep=True)
        if math.prod(Grid.of(shape, 1, settings).space) == 1:
            raise InputError(
                "a single trace has no neighbour to interpolate towards; give two or more"
                + " along the first axes, or raise dim=" * (math.prod(shape[:-1]) > 1)
            )
        numbers = range(len(shape), 1, -1)
        self.coarse = shape
        self.up = tuple(int(up[min(n - 2, len(up) - 1)]) if n <= dim else 1 for n in numbers)
        fine = tuple((n - 1) * each + 1 for n, each in zip(shape[:-1], self.up, strict=True))
        require_support(math.prod(fine), math.prod(shape[:-1]), "lower up=")
        grid = Grid.of((*fine, shape[-1]), 1, settings)
        spacings = [self.up[len(shape) - axis] for axis in grid.axes]
        super().__init__(grid, settings, patches(grid, settings, spacings))

    def patch(self, block: Block, shape: tuple[int, ...], parallel_map: ParallelMap) -> np.ndarray:
        return block.data if block.mask is None else fill_gaps(block.data, block.mask, parallel_map)

    def source(self, coarse: Source) -> Source:
        """The input as the finer grid sees it."""
        samples, per_trace = self.coarse[-1], coarse.mask_per_trace
        done = 0

        def checked(count: int) -> np.ndarray:
            nonlocal done
            assert coarse.read is not None
            values = coarse.read(count)
            if coarse.read_mask is None:
                cure = "repair it, or pass nan=missing to fill it in"
                require_finite(
                    values, coarse.name, shape=self.coarse, offset=done, cure=cure, takes_null=True
                )
            done += count
            return values

        return coarse._replace(
            read=self._spaced_out(checked, samples, coarse.dtype),
            read_mask=self._spaced_out(coarse.read_mask or np.ones, per_trace, np.dtype(float)),
        )

    def _spaced_out(self, read: Read, per_trace: int, dtype: np.dtype) -> Read:
        """Reads whole traces, with zeros for those that are new."""
        position = 0

        def spaced(count: int) -> np.ndarray:
            nonlocal position
            traces = np.zeros((count // per_trace, per_trace), dtype)
            nodes = np.unravel_index(position + np.arange(len(traces)), self.grid.shape[:-1])
            old = np.all([i % each == 0 for i, each in zip(nodes, self.up, strict=True)], axis=0)
            traces[old] = read(int(old.sum()) * per_trace).reshape(-1, per_trace)
            position += len(traces)
            return traces.ravel()

        return spaced

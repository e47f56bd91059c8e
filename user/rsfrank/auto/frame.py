"""One tiling of a patch, tapered in time on the way in as well as out."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rsfrank.engine.cutter import Cutter
from rsfrank.engine.plan import Plan


class Frame:
    """Splitting the time taper between the two transforms keeps a window's edges from smearing
    across frequencies. It gains what padding to twice the length does, at half the cost."""

    def __init__(self, plan: Plan, dtype: np.dtype) -> None:
        self.plan = plan
        self.cutter = Cutter(plan, tuple(range(tiling.number) for tiling in plan.space), dtype)

    def gain(self, window: int) -> np.ndarray:
        taper = self.plan.time.taper(window)
        return np.sqrt(taper / taper.sum())

    def slices(self, data: np.ndarray, window: int) -> np.ndarray:
        return self.cutter.cut(self.cutter.spectra(data, window, self.gain(window)))

    def mean(
        self, field: np.ndarray, window: int, in_time: np.ndarray, in_space: np.ndarray
    ) -> np.ndarray:
        """The weighted mean of a field over each tile of a window. `in_time` adds up to 1."""
        traces = np.tensordot(in_time.astype(field.dtype), field[self.cutter.times(window)], 1)
        return np.tensordot(
            self.cutter.cut(traces[None])[0], in_space / in_space.sum(dtype=float), in_space.ndim
        )

    def apply(
        self, data: np.ndarray, change: Callable[[np.ndarray, int], np.ndarray]
    ) -> np.ndarray:
        """The data with each window's slices (frequency, tile, *space) changed."""
        total = np.zeros_like(data)
        for window in range(self.plan.time.number):
            changed = change(self.slices(data, window), window)
            self.cutter.blend(changed, window, total, self.gain(window))
        return total

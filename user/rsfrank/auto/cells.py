"""The small, overlapping cells in which noise is measured."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

import numpy as np

from rsfrank.auto.scales import frame_for
from rsfrank.engine.grid import Grid
from rsfrank.engine.plan import usual_samples
from rsfrank.engine.settings import Settings
from rsfrank.engine.tiles import Tiling, hann

CELL_SECONDS = 0.256
CELL_TRACES = (32, 16, 12, 12)


class Cells:
    """Cells are numbered by time window and then by tile. Whole bells keep their leakage low."""

    def __init__(self, data: np.ndarray, grid: Grid) -> None:
        samples = usual_samples(CELL_SECONDS, grid.dt)
        self.frame = frame_for(data, grid, Settings(), samples, CELL_TRACES)
        self.tilings = self.frame.plan.tiles
        self.count = int(np.prod([tiling.number for tiling in self.tilings]))
        self.in_time, *in_space = (
            hann(t.size) / np.linalg.norm(hann(t.size)) for t in self.tilings
        )
        self.bell = reduce(np.multiply.outer, in_space).astype(data.dtype)

    def slices(self, data: np.ndarray) -> Iterator[np.ndarray]:
        """Each time window's slices, (frequency, tile, *space)."""
        cutter = self.frame.cutter
        for window in range(self.tilings[0].number):
            yield cutter.cut(cutter.spectra(data, window, self.in_time))

    def interpolate(self, values: np.ndarray) -> np.ndarray:
        """From a value per cell to one per sample. A rise towards an edge is continued, and a fall
        is not: to understate noise would let it through as signal."""
        values = values.reshape([tiling.number for tiling in self.tilings])
        for axis in range(values.ndim):
            widths = [(int(other == axis),) * 2 for other in range(values.ndim)]
            continued = np.pad(values, widths, "reflect", reflect_type="odd")
            values = np.maximum(continued, np.pad(values, widths, "edge"))
        for tiling in self.tilings:
            values = np.tensordot(values, _interpolation(tiling), (0, 1))
        return values.astype(self.bell.dtype)


def _interpolation(cells: Tiling) -> np.ndarray:
    """The weights (sample, node) of linear interpolation between the edges and cells' centres."""
    samples, nodes = np.arange(cells.length), [-1, *cells.centres(), cells.length]
    return np.stack([np.interp(samples, nodes, unit) for unit in np.eye(len(nodes))], axis=1)

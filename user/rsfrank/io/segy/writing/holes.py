"""Traces that a filter has put where a file has none, on their way in among its traces."""

import math

import numpy as np

from rsfrank.io.segy.grid.binning import Binning
from rsfrank.io.segy.grid.keys import TRACE
from rsfrank.io.segy.reading.relation import Relation
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.storage import formats
from rsfrank.io.segy.writing.conversion import Translation
from rsfrank.io.segy.writing.new_headers import NewHeaders
from rsfrank.io.segy.writing.output import TraceOutput
from rsfrank.io.spool import Spool


class FilledHoles:
    """Keeps them as they stream past, since it is not known until the end how many there are."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._cells, self.count = survey, list[np.ndarray](), 0
        self._samples: Spool | None = None
        # The cells that make a short gather as long as the others are nowhere on the ground.
        self.are_places = TRACE not in survey.grid.keys

    def keep(self, cells: np.ndarray, traces: np.ndarray) -> None:
        self.count += len(cells)
        if len(cells) and self.are_places:
            holes = self._survey.grid.size - len(self._survey.grid.cells)
            self._samples = self._samples or Spool(holes, self._survey.ns, "the filled traces")
            self._samples.append(traces)
            self._cells.append(cells)

    def insert(self, output: TraceOutput, translation: Translation) -> None:
        """Puts them into a file that has all the recorded traces, in the order that those have."""
        if self._samples is None:
            return
        survey, cells = self._survey, np.concatenate(self._cells)
        headers = NewHeaders(Relation.as_read(survey), translation)
        order, before = _places(survey.grid, cells)
        blocks = np.array_split(np.arange(len(cells)), math.ceil(len(cells) / survey.block_traces))
        nearest = np.concatenate([headers.nearest(cells[order[some]]) for some in blocks])
        numbers = output.insert(before, nearest)
        for some in blocks:
            made, like = headers.of(cells[order[some]], numbers[some] + 1, np.ones(len(some), bool))
            # Each is stored as its nearest trace is: with the same delay, length and weight.
            values = np.zeros((len(some), output.structure.ns), np.float32)
            stored = values[:, : survey.stored_ns]
            stored[:] = survey.alignment.undone(self._samples[order[some]], stored, like)
            weighted = formats.times_power_of_two(values, survey.flags.weights[like])
            output.write(numbers[some], made, weighted)


def _places(grid: Binning, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The order of new cells in the file, and the recorded trace that each then stands before."""
    shape = [axis.n for axis in grid.axes]
    recorded = grid.cells[np.argsort(grid.traces)]
    index = np.array(np.unravel_index(np.r_[recorded, cells], shape, order="F"))
    # The axis that changes least often from trace to trace is the one that the file is sorted by.
    steps = np.sign(np.diff(index[:, : len(recorded)]))
    ranks = np.zeros(index.shape[1], np.int64)
    for k in np.argsort(np.count_nonzero(steps, axis=1), kind="stable"):
        ranks = ranks * shape[k] + (index[k] if steps[k].sum() >= 0 else shape[k] - 1 - index[k])
    old, new = np.split(ranks, [len(recorded)])
    traces = np.sort(grid.traces)[np.argsort(old)]
    before = np.r_[traces[0], traces + 1][np.searchsorted(np.sort(old), new)]
    order = np.lexsort([new, before])
    return order, before[order]

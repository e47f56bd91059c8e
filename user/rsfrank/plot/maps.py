"""Maps of what a filter did over a whole survey, gathered as its traces stream by."""

import math
from collections.abc import Sequence

import numpy as np

from rsfrank.io import Axis
from rsfrank.params import Param
from rsfrank.plot.panel import Panel, Scale, View
from rsfrank.qc import maps

BY = Param(
    "by",
    "string",
    "trace",
    "give the maps a value for each trace, or for each gather along axis 2",
    choices=("trace", "gather"),
)
MEASURES = {"removed": maps.removed, "leakage": maps.leakage}
TITLES = {"removed": "Energy removed", "leakage": "Leakage"}


class Maps:
    """The measures of `qc.maps` within a window of time. `axes` start with time."""

    def __init__(self, axes: Sequence[Axis], times: range, by: str = "trace") -> None:
        self._times = slice(times.start, times.stop)
        self._fold = axes[1].n if by == "gather" else 1
        self.axes = tuple(axes[2 if by == "gather" else 1 :]) or (Axis(1, label="Gather"),)
        self._sums = np.zeros((3, math.prod(axis.n for axis in self.axes)))
        self._seen = 0

    def take(self, before: np.ndarray, after: np.ndarray) -> None:
        """Looks at the next traces, each of shape (count, n1)."""
        cells = (self._seen + np.arange(len(before))) // self._fold
        self._seen += len(before)
        sums = maps.products(before[:, self._times], after[:, self._times])
        np.add.at(self._sums.T, cells, sums.T)

    def values(self, name: str) -> np.ndarray:
        return MEASURES[name](self._sums).reshape([axis.n for axis in self.axes[::-1]])

    def overall(self, name: str) -> float:
        return float(MEASURES[name](self._sums.sum(axis=1)))

    def panels(self, where: str = "") -> list[Panel]:
        """A map of the last two axes, with any others summed, or a curve if there is just one."""
        shown = [axis for axis in self.axes if axis.n > 1][-2:] or [self.axes[0]]
        sums = self._sums.reshape(3, *(axis.n for axis in shown[::-1]), -1).sum(axis=-1)
        panels = []
        for name, measure in MEASURES.items():
            values, title = np.atleast_2d(measure(sums)), TITLES[name] + where
            view = View((*shown, Axis(1))[:2], (1, 2), (values,))
            # Fixed scales let one sheet be compared with another.
            low, high, color = (0, 1, "viridis") if name == "removed" else (-0.6, 0.6, "RdBu_r")
            if len(shown) == 2:
                scale = Scale(low, high, color, bar=True)
                panels.append(Panel("map", view, scale, title, transp=False, yreverse=False))
            else:
                scale = Scale(min(low / 3, values.min()) - 0.05, max(high, values.max()) + 0.05)
                panels.append(Panel("curve", view, scale, title, symbols="." * (values.size < 50)))
        return panels

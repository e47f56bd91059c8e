"""Choosing the slices that a panel shows, and collecting them from a stream of samples."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import Axis, Reader
from rsfrank.io.header import windowed
from rsfrank.plot.panel import View, coordinates

Region = Sequence[range]  # the samples wanted along each axis, axis 1 first
Limits = tuple[float | None, float | None]


class Collector:
    """Keeps one region of a data set as its traces go by, so that the rest is never held."""

    def __init__(self, sizes: Sequence[int], region: Region) -> None:
        self._sizes = sizes
        self._region = region
        self._seen = 0
        self.data = np.zeros([len(each) for each in reversed(region)], np.float32)

    def take(self, traces: np.ndarray) -> None:
        """Looks at the next traces, an array of shape (count, n1)."""
        rest = self._seen + np.arange(len(traces))
        self._seen += len(traces)
        wanted = np.ones(len(traces), bool)
        row = np.zeros(len(traces), np.int64)
        stride = 1
        for size, taken in zip(self._sizes[1:], self._region[1:], strict=True):
            rest, index = np.divmod(rest, size)
            wanted &= (index >= taken.start) & (index < taken.stop)
            row += stride * (index - taken.start)
            stride *= len(taken)
        times = self._region[0]
        self.data.reshape(stride, -1)[row[wanted]] = traces[wanted, times.start : times.stop]


class Slicer:
    """Builds the view of the axes `shown` from a stream. Mappings go by axis number, from 1."""

    def __init__(
        self,
        axes: Sequence[Axis],
        shown: Sequence[int],
        frames: Mapping[int, int],
        limits: Mapping[int, Limits],
    ) -> None:
        axes = _padded(axes)
        spans = {k: span(axis, k, limits.get(k, (None, None))) for k, axis in enumerate(axes, 1)}
        cuts = {k: _cut(axes[k - 1], k, each, frames.get(k)) for k, each in spans.items()}
        self._faces = list(combinations(shown, 2))
        self._collectors = [
            Collector([a.n for a in axes], [spans[k] if k in face else cuts[k] for k in spans])
            for face in self._faces
        ]
        self._shown = tuple(shown)
        self._axes = {k: windowed(axes[k - 1], spans[k]) for k in shown}
        self.frames = {k: cut.start for k, cut in cuts.items()}
        self.cuts = {k: windowed(axes[k - 1], cut).o for k, cut in cuts.items()}

    def take(self, traces: np.ndarray) -> None:
        """Looks at the next traces, an array of shape (count, n1)."""
        for collector in self._collectors:
            collector.take(traces)

    def view(self) -> View:
        """The view, once every trace has gone by."""
        planes = (
            collector.data.reshape(-1, self._axes[face[0]].n)
            for collector, face in zip(self._collectors, self._faces, strict=True)
        )
        cuts = tuple(self.cuts[k] for k in self._shown)
        return View(tuple(self._axes.values()), self._shown, tuple(planes), cuts)


def read_view(
    reader: Reader, kind: str, frames: Mapping[int, int], limits: Mapping[int, Limits]
) -> View:
    """The view of a file for one kind of panel."""
    shown = _shown_axes(_padded(reader.axes), kind, frames)
    if kind == "curve":  # as in sfgraph, the second pair of limits belongs to the values
        limits = {shown[0]: limits.get(1, (None, None))}
    slicer = Slicer(reader.axes, shown, frames, limits)
    for traces in reader.blocks():
        slicer.take(traces)
    return slicer.view()


def _padded(axes: Sequence[Axis]) -> list[Axis]:
    return [replace(axis, d=axis.d or 1.0) for axis in (*axes, Axis(1), Axis(1))]


def _shown_axes(axes: Sequence[Axis], kind: str, frames: Mapping[int, int]) -> list[int]:
    long = [k for k, axis in enumerate(axes, 1) if axis.n > 1]
    count = 3 if kind == "cube" else 2
    if kind == "cube" and len(long) < 3:
        raise InputError("kind=cube needs three axes longer than one sample; use kind=section")
    if kind != "cube":
        # An axis with a frame is cut; a map prefers to lose time and the others to keep it.
        spare = [k for k in long if k in frames] + (long[:1] if kind == "map" else [])
        for k in spare:
            if k in long and len(long) > (1 if kind == "curve" else 2):
                long.remove(k)
    short = [k for k, axis in enumerate(axes, 1) if axis.n == 1]
    if kind == "curve" and len(long) == 1:
        return [long[0], len(axes)]
    return sorted((long + short)[:count])


def span(axis: Axis, number: int, limits: Limits) -> range:
    """The samples of axis `number` that lie within limits in its own units."""
    low = -math.inf if limits[0] is None else limits[0]
    high = math.inf if limits[1] is None else limits[1]
    at, slack = coordinates(axis), 1e-3 * abs(axis.d)
    inside = np.flatnonzero((at >= low - slack) & (at <= high + slack))
    if not inside.size:
        raise InputError(
            f"min{number}= and max{number}= leave nothing: "
            f"axis {number} runs from {at[0]:g} to {at[-1]:g}"
        )
    return range(inside[0], inside[-1] + 1)


def _cut(axis: Axis, number: int, taken: range, frame: int | None) -> range:
    if frame is None or axis.n == 1:
        frame = taken[len(taken) // 2]
    if frame not in taken:
        raise InputError(
            f"frame{number}={frame} is outside the data; give {taken[0]} to {taken[-1]} (samples)"
        )
    return range(frame, frame + 1)

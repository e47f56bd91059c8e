"""Choosing the slices that a panel shows, and collecting them from a stream of samples."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import Axis, Reader
from rsfrank.plot.panel import View, coordinates

BLOCK_SAMPLES = 1 << 20

Region = Sequence[range]  # the samples wanted along each axis, axis 1 first
Limits = tuple[float | None, float | None]


class Collector:
    """Keeps one region of a data set as its traces go by, so that the rest is never held."""

    def __init__(self, sizes: Sequence[int], region: Region) -> None:
        self._sizes = sizes
        self._region = region
        self._seen = 0
        self.data = np.zeros([len(span) for span in reversed(region)], np.float32)

    def take(self, traces: np.ndarray) -> None:
        """Looks at the next traces, an array of shape (count, n1)."""
        rest = self._seen + np.arange(len(traces))
        self._seen += len(traces)
        wanted = np.ones(len(traces), bool)
        row = np.zeros(len(traces), np.int64)
        stride = 1
        for size, span in zip(self._sizes[1:], self._region[1:], strict=True):
            rest, index = np.divmod(rest, size)
            wanted &= (index >= span.start) & (index < span.stop)
            row += stride * (index - span.start)
            stride *= len(span)
        times = self._region[0]
        self.data.reshape(stride, -1)[row[wanted]] = traces[wanted, times.start : times.stop]


def blocks(sizes: Sequence[int]) -> list[int]:
    """Trace counts that take a data set through memory a few megabytes at a time."""
    total, step = math.prod(sizes[1:]), max(1, BLOCK_SAMPLES // sizes[0])
    return [min(step, total - start) for start in range(0, total, step)]


def read_view(
    reader: Reader, kind: str, frames: Mapping[int, int], limits: Mapping[int, Limits]
) -> View:
    """The view of a file for one kind of panel. `frames` and `limits` go by axis number."""
    padded = [*reader.axes, Axis(1), Axis(1)]
    axes = [replace(axis, d=axis.d or 1.0) for axis in padded]
    shown = _shown_axes(axes, kind, frames)
    if kind == "curve":  # as in sfgraph, the second pair of limits belongs to the values
        limits = {shown[0]: limits.get(1, (None, None))}
    spans = [_span(axis, k, limits.get(k, (None, None))) for k, axis in enumerate(axes, 1)]
    cuts = [_cut(axes[k - 1], k, span, frames.get(k)) for k, span in enumerate(spans, 1)]

    faces = [shown] if len(shown) == 2 else [shown[:2], shown[::2], shown[1:]]
    sizes = [axis.n for axis in axes]
    collectors = [
        Collector(sizes, [s if k + 1 in face else cuts[k] for k, s in enumerate(spans)])
        for face in faces
    ]
    for count in blocks(sizes):
        traces = reader.read_samples(count * sizes[0]).reshape(count, -1)
        for collector in collectors:
            collector.take(traces)

    return View(
        axes=tuple(windowed(axes[k - 1], spans[k - 1]) for k in shown),
        numbers=tuple(shown),
        planes=tuple(
            collector.data.reshape(-1, len(spans[face[0] - 1]))
            for collector, face in zip(collectors, faces, strict=True)
        ),
        cuts=tuple(windowed(axes[k - 1], cuts[k - 1]).o for k in shown),
    )


def windowed(axis: Axis, span: range) -> Axis:
    """The axis of the samples in `span`."""
    return replace(axis, n=len(span), o=axis.o + span.start * axis.d)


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


def _span(axis: Axis, number: int, limits: Limits) -> range:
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


def _cut(axis: Axis, number: int, span: range, frame: int | None) -> range:
    if frame is None or axis.n == 1:
        frame = span[len(span) // 2]
    if frame not in span:
        raise InputError(
            f"frame{number}={frame} is outside the data; give {span[0]} to {span[-1]} (samples)"
        )
    return range(frame, frame + 1)

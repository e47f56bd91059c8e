"""The quality-control sheet: a filter's input and output compared as they stream by."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rsfrank import nulls, qc
from rsfrank.engine.filtering.gain import balanced, envelope, window_samples
from rsfrank.errors import InputError
from rsfrank.io import Axis
from rsfrank.io.sampling import frequency_axis
from rsfrank.plot.maps import Maps
from rsfrank.plot.panel import Panel, Scale, View
from rsfrank.plot.scale import shared_scale
from rsfrank.plot.view import Limits, Slicer, span

NAMES = ("Input", "Output", "Removed")
MOST_TRACES = 1000  # along an axis, unless a window is asked for: a panel can show no more
RANGE_DB = 60.0
AROUND_SLICE = 8  # samples on each side of a time slice, for its own maps


class Comparison:
    """Keeps a slice along each axis, and the maps and average spectra of all the traces."""

    def __init__(
        self,
        axes: Sequence[Axis],
        dt: float,
        frames: Mapping[int, int],
        limits: Mapping[int, Limits],
        agc: float = 0.0,
        by: str = "trace",
    ) -> None:
        """With `agc` seconds, the input's gain is applied to the input and the output alike."""
        self._agc, self._agc_window = agc, window_samples(agc, dt) if agc else None
        spatial = [k for k, axis in enumerate(axes, 1) if k > 1 and axis.n > 1]
        if not spatial or axes[0].n < 2:
            raise InputError("there is only one trace or one time; give a section or a cube")
        axes = [
            replace(axis, label=axis.label or ("Time" if k == 1 else f"Axis {k}"))
            for k, axis in enumerate(axes, 1)
        ]
        limits = {k: _window(a, k, frames.get(k), limits.get(k)) for k, a in enumerate(axes, 1)}
        planes = [(1, k) for k in spatial] + ([spatial[:2]] if len(spatial) > 1 else [])
        self._slicers = [[Slicer(axes, plane, frames, limits) for _ in "io"] for plane in planes]
        self._axes, self._dt = axes, dt
        self.maps = Maps(axes, span(axes[0], 1, limits[1]), by)
        self._all_maps = {"": self.maps}
        if len(spatial) > 1:
            slicer = self._slicers[0][0]
            around = range(
                max(slicer.frames[1] - AROUND_SLICE, 0), slicer.frames[1] + AROUND_SLICE + 1
            )
            self._all_maps[f" near {slicer.cuts[1]:.7g} {axes[0].unit}".rstrip()] = Maps(
                axes, around, by
            )
        self._amplitudes = np.zeros((3, axes[0].n // 2 + 1))
        self._energies = np.zeros(3)
        self.bad_samples = 0

    def take(self, before: np.ndarray, after: np.ndarray) -> None:
        """Looks at the next traces, each of shape (count, n1). Bad samples count as zero."""
        before, after = self._usable(before), self._usable(after)
        if self._agc_window:
            # Where the filter has filled a gap, its output stands in for the input.
            level = envelope(np.where(before != 0, before, after), self._agc_window)
            before, after = (balanced(each, level).astype(np.float32) for each in (before, after))
        for of_input, of_output in self._slicers:
            of_input.take(before)
            of_output.take(after)
        for maps in self._all_maps.values():
            maps.take(before, after)
        for k, traces in enumerate((before, after, _removed(before, after))):
            traces = traces.astype(float)
            self._amplitudes[k] += qc.spectra(traces).sum(axis=0)
            self._energies[k] += np.vdot(traces, traces)

    def _usable(self, traces: np.ndarray) -> np.ndarray:
        """`traces` with zeros for NaN, Inf and huge nulls, which are counted."""
        is_bad = ~np.isfinite(traces)
        if (huge := nulls.huge_samples(np.where(is_bad, 0, traces))) is not None:
            is_bad |= huge
        self.bad_samples += int(is_bad.sum())
        return np.where(is_bad, 0, traces)

    def summary(self) -> str:
        """What the sheet shows, and how much was removed."""
        share = self._energies[2] / (self._energies[0] or 1)
        views = [of_input.view() for of_input, _ in self._slicers]
        sections = [(v.axes[1], self._axes[v.numbers[1] - 1]) for v in views if v.numbers[0] == 1]
        windows = "".join(
            f"{whole.label}: {part.n} of {whole.n} are shown. "
            for part, whole in sections
            if part.n < whole.n
        )
        gain = f"All is shown and measured after the input's AGC of {self._agc:g} s. "
        return (
            f"{windows}{gain if self._agc else ''}"
            f"Removed: input minus output, {share:.1%} of the input's energy over all traces. "
            "Amplitudes share one clip. Similarity compares the output with what was removed: "
            "it is near 0.1 where the two are unrelated, and rises where signal has leaked. "
            "Leakage is the share of the signal's amplitude that went with the noise: "
            f"{self.maps.overall('leakage'):.2f} over all traces, at the times shown."
        )

    def grid(
        self, rect: Sequence[int], pclip: float, clip: float | None, gain: float = 1.0
    ) -> list[list[Panel | None]]:
        """A row for each slice, then maps, then spectra. `gain` brightens what was removed."""
        slices = []
        for of_input, of_output in self._slicers:
            view, after = of_input.view(), of_output.view().planes[0]
            before = view.planes[0]
            removed = _removed(before, after, along=(-1,) if view.numbers[0] == 1 else ())
            slices.append((view, (before, after, removed)))
        inputs = [view for view, _ in slices]
        amplitude = shared_scale(inputs, "wiggle", pclip=pclip, clip=clip)
        likeness = Scale(0, 1, "viridis", bar=True, label="Local similarity")

        removed_title = NAMES[2] + (f", amplified {gain:g} times" if gain != 1 else "")
        rows: list[list[Panel | None]] = []
        for (view, planes), (slicer, _) in zip(slices, self._slicers, strict=True):
            vertical = view.numbers[0] == 1
            similar = qc.similarity(planes[1], planes[2], rect if vertical else [rect[1]] * 2)
            shown = (planes[0], planes[1], gain * planes[2], similar)
            titles = [NAMES[0] + self._place(view, slicer), NAMES[1], removed_title, "Similarity"]
            scales = [amplitude] * 3 + [likeness]
            panel = Panel("section" if vertical else "map", view, amplitude)
            panel = replace(panel, transp=vertical, yreverse=vertical)
            rows.append(
                [
                    replace(panel, view=replace(view, planes=(plane,)), scale=scale, title=title)
                    for plane, scale, title in zip(shown, scales, titles, strict=True)
                ]
            )
        maps = [panel for where, each in self._all_maps.items() for panel in each.panels(where)]
        return [
            *rows,
            [*maps, None, None][:4],
            [*self._fk_panels(*slices[0]), self._average_panel()],
        ]

    def _place(self, view: View, slicer: Slicer) -> str:
        return "".join(
            f", {axis.label} = {slicer.cuts[k]:.7g} {axis.unit}".rstrip()
            for k, axis in enumerate(self._axes, 1)
            if axis.n > 1 and k not in view.numbers
        )

    def _fk_panels(self, view: View, planes: Sequence[np.ndarray]) -> list[Panel]:
        time, space = view.axes
        wavenumber = Axis(space.n, 1 / space.n, -(space.n // 2) / space.n, "Wavenumber", "1/trace")
        axes = (frequency_axis(time, self._dt), wavenumber)
        scale = Scale(-RANGE_DB, 0, "viridis", bar=True, label="Amplitude (dB)")
        spectra = _decibels(qc.fk_spectra(np.array(planes, float)))
        return [
            Panel("spectrum", View(axes, (1, 2), (spectrum,)), scale, f"f-k spectrum of ({letter})")
            for spectrum, letter in zip(spectra, "abc", strict=True)
        ]

    def _average_panel(self) -> Panel:
        axes = (frequency_axis(self._axes[0], self._dt), Axis(3))
        view = View(axes, (1, 2), (_decibels(self._amplitudes),))
        scale = Scale(-RANGE_DB, 3, label="Amplitude (dB)")
        return Panel("curve", view, scale, "Average spectra, all traces", legend=NAMES)


def _removed(before: np.ndarray, after: np.ndarray, along: tuple[int, ...] = (-1,)) -> np.ndarray:
    """Nothing was removed from a dead trace, though the filter may have filled it.

    `along` holds the time axis, which a time slice does not have.
    """
    return np.where(before.any(axis=along, keepdims=True), before - after, np.float32(0))


def _decibels(amplitudes: np.ndarray) -> np.ndarray:
    """Below the peak of the first, which is the input's."""
    return 20 * np.log10(np.maximum(amplitudes / (amplitudes[0].max() or 1), 1e-10))


def _window(axis: Axis, number: int, frame: int | None, asked: Limits | None) -> Limits:
    if asked and asked != (None, None):
        return asked
    if number == 1 or axis.n <= MOST_TRACES:
        return None, None
    centre = axis.n // 2 if frame is None else frame
    first = min(max(centre - MOST_TRACES // 2, 0), axis.n - MOST_TRACES)
    ends = [axis.o + (axis.d or 1.0) * k for k in (first, first + MOST_TRACES - 1)]
    return min(ends), max(ends)

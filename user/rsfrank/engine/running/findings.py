"""What a run has noticed about the data, gathered over its blocks and put into words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from rsfrank import nulls
from rsfrank.engine.filtering.block import Advice, BlockFilter, BlockOutput, Leak
from rsfrank.engine.filtering.frequency import FrequencyFilter
from rsfrank.engine.planning.plan import usual_samples
from rsfrank.errors import DataWarning, LeakageWarning
from rsfrank.methods.base import FixedRank
from rsfrank.methods.rpca import Rpca

ADVISED_AGC = 0.5  # seconds
# A band with less of the energy than this is reported. One that is passed over by outside=keep may
# well be faint, as hum is.
LEAST_IN_BAND = {"zero": 0.01, "keep": 0.001}
DEFEATS = {
    "regular": "the gaps are regular, so their aliases have low rank too",
    "wide": "they lie too deep in holes that are wide for these tiles",
    "lines": "whole lines are missing along an axis with embed=e",
}


class Axis(Protocol):
    """What a message needs of an RSF axis."""

    @property
    def o(self) -> float: ...
    @property
    def d(self) -> float: ...
    @property
    def label(self) -> str: ...
    @property
    def unit(self) -> str: ...


class Findings:
    """Blocks report with their results, so nothing is lost on a cluster or said twice."""

    def __init__(self, block_filter: BlockFilter) -> None:
        self._filter = block_filter
        self._corrupt = self._leaking = 0
        self._unfilled: Counter[str] = Counter()
        self._worst: tuple[Leak, int] | None = None  # with the number of its cube
        self._huge: float | None = None
        self._suspect: float | None = None
        self._in_band, self._traces_seen = 0.0, 0
        self._advice: dict[str, tuple[Advice, int]] = {}
        self._removed = self._given = 0.0

    def add(self, cube: int, result: BlockOutput) -> None:
        self._corrupt += result.corrupt
        self._unfilled.update(dict(result.unfilled))
        self._huge, self._suspect = self._huge or result.huge, self._suspect or result.suspect
        self._in_band += sum(result.in_band)
        self._traces_seen += len(result.in_band)
        self._removed += result.energy[0]
        self._given += result.energy[1]
        for advice in result.advice:
            if advice.weight >= self._advice.setdefault(advice.text, (advice, cube))[0].weight:
                self._advice[advice.text] = advice, cube
        if result.leak is not None:
            self._leaking += 1
            if self._worst is None or result.leak.plainness > self._worst[0].plainness:
                self._worst = result.leak, cube

    @property
    def removed(self) -> float:
        """The share of the energy of the live traces that was removed."""
        return self._removed / self._given if self._given else 0.0

    def warnings(self, axes: Sequence[Axis]) -> list[DataWarning]:
        """`axes` are the data's, time first."""
        found = [DataWarning(message) for message in (*self._of_samples(), *self._of_band())]
        for advice, cube in self._advice.values():
            found.append(DataWarning(advice.text.format(place=self._place(advice.box, cube, axes))))
        if self._worst is not None:
            leak, cube = self._worst
            extent = f" in at least {self._leaking} parts of the data" * (self._leaking > 1)
            found.append(
                LeakageWarning(
                    f"signal was removed{extent}: "
                    f"at {self._place(leak.box, cube, axes)}, {leak.share:.0%} of what was taken "
                    f"out is coherent; {_cure(leak, self._filter)} (leakcheck=n turns this off)"
                )
            )
        return found

    def _of_samples(self) -> Iterator[str]:
        if self._corrupt:
            count = "1 sample was" if self._corrupt == 1 else f"{self._corrupt} samples were"
            reason = "NaN, Inf, or far beyond the rest of the data"
            advice = f"; {nulls.advice(self._huge)}" if self._huge else ""
            yield f"{count} set aside as corrupt ({reason}) and treated as missing{advice}"
        if self._suspect:
            yield nulls.suspicion(self._suspect)
        for cause, traces in self._unfilled.items():
            count = "1 missing trace" if traces == 1 else f"{traces} missing traces"
            if cause == "empty":
                widths = " or ".join(f"w{axis}=" for axis in self._filter.grid.axes[::-1])
                yield (
                    f"{count} could not be filled in, for want of recorded neighbours in reach; "
                    f"if {widths} is given, widen it"
                )
            else:
                cure = "use sfautorank or sfrrinterp with mask="
                yield f"{count} may be filled in badly: {DEFEATS[cause]}; {cure}"

    def _of_band(self) -> Iterator[str]:
        settings, nyquist = self._filter.settings, 0.5 / self._filter.grid.dt
        if self._in_band < LEAST_IN_BAND[settings.outside] * self._traces_seen:
            fmax = nyquist if settings.fmax is None else settings.fmax
            yield (
                f"the band fmin={settings.fmin:g} to fmax={fmax:g} holds only "
                f"{self._in_band / self._traces_seen:.2%} of the data's energy; both are in Hz, "
                f"and the Nyquist frequency is {nyquist:g}, so check them and the time step"
            )

    def _place(self, box: tuple[slice, ...], cube: int, axes: Sequence[Axis]) -> str:
        grid = self._filter.grid
        spans = dict(zip((*grid.axes, 1), box, strict=True))
        looped = grid.shape[: -grid.dim]
        for number, index in enumerate(np.unravel_index(cube, looped)[::-1], grid.dim + 1):
            spans[number] = slice(index, index + 1)
        parts = []
        for number, span in sorted(spans.items()):
            axis = axes[number - 1]
            ends = (f"{axis.o + axis.d * index:.7g}" for index in (span.start, span.stop - 1))
            name = axis.label or ("time" if number == 1 else f"axis {number}")
            parts.append(f"{name} {' to '.join(dict.fromkeys(ends))} {axis.unit}".rstrip())
        return ", ".join(parts)


def _cure(leak: Leak, block_filter: BlockFilter) -> str:
    settings, plan = block_filter.settings, block_filter.plan
    milder = _milder(leak, block_filter)
    if plan is None or not isinstance(block_filter, FrequencyFilter):
        return f"try {milder}"
    if leak.cause == "amplitudes" and not settings.agc:
        seconds = usual_samples(ADVISED_AGC, plan.grid.dt) * plan.grid.dt
        return f"amplitudes are very uneven there, so try agc={seconds:.2g}, with {milder}"
    if leak.cause == "loud traces" and not (
        settings.robust or isinstance(block_filter.method, Rpca)
    ):
        return "a few loud traces may be taking up the rank, so try robust=y"
    axes = plan.grid.dim - 1
    if leak.cause == "statics" and plan.kinds[leak.axis] == "c":
        cure = f"try embed={','.join('e' * axes)}" if len(plan.space) == 2 else "correct them first"
        return f"the traces seem to have statics or uneven spacing, so {cure}, or use {milder}"
    if leak.cause != "statics" and "e" in plan.kinds:
        return f"dipping or curved events may not suit embed=e, so try embed={','.join('c' * axes)}"
    return f"try {milder}"


def _milder(leak: Leak, block_filter: BlockFilter) -> str:
    """The settings with which this filter keeps more."""
    if not isinstance(block_filter, FrequencyFilter):
        return "a lower strength="
    method, traces = block_filter.method, block_filter.space[leak.axis].size
    tiles = f"tiles narrower than w{block_filter.grid.axes[leak.axis]}={traces}"
    if isinstance(method, FixedRank):
        return f"a rank above {method.rank} or {tiles}"
    return f"a higher lambda= or {tiles}" if isinstance(method, Rpca) else tiles

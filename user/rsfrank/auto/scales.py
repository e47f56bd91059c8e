"""The tile sizes of rule=auto. All were fitted on the white-noise and recorded-noise suites."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.auto.shrinkage import HIGHEST_RANK
from rsfrank.engine.grid import Grid
from rsfrank.engine.plan import usual_samples
from rsfrank.engine.settings import Settings
from rsfrank.engine.tiles import Tiling


class Size(NamedTuple):
    periods: float  # of the dominant frequency
    traces: tuple[int, ...]  # for one, two, three and four spatial axes; 0 is the whole patch
    highest_rank: int = HIGHEST_RANK


# Small tiles follow curves and faults. Large ones find weak straight events in strong noise; they
# cost the most, and win only where there are few dips.
MEDIUM = Size(5, (48, 18, 10, 0))
SMALL = Size(2.5, (20, 10, 6, 6))
LARGE = Size(16, (0, 0, 0, 0), 8)
WIENER = Size(3, (24, 14, 10, 0))
LOOP_SECONDS, LOOP_TRACES = 0.16, (32, 14, 10, 0)
SHORTEST_PERIOD, LONGEST_SECONDS = 5, 0.048  # Windows follow the period only between these.


class Scales(NamedTuple):
    """Makes the frames for patches of one shape."""

    shape: tuple[int, ...]
    grid: Grid
    settings: Settings
    kinds: str

    def loop(self) -> Frame:
        """The loop measures the noise, so it keeps its own tiles whatever the user asks for."""
        kinds = self.kinds if len(self.kinds) > 1 else ""
        return self._frame(
            usual_samples(LOOP_SECONDS, self.grid.dt), LOOP_TRACES, kinds, Settings()
        )

    def final(self, period: float) -> list[tuple[Frame, int]]:
        """Frames with their highest ranks, the medium one first. Any that coincide count once."""
        frames: dict[tuple[Tiling, ...], tuple[Frame, int]] = {}
        for size in (MEDIUM, SMALL, LARGE):
            samples = size.periods * self.bounded(period)
            frame = self._frame(samples, size.traces, self.kinds, self.settings)
            frames.setdefault((frame.time, *frame.space), (frame, size.highest_rank))
        return list(frames.values())

    def wiener(self, period: float) -> Frame:
        return self._frame(WIENER.periods * self.bounded(period), WIENER.traces, "", Settings())

    def bounded(self, period: float) -> float:
        return float(np.clip(period, SHORTEST_PERIOD, usual_samples(LONGEST_SECONDS, self.grid.dt)))

    def _frame(self, samples: float, traces: tuple[int, ...], kinds: str, given: Settings) -> Frame:
        def tiling(length: int, size: int, axis: int) -> Tiling:
            width = given.width(axis)
            if width is None:  # Two tiles that nearly coincide would cost twice as much as one.
                width = size if length > 1.25 * size else 0
            return Tiling.covering(length, width, given.overlap)

        *space, length = self.shape
        time = tiling(length, min(2 * round(samples / 2), given.nfft or length), 1)
        along = zip(space, self.grid.axes, strict=True)
        tiles = tuple(tiling(n, traces[len(space) - 1], axis) for n, axis in along)
        return Frame(time, tiles, kinds, self.settings.solver)

"""The tile sizes of rule=auto. All were fitted on the white-noise and recorded-noise suites."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import usual_samples
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.planning.tiles import Tiling


class Size(NamedTuple):
    periods: float  # of the dominant frequency
    traces: tuple[int, ...]  # for one, two, three and four spatial axes; 0 is the whole patch
    highest_rank: int = 32  # This bounds the time that a slice takes.
    overlap: float = 0.5  # in space


# Small tiles follow curves and faults. Large ones find weak straight events in strong noise; they
# cost the most, and win only where there are few dips.
FINAL = (Size(5, (48, 18, 10, 0), 16), Size(2.5, (20, 10, 6, 6)), Size(12, (160, 0, 0, 0), 8))
WIENER = Size(3, (24, 14, 10, 0))
LOOP, LOOP_PERIOD = Size(4, (32, 14, 10, 0), 24, 0.35), 0.04  # It runs before the period is known.
SHORTEST_PERIOD, LONGEST_PERIOD = 5, 0.048  # in samples and seconds; windows follow it in between


class Scales(NamedTuple):
    """Makes the frames for patches of one shape. Only the final ones follow the user's sizes."""

    shape: tuple[int, ...]
    grid: Grid
    settings: Settings
    kinds: str

    def loop(self) -> Frame:
        kinds = self.kinds if len(self.kinds) > 1 else ""  # One eigenimage axis fits anything.
        return self._frame(LOOP, usual_samples(LOOP_PERIOD, self.grid.dt), kinds)

    def final(self, period: float) -> list[Frame]:
        """The medium size comes first. Any that coincide count once."""
        frames: dict[tuple[Tiling, ...], Frame] = {}
        for size in FINAL:
            frame = self._frame(size, period, self.kinds, self.settings)
            frames.setdefault((frame.time, *frame.space), frame)
        return list(frames.values())

    def wiener(self, period: float) -> Frame:
        return self._frame(WIENER, period, "")

    def bounded(self, period: float) -> float:
        return float(np.clip(period, SHORTEST_PERIOD, usual_samples(LONGEST_PERIOD, self.grid.dt)))

    def _frame(self, size: Size, period: float, kinds: str, given: Settings | None = None) -> Frame:
        def tiling(length: int, usual: int, axis: int, overlap: float) -> Tiling:
            width = given.width(axis) if given else None
            if width is None:  # Two tiles that nearly coincide would cost twice as much as one.
                width = usual if length > 1.25 * usual else 0
            return Tiling.covering(length, width, given.overlap if given else overlap)

        *space, length = self.shape
        samples = 2 * round(size.periods * self.bounded(period) / 2)
        time = tiling(length, min(samples, (given and given.nfft) or samples), 1, 0.5)
        along = zip(space, self.grid.axes, strict=True)
        tiles = tuple(tiling(n, size.traces[len(space) - 1], a, size.overlap) for n, a in along)
        return Frame(time, tiles, kinds, self.settings.solver, size.highest_rank)

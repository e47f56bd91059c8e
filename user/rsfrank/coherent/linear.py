"""Ground roll and linear noise: the events of a gather that are slower than a given speed."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rsfrank.coherent.balance import level, ordinary
from rsfrank.coherent.events import TINY, Beam, split
from rsfrank.coherent.lines import FEWEST_TRACES, LineFilter, Tally
from rsfrank.coherent.speed import SLOWEST, Speeds, unwrapped
from rsfrank.engine.filtering.cutter import Cutter, time_first
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan, tiling, usual_samples
from rsfrank.engine.planning.settings import Settings
from rsfrank.errors import InputError
from rsfrank.linalg.solver import ParallelMap
from rsfrank.methods.base import Method
from rsfrank.params import Param
from rsfrank.qc.shaping import smooth

VMAX = Param(
    "vmax",
    "float",
    None,
    "events slower than this are removed; in units of offset per second",
    above=0,
    required=True,
)
VMIN = Param("vmin", "float", 0.0, "events slower than this are kept", minimum=0)
FMAX = Param(
    "fmax", "float", None, "highest frequency of the noise, in Hz; default Nyquist", above=0
)
FMIN = Param("fmin", "float", 0.0, "lowest frequency of the noise, in Hz", minimum=0)
SIDE = Param(
    "side",
    "string",
    "both",
    "remove events that travel either way, only toward positive or negative offsets, or only "
    "outward from offset 0",
    choices=("both", "positive", "negative", "outward"),
)
DX = Param("dx", "float", None, "the trace spacing, in place of the data's own", above=0)
COORD = Param("coord", "input", None, "each trace's offset, or its x and y from the source")
STRENGTH = Param(
    "strength",
    "float",
    1.0,
    "2 or 3 also removes fainter events and scattered noise; 0 removes nothing",
    minimum=0,
)
RANK = Param("rank", "int", 8, "events fitted to a slice, signal included", minimum=1)
W1 = Param("w1", "int", None, "tile length in samples, 0 for all; default 2 s", minimum=0)
W2 = Param(
    "w2",
    "int",
    None,
    "tile width in traces, 0 for all; default 32, or more on dense spreads",
    minimum=0,
)
LINEAR = (VMAX, VMIN, FMAX, FMIN, SIDE, DX, COORD, STRENGTH, RANK, W1, W2)

PATCH = 320  # traces of a long line that are worked on at once
OVERLAP = 0.25
SECONDS = 2.0  # Tiles are long, since slow events take long to cross them.
# An event at vmax should take this many seconds to cross a tile, to be told from a flat one.
CROSSING, NARROWEST, WIDEST = 0.2, 32, 192
FLAT = 0.5  # An event that turns by fewer cycles across a tile is not told from a flat one.
PADDING = 1.15  # What wraps around in time is mostly taken out by `_confined`.
# These were chosen on synthetic ground roll and linear arrivals, over models and a marine gather.
PEAK = 8  # A slice whose beam stays below this many times its median is random noise.
CHANCE = 2  # An event needs this many times the energy per trace that no event explains.
FAINT = 0.7  # Half of the model is dropped where it has this share of the energy that is left.
PERIODS = 4  # of the highest frequency: the radius in time over which energies are compared
TRUST = 1.4  # A model that matches the data by 1 over this is subtracted whole.


class SlowEvents(LineFilter):
    """Fits each slice with damped plane waves, and subtracts the slow ones.

    An f-k fan removes a fixed region of the spectrum, whatever is there. This removes only events
    that it has found, and only at the times where they are.
    """

    plan: Plan
    nothing_found = "no slow events were found; check vmax= and the trace spacing"

    def __init__(
        self, shape: tuple[int, ...], dt: float, offsets: np.ndarray, values: Mapping[str, Any]
    ) -> None:
        """`offsets` has one line's, or a row for each line. `values` has those of `LINEAR`."""
        settings = replace(Settings.among(values), overlap=OVERLAP, dim=2)
        self.step = abs(_usual_step(offsets))
        if self.step == 0:
            raise InputError("the offsets are all equal; give true ones by coord=, or dx=")
        crossed = values["vmax"] * usual_samples(CROSSING, dt) * dt / self.step
        self.width = round(min(max(crossed, NARROWEST), WIDEST))
        width = self.width if settings.w2 is None else settings.w2
        widest = width and max(PATCH, 4 * width)
        super().__init__(shape, dt, settings, widest, 0.1, numbered=offsets.ndim > 1)
        self.offsets, self.side = offsets, values["side"]
        self.speeds = Speeds(values["vmin"], values["vmax"], 0)
        self.rank, self.strength = values["rank"], values["strength"]
        self.is_idle = not self.strength
        self.fmax = min(settings.fmax or math.inf, 0.5 / dt)
        self.plan = self._plan(self.space[-1].size)
        self._check()

    def noise(
        self, traces: np.ndarray, where: tuple[int | slice, ...], parallel_map: ParallelMap
    ) -> np.ndarray:
        offsets, noise = self.offsets[where], np.zeros_like(traces)
        if self.is_idle:
            return noise
        live = np.flatnonzero(traces.any(axis=1))
        if np.count_nonzero(np.diff(np.diff(offsets[live]) > 0)) > len(live) / 3:  # in no order
            live = live[np.argsort(offsets[live], kind="stable")]
        for side in _sides(offsets[live]):
            rows = live[side][ordinary(traces[live[side]])]
            if len(rows) >= FEWEST_TRACES:
                gain = level(traces[rows])
                data = (traces[rows] / gain).astype(np.float32)
                model = self._model(data, offsets[rows], parallel_map)
                noise[rows] = gain * self._confined(model, data)
        return noise

    def doubt(self, removed: Tally) -> str | None:
        """`_check` knows only `fmax`, which may be far above the data's own frequencies."""
        frequency, vmax = removed.frequency(self.grid.dt), self.speeds.vmax
        traces = self.plan.space[0].size
        if frequency * self.step / vmax * traces >= FLAT:
            return None
        return (
            f"at vmax={vmax:g} and {frequency:.3g} Hz, an event is nearly flat across {traces} "
            f"traces {self.step:g} apart; give vmax= in the offsets' unit per second, or raise w2="
        )

    def resolved(self) -> dict[str, Any]:
        return {"fmax": self.fmax}

    def workspace(self) -> int:
        plan = self.plan
        per_slice = 8 * plan.space[0].size * (6 * self.rank + 40) + 4000 * self.rank
        return super().workspace() + plan.frequencies * per_slice

    def _plan(self, traces: int) -> Plan:
        grid = Grid.of((traces, self.grid.samples), self.grid.dt, self.settings)
        samples = tiling(grid.samples, 1, usual_samples(SECONDS, grid.dt), self.settings).size
        width = tiling(traces, 2, self.width, self.settings).size
        nfft = 32 * math.ceil(PADDING * samples / 32)
        plan = Plan.of(grid, replace(self.settings, w1=samples, w2=width, nfft=nfft), Method())
        # Frequency 0 has no speed.
        return plan._replace(band=slice(max(plan.band.start, 1), max(plan.band.stop, 2)))

    def _model(
        self, data: np.ndarray, offsets: np.ndarray, parallel_map: ParallelMap
    ) -> np.ndarray:
        plan = self._plan(len(data))
        cutter = Cutter(plan, (range(plan.space[0].number),), data.dtype)
        frequencies = np.fft.rfftfreq(plan.nfft, plan.grid.dt)[plan.band]
        positions = cutter.cut(offsets[None])[0]
        samples = time_first(data)
        model = np.zeros_like(samples)
        for window in range(plan.time.number):
            slices = cutter.cut(cutter.spectra(samples, window)[plan.band])
            tiles = zip(slices.swapaxes(0, 1), positions, strict=True)
            slow = parallel_map(lambda tile: self._slow(tile[0], tile[1], frequencies), tiles)
            cutter.blend(np.stack(list(slow), axis=1), window, model)
        return np.ascontiguousarray(model.T)

    def _slow(self, slices: np.ndarray, offsets: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
        """The slow part of one tile's slices."""
        step = _usual_step(offsets)
        if step == 0:  # Traces at one offset show no speed.
            return np.zeros_like(slices)
        x = ((offsets - offsets.mean()) / step).astype(np.float32)
        outward = 1 if offsets.mean() > 0 else -1
        direction = {"both": 0, "positive": 1, "negative": -1, "outward": outward}[self.side]
        speeds, beam = self.speeds._replace(direction=direction), Beam.of(x)
        slices = np.ascontiguousarray(slices)
        power = beam.power(slices)
        busy = self.strength * power.max(axis=1) > PEAK * np.median(power, axis=1)
        events = split(slices, x, beam, self.rank, busy)

        chance = CHANCE / self.strength * smooth(events.floor, (3,))[:, None]
        weights = busy[:, None] * (1 - np.minimum(chance / (events.energies + TINY), 1) ** 2)
        slowness = -1 / (frequencies[:, None] * step)  # of a wavenumber of 1
        doubtful = weights > 0
        if not (direction or speeds.vmin):  # An event that looks slow can then only be slower.
            doubtful &= speeds.share(events.wavenumbers * slowness) < 1
        vmax = speeds.vmax / abs(step)
        shares = power / (np.sum(np.abs(slices) ** 2, axis=1, keepdims=True) + TINY)
        true = unwrapped(
            events.wavenumbers, doubtful, shares, beam.wavenumbers[1], frequencies, vmax
        )
        weights *= speeds.share(true * slowness)
        return (weights[:, None].astype(np.complex64) @ events.parts)[:, 0]

    def _confined(self, model: np.ndarray, data: np.ndarray) -> np.ndarray:
        """The model where it stands out in its own band, and where the data bear it out.

        Slow noise is brief on any one trace, but the signal that was mistaken for it is spread
        over all times.
        """
        radii = (max(round(min(PERIODS / (self.fmax * self.grid.dt), data.shape[1])), 2), 3)
        spectrum = smooth(np.mean(np.abs(np.fft.rfft(model, norm="ortho")) ** 2, axis=0), (8,))
        band = np.sqrt(spectrum / (spectrum.max() + TINY))
        left = np.fft.rfft(data - model, norm="ortho") * band
        left = np.fft.irfft(left, data.shape[1], norm="ortho")
        energy = smooth(model**2, radii) + TINY
        rival = FAINT / self.strength * smooth(left**2, radii)
        match = np.clip(TRUST * smooth(model * data, radii) / energy, 0, 1)
        return model * match * (energy / np.hypot(energy, rival)) ** 2

    def _check(self) -> None:
        """Speeds in the wrong unit would remove everything, or nothing."""
        vmin, vmax, _ = self.speeds
        if vmin >= vmax:
            raise InputError(f"no speed lies between vmin={vmin:g} and vmax={vmax:g}; lower vmin")
        if (traces := self.plan.space[0].size) < FEWEST_TRACES:
            raise InputError(
                f"w2={traces} is too narrow to show a speed; use {FEWEST_TRACES} or more"
            )
        step = self.step
        cycles = self.fmax * step / vmax  # from one trace to the next
        cure = "give vmax= in the offsets' unit per second"
        if cycles * traces < 0.25:
            raise InputError(
                f"at vmax={vmax:g}, an event is flat across {traces} traces {step:g} apart; "
                f"{cure}, or raise w2="
            )
        if step / vmax > self.plan.time.size * self.grid.dt / SLOWEST:
            raise InputError(
                f"at vmax={vmax:g}, an event takes {step / vmax:.3g} s from one trace to the next, "
                f"{step:g} away; {cure}, or raise w1="
            )


def _sides(offsets: np.ndarray) -> list[slice]:
    """The sides of a split spread. No plane wave goes through its apex."""
    cuts = [0]
    for cut in np.flatnonzero(np.diff(offsets < 0)) + 1:
        if min(cut - cuts[-1], len(offsets) - cut) >= FEWEST_TRACES:
            cuts.append(int(cut))
    return [slice(*ends) for ends in itertools.pairwise([*cuts, len(offsets)])]


def _usual_step(offsets: np.ndarray) -> float:
    """The median step along the last axis, with the sign of the whole run."""
    steps = np.abs(np.diff(offsets))
    if not steps.any():
        return 0.0
    usual = np.quantile(steps[steps > 0], 0.5, method="lower")
    return math.copysign(usual, offsets.flat[-1] - offsets.flat[0])

"""The last pass: shrinkage at three tile sizes, a Wiener filter and a gate, blended by risk."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import TINY, Frame, power, ratio
from rsfrank.auto.loop import POOL_RADIUS
from rsfrank.auto.risk import Risk
from rsfrank.auto.scales import Scales
from rsfrank.auto.shrinkage import needs_a_higher_rank, noise_level, shrink
from rsfrank.auto.wavenumbers import wiener
from rsfrank.linalg.solver import ParallelMap
from rsfrank.local.smoothing import smooth

# The gate was fitted on the white-noise suite.
GATE = 0.07  # the estimate's power, as a share of the noise's, at which half of it passes
GATE_PERIODS, GATE_TRACES = 0.6, 3  # the radii over which that power is measured


class Noise(NamedTuple):
    """The noise in the weighted data."""

    sample: np.ndarray  # (*space, time); its spectra in any frame show the noise's level there
    variance: np.ndarray  # in each cell of `frame`
    frame: Frame

    def draw(self) -> np.ndarray:
        """Other noise of the same kind, and the same on every call."""
        signs = 2 * np.random.default_rng(0).integers(0, 2, self.sample.shape, np.int8) - 1
        return self.frame.traces(self.frame.spectra(signs) * np.sqrt(self.variance))

    def level(self, frame: Frame) -> np.ndarray:
        return noise_level(power(frame.spectra(self.sample)), frame)


class Estimate(NamedTuple):
    data: np.ndarray
    ranks: np.ndarray  # (tile, window, frequency), in the tiles of `frame`
    frame: Frame
    blend: str


def best_estimate(
    data: np.ndarray,
    known: np.ndarray,
    noise: Noise,
    period: float,
    scales: Scales,
    parallel_map: ParallelMap,
) -> Estimate:
    axes = data.ndim - 1
    variance = noise.frame.by_sample(noise.variance.mean(axis=-1))
    nearby = smooth(variance, [1] + [POOL_RADIUS[axes - 1]] * axes) + TINY
    # The noisiest zones count no more than the usual ones, or they would decide for the patch.
    risk = Risk(data, noise.draw(), known * np.minimum(np.median(nearby[..., ::8]) / nearby, 1))

    sizes, local = scales.final(period), scales.wiener(period)
    smallest = min(sizes, key=lambda frame: frame.solver.embedding.copies.size)

    def level_if_useful(frame: Frame) -> np.ndarray | None:
        """On clean, complex data the larger tiles would take the most time and get no weight."""
        level = noise.level(frame)
        is_useful = frame in (smallest, local) or not needs_a_higher_rank(data, level, frame)
        return level if is_useful else None

    found = zip([*sizes, local], parallel_map(level_if_useful, [*sizes, local]), strict=True)
    levels = {frame: level for frame, level in found if level is not None}
    frames = [frame for frame in sizes if frame in levels]

    def shrink_input(job: int) -> tuple[np.ndarray, np.ndarray]:
        frame = frames[job // 2]
        shrunk = shrink(frame.spectra(risk.inputs[job % 2]), levels[frame], frame)
        return frame.traces(shrunk.spectra), shrunk.ranks

    shrunk, ranks = zip(*parallel_map(shrink_input, range(2 * len(frames))), strict=True)
    pairs = list(zip(shrunk[::2], shrunk[1::2], strict=True))
    pilot, _ = risk.blend(pairs)
    refined = list(
        parallel_map(lambda i: wiener(risk.inputs[i], pilot[i], levels[local], local), (0, 1))
    )
    pilot, amounts = risk.blend([*pairs, refined])

    # Each frequency's leftover noise fills its whole tile, including the gaps between events.
    radii = [round(GATE_PERIODS * scales.bounded(period))] + [GATE_TRACES] * axes
    floor = GATE * smooth(variance, radii)

    def gate(estimate: np.ndarray) -> np.ndarray:
        local_power = smooth(estimate**2, radii)
        return estimate * ratio(local_power, local_power + floor)

    (result, _), gating = risk.blend([pilot, list(parallel_map(gate, pilot))])

    names = ["x".join(str(t.size) for t in (f.time, *f.space[::-1])) for f in frames]
    parts = (f"{w:.2f} of {name}" for w, name in zip(amounts, [*names, "Wiener"], strict=True))
    blend = f"{', '.join(parts)}; {gating[1]:.2f} gated"
    return Estimate(result, ranks[0], frames[0], blend)

"""rule=auto on one patch, (time, *space), small enough to have one noise spectrum."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.auto.measure import by_trace, lowered, measure_noise
from rsfrank.auto.noise import NoiseModel
from rsfrank.auto.refine import gate, wiener
from rsfrank.auto.repair import repair
from rsfrank.auto.risk import Pair, Risk
from rsfrank.auto.scales import LARGE, MEDIUM, SMALL, WAVENUMBER, Scale, frame_for
from rsfrank.auto.shrinkage import HIGHEST_RANK, Shrunk, shrink
from rsfrank.engine.grid import Grid
from rsfrank.engine.plan import Plan
from rsfrank.engine.settings import Settings
from rsfrank.linalg.solver import Spread

CORRUPT = 1e4
NOISE_CHECKS = 4
FEW_DIPS = 8  # the largest tiles are the costliest, and win only where there are few dips


class Denoised(NamedTuple):
    data: np.ndarray
    ranks: np.ndarray  # (window, tile, frequency), in the tiles of `plan`
    plan: Plan
    choices: str


def denoise_patch(
    data: np.ndarray, recorded: np.ndarray | None, grid: Grid, settings: Settings, spread: Spread
) -> Denoised:
    data, unit = _in_range(data)
    weights = None
    if settings.robust or not (recorded is None or recorded.all()):
        data, weights = repair(data, recorded, grid, settings)
    noise = measure_noise(data, grid)

    def frame(scale: Scale) -> Frame:
        return frame_for(data, grid, settings, scale.periods * noise.period, scale.traces)

    # Sizes that the user has fixed can make scales coincide.
    frames = list({each.plan.tiles: each for each in map(frame, (MEDIUM, SMALL, LARGE))}.values())
    noise, medium = _checked_by_shrinking(data, noise, frames[0], grid)
    risk = Risk(data, by_trace(noise, data - medium.data).draw(), weights)

    def shrunk_pair(each: Frame) -> Pair:
        most = FEW_DIPS if each is frames[-1] and len(frames) == 3 else HIGHEST_RANK
        plain = medium if each is frames[0] else shrink(risk.inputs[0], noise, each, most)
        return plain.data, shrink(risk.inputs[1], noise, each, most).data

    shrunk = list(spread(shrunk_pair, frames))
    pilot, _ = risk.blend(shrunk)
    local = frame(WAVENUMBER)
    refined = list(spread(lambda i: wiener(risk.inputs[i], pilot[i], noise, local), (0, 1)))
    pilot, amounts = risk.blend([*shrunk, refined])
    (result, _), gating = risk.blend([pilot, [gate(each, noise) for each in pilot]])

    names = ["x".join(str(t.size) for t in (f.plan.time, *f.plan.space[::-1])) for f in frames]
    blend = (f"{w:.2f} of {name}" for w, name in zip(amounts, [*names, "Wiener"], strict=True))
    choices = (
        f"noise {unit * noise.rms:.3g}, signal near {1 / (noise.period * grid.dt):.3g} Hz; "
        f"{', '.join(blend)}; {gating[1]:.2f} gated"
    )
    result *= unit * _significance(result, noise)
    return Denoised(result, medium.ranks, frames[0].plan, choices)


def _checked_by_shrinking(
    data: np.ndarray, noise: NoiseModel, frame: Frame, grid: Grid
) -> tuple[NoiseModel, Shrunk]:
    """Corrects the noise model while shrinkage removes far less than it claims, or more."""
    shrunk = shrink(data, noise, frame)
    for _ in range(NOISE_CHECKS):
        lower = lowered(noise, data, shrunk.data, grid)
        if lower.rms >= 0.95 * noise.rms:
            break
        noise, shrunk = lower, shrink(data, lower, frame)
    higher = by_trace(noise, data - shrunk.data)
    if higher.rms > 1.03 * noise.rms:
        return higher, shrink(data, higher, frame)
    return noise, shrunk


def _significance(estimate: np.ndarray, noise: NoiseModel) -> float:
    """A factor that fades an estimate no stronger than the risk's own error, as in pure noise."""
    energy = float(np.sum(estimate**2))
    doubt = noise.rms**2 * float(np.sqrt(estimate.size * np.mean(noise.spectrum**2)))
    return 1 - (doubt / energy) ** 2 if energy > doubt else 0.0


def _in_range(data: np.ndarray) -> tuple[np.ndarray, float]:
    """The data in units of a strong trace's peak, so that their squares cannot overflow, and that
    unit. Samples far beyond it are corrupt, and would drown every sum over the patch."""
    peaks = np.abs(data).max(axis=0)
    live = peaks[peaks > 0] if peaks.any() else np.ones(1)
    middle, unit = np.quantile(live, [0.5, 0.9], method="higher").tolist()
    if middle < unit / 1e3:  # an event fading into silence has no usual level to stand out from
        unit = float(live.max())
    if peaks.max() / CORRUPT > unit:
        data = np.where(np.abs(data) / CORRUPT > unit, 0, data)
    return (data / np.float64(unit)).astype(data.dtype), unit

"""rule=auto on one patch, (time, *space), small enough to have one noise spectrum."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.auto.noise import NoiseModel, measure_noise
from rsfrank.auto.refine import gate, wiener
from rsfrank.auto.repair import repair
from rsfrank.auto.risk import Risk
from rsfrank.auto.scales import LARGE, MEDIUM, SMALL, WAVENUMBER, Scale, frame_for
from rsfrank.auto.shrinkage import shrink
from rsfrank.engine.grid import Grid
from rsfrank.engine.plan import Plan
from rsfrank.engine.settings import Settings
from rsfrank.linalg.solver import Spread

CORRUPT = 1e4
NOISE_CHECKS = 4


class Denoised(NamedTuple):
    data: np.ndarray
    ranks: np.ndarray  # (window, tile, frequency), in the tiles of `plan`
    plan: Plan
    deviation: float  # the noise's rms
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
    noise, first = _checked_by_shrinking(data, noise, frames[0])
    risk = Risk(data, noise.draw(data.dtype), weights)
    jobs = [(given, noise, each) for each in frames for given in risk.inputs]
    estimates, ranks = zip(first, *spread(lambda job: shrink(*job), jobs[1:]), strict=True)
    shrunk = list(zip(estimates[::2], estimates[1::2], strict=True))
    pilot, _ = risk.blend(shrunk)

    local = frame(WAVENUMBER)
    refined = list(spread(lambda i: wiener(risk.inputs[i], pilot[i], noise, local), (0, 1)))
    pilot, amounts = risk.blend([*shrunk, refined])
    result, (_, gated) = risk.blend([pilot, [gate(each, noise) for each in pilot]])

    sizes = ["x".join(str(t.size) for t in (f.plan.time, *f.plan.space[::-1])) for f in frames]
    shares = ", ".join(
        f"{w:.2f} of {name}" for w, name in zip(amounts, [*sizes, "Wiener"], strict=True)
    )
    choices = f"signal near {1 / (noise.period * grid.dt):.3g} Hz; {shares}; {gated:.2f} gated"
    deviation = unit * noise.rms
    return Denoised(
        unit * _significance(result[0], noise) * result[0],
        ranks[0],
        frames[0].plan,
        deviation,
        choices,
    )


def _checked_by_shrinking(
    data: np.ndarray, noise: NoiseModel, frame: Frame
) -> tuple[NoiseModel, tuple[np.ndarray, np.ndarray]]:
    """Lowers the noise model while shrinkage removes far less than it claims."""
    shrunk = shrink(data, noise, frame)
    for _ in range(NOISE_CHECKS):
        capped = noise.capped_by(data, shrunk[0])
        if capped.rms >= 0.95 * noise.rms:
            break
        noise, shrunk = capped, shrink(data, capped, frame)
    return noise.detailed_by(data - shrunk[0]), shrunk


def _significance(estimate: np.ndarray, noise: NoiseModel) -> float:
    """A factor that fades an estimate no stronger than the risk's own error, as in pure noise."""
    energy, doubt = float(np.sum(estimate**2)), noise.rms**2 * estimate.size**0.5
    return 1 - (doubt / energy) ** 2 if energy > doubt else 0.0


def _in_range(data: np.ndarray) -> tuple[np.ndarray, float]:
    """The data in units of a strong trace's peak, so that their squares cannot overflow, and that
    unit. Samples far beyond it are corrupt, and would drown every sum over the patch."""
    peaks = np.abs(data).max(axis=0)
    unit = float(np.quantile(peaks[peaks > 0], 0.9, method="higher")) if peaks.any() else 1.0
    if peaks.max() / CORRUPT > unit:
        data = np.where(np.abs(data) / CORRUPT > unit, 0, data)
    return (data / np.float64(unit)).astype(data.dtype), unit

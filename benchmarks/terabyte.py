"""What a survey of 1 TB needs on 256 cores, worked out from the figures of this run."""

from __future__ import annotations

import math

from common import row, table

# isort: split

from work import DT

from rsfrank.auto.rules import by_rule
from rsfrank.engine.filtering.recipe import prepare
from rsfrank.engine.planning.settings import Settings

SHAPE = (15_625, 16_000, 1000)
CORES = 256


def repeats(shape: tuple[int, ...]) -> float:
    """How often sfautorank's overlapping patches filter each sample."""
    auto = prepare(by_rule(), shape, DT, Settings(), False)
    return math.prod(each.number * each.size / each.length for each in (auto.time, *auto.space))


def terabyte(figures: dict[str, float]) -> None:
    """`figures` has seconds per sample for each program, and bytes per second for each route."""
    samples = math.prod(SHAPE)
    work = figures["sfdrr"] * samples, figures["sfautorank"] * repeats(SHAPE) * samples
    table("1 TB", "`sfdrr`", "`sfautorank`")
    row("Core hours", *(f"{each / 3600:.0f}" for each in work))
    row(f"Hours on {CORES} cores, if fed", *(f"{each / CORES / 3600:.2f}" for each in work))
    for route in ("a shared file", "a pipe"):
        feeding = 4 * samples / figures[route]
        busy = [min(each / feeding, CORES) for each in work]
        cells = (
            f"{w / n / 3600:.1f} h, {n:.0f} cores busy" for w, n in zip(work, busy, strict=True)
        )
        row(f"Fed from {route}", *cells)

"""The search that stands in for an expert with a fixed-rank filter. It sees the answer."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

import rsfrank
from rsfrank.qc.snr import snr

RANKS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)
SECONDS = (0.128, 0.256, 0.4, 0)
TRACES = {1: (12, 20, 40, 80, 0), 2: (8, 12, 16, 24, 0), 4: (6, 0)}
BAND_SHARES = (0.95, 0.99, 0.999, 0.9999)  # of the signal's energy, below fmax


def run(data: np.ndarray, dt: float, settings: dict[str, Any]) -> np.ndarray:
    """`settings` has the method's name, and `w2` for every spatial axis."""
    options = settings | {f"w{axis}": settings["w2"] for axis in range(3, data.ndim + 1)}
    method = getattr(rsfrank, options.pop("method"))
    if method is rsfrank.mssa:
        del options["damp"]
    return method(data, dt, dim=data.ndim, threads=1, leakcheck=False, **options)


def best_fixed_rank(clean: np.ndarray, noisy: np.ndarray, dt: float) -> dict[str, Any]:
    """Tries every value of one group of settings after another, until none gains 0.01 dB."""
    spectrum = np.sum(np.abs(np.fft.rfft(clean.reshape(-1, clean.shape[-1]))) ** 2, axis=0)
    hertz = np.fft.rfftfreq(clean.shape[-1], dt)
    limits = np.interp(BAND_SHARES, np.cumsum(spectrum) / spectrum.sum(), hertz)

    def groups(now: dict[str, Any]) -> Iterator[list[dict[str, Any]]]:
        def near(steps: int) -> tuple[int, ...]:
            at = RANKS.index(now["rank"])
            return RANKS[max(at - steps, 0) : at + steps + 1]

        yield [{"fmax": None}, *({"fmax": round(limit)} for limit in limits)]
        yield [{"robust": robust, "agc": agc} for robust in (False, True) for agc in (0, 0.5)]
        yield [{"rank": rank} for rank in near(3)]
        # The best rank moves with the tile and the damping, so it is tried again with each.
        yield [{"w1": round(each / dt), "rank": r} for each in SECONDS for r in near(1)]
        yield [{"w2": each, "rank": r} for each in TRACES[clean.ndim - 1] for r in near(1)]
        yield [{"damp": damp, "rank": r} for damp in (2, 4, 8) for r in near(1)]
        yield [{"method": name, "rank": r} for name in ("mssa", "drr", "odrr") for r in near(1)]

    @cache
    def score(**settings: Any) -> float:
        try:
            return snr(run(noisy, dt, settings), clean)
        except rsfrank.InputError:  # The rank is too large for this tile.
            return -np.inf

    best = {"method": "odrr", "rank": 3, "damp": 4, "w1": round(SECONDS[0] / dt)}
    best |= {"w2": TRACES[clean.ndim - 1][1], "fmax": None, "robust": False, "agc": 0}
    before = -np.inf
    while score(**best) > before + 0.01:
        before = score(**best)
        for group in groups(best):
            best |= max([{}, *group], key=lambda change: score(**best | change))
    return best

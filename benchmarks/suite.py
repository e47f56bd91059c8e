"""The cases on which `rule=auto` is judged, and the search that stands in for an expert."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import rsfrank
from rsfrank.qc.snr import snr
from rsfrank.synth import PAPER_MODELS, Noise, plane_waves, poststack
from rsfrank.synth.events import render


class Case(NamedTuple):
    name: str
    model: Callable[[], np.ndarray]
    dt: float
    noise: dict[str, Any]

    def noisy(self, clean: np.ndarray, seed: int) -> np.ndarray:
        return Noise(seed=seed, **self.noise).add(clean, self.dt)


def paper(name: str) -> Callable[[], np.ndarray]:
    return lambda: PAPER_MODELS[name]().data


def gather(space: tuple[int, ...], samples: int, dt: float, freq: float) -> np.ndarray:
    """Five hyperbolas, which cross at the far offsets."""
    offset = np.sqrt(sum((axis / max(space) - 0.2) ** 2 for axis in np.indices(space)))
    length = samples * dt
    moveout = min(max(space) / (5 * freq), length)
    arrivals = [
        np.hypot(t0 * length, slowness * moveout * offset)
        for t0, slowness in ((0.15, 1.0), (0.3, 0.55), (0.42, 1.1), (0.6, 0.7), (0.75, 0.5))
    ]
    return render(arrivals, (1, -0.7, 0.5, 0.8, -0.4), samples, dt, freq)


def crossing(space: tuple[int, ...], samples: int, dt: float) -> np.ndarray:
    """Two strong planes, crossed by two that are 14 and 20 dB weaker."""
    dips = np.array([[1, -2, 3, 1], [-3, 2, 1, -2], [5, 4, -3, 2], [-4, -5, 2, 3]])[:, : len(space)]
    times = np.array([0.35, 0.6, 0.45, 0.55]) * samples * dt
    return plane_waves((*space, samples), dt, 0.0008 / dt * dips, times, [1, -0.8, 0.2, 0.1])


def fan(traces: int, dips: np.ndarray) -> np.ndarray:
    """Planes that cross at one point."""
    return plane_waves((traces, 300), 0.004, dips[:, None].tolist(), [0.6] * len(dips))


def folded(space: tuple[int, ...], samples: int, dt: float = 0.004) -> np.ndarray:
    """Dense reflections with a fault and a channel; one line of them for a 2-D case."""
    return poststack((*(1, *space)[-2:], samples), dt, seed=3).reshape(*space, samples)


def cases(f3: Path | None) -> Iterator[Case]:
    band, ramp = {"band": (4, 8, 50, 70)}, {"ramp": (0.2, 1, 3)}
    yield Case("Bai linear", paper("bai-linear"), 0.002, {"std": 0.2})
    yield Case("Bai hyperbolic", paper("bai-hyperbolic"), 0.004, {"std": 0.2})
    if f3:
        cube = rsfrank.io.read(f3).data
        crop = cube[32:72, 32:72, 32:160]
        for db in (0, -10, 20):
            yield Case(f"F3 crop, {db} dB", crop.copy, 0.004, {"snr": db})
        yield Case("F3 crop, band-limited", crop.copy, 0.004, {"snr": 0, **band})
        yield Case("F3 line, 5 dB", cube[90].copy, 0.004, {"snr": 5})
    for db in (-10, 5, 20):
        yield Case(f"3-D faulted, {db} dB", lambda: folded((32, 48), 128), 0.004, {"snr": db})
    yield Case("3-D faulted, varying", lambda: folded((32, 48), 128), 0.004, {"snr": 0, **ramp})
    yield Case(
        "3-D faulted, growing with time",
        lambda: folded((24, 32), 300, 0.002),
        0.002,
        {"snr": 0, "rampaxis": 1, **ramp, **band},
    )
    yield Case("3-D curved, 1 ms", lambda: gather((24, 24), 600, 0.001, 40), 0.001, {"snr": -5})
    yield Case("3-D sinuous", lambda: paper("trickett2015")()[:30], 0.004, {"snr": 0, **band})
    for db in (-10, 10):
        yield Case(
            f"3-D crossing, {db} dB", lambda: crossing((30, 30), 128, 0.004), 0.004, {"snr": db}
        )
    for db in (-5, 15):
        yield Case(f"2-D faulted, {db} dB", lambda: folded((200,), 256), 0.004, {"snr": db})
    yield Case("2-D curved, 2 ms", lambda: gather((96,), 500, 0.002, 25), 0.002, {"snr": 0})
    yield Case(
        "2-D curved, 1 ms, varying",
        lambda: gather((96,), 1000, 0.001, 45),
        0.001,
        {"snr": 0, **ramp},
    )
    yield Case("2-D crossing, 0 dB", lambda: crossing((80,), 256, 0.004), 0.004, {"snr": 0})
    yield Case(
        "2-D crossing, band-limited",
        lambda: crossing((60,), 400, 0.002),
        0.002,
        {"snr": 10, **band},
    )
    yield Case(
        "5-D crossing, -10 dB", lambda: crossing((6, 6, 8, 8), 80, 0.004), 0.004, {"snr": -10}
    )
    stripe, edges = {"ramp": (1, 1, 1, 1, 8, 1, 1, 1, 1)}, {"ramp": (4, 1, 1, 4)}
    yield Case("2-D, a noisy stripe", lambda: folded((90,), 200), 0.004, {"snr": 0, **stripe})
    yield Case("2-D, a weak noisy stripe", lambda: folded((90,), 200), 0.004, {"snr": 15, **stripe})
    yield Case(
        "2-D, band-limited at the edges",
        lambda: folded((90,), 200),
        0.004,
        {"snr": 0, **band, **edges},
    )
    yield Case("3-D, noisy edges", lambda: folded((20, 20), 128), 0.004, {"snr": 0, **edges})
    yield Case("2-D fan of 8 dips", lambda: fan(40, np.linspace(-3, 3, 8)), 0.004, {"snr": 15})
    yield Case("2-D aliased", lambda: fan(40, np.array([6, -4.5, 2.5])), 0.004, {"snr": 10})
    yield Case("5-D curved, 5 dB", lambda: gather((6, 6, 8, 12), 80, 0.004, 30), 0.004, {"snr": 5})


RANKS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)
METHODS = (("mssa", {}), *((name, {"damp": k}) for name in ("drr", "odrr") for k in (2, 4, 8)))
SECONDS = (0.128, 0.256, 0.4, 0)
TRACES = {1: (12, 20, 40, 80, 0), 2: (8, 12, 16, 24, 0), 4: (6, 0)}


def best_fixed_rank(clean: np.ndarray, noisy: np.ndarray, dt: float) -> tuple[str, dict[str, Any]]:
    """The program and settings with the best SNR, found by looking at the answer.

    Every tile size is tried with DRR at three ranks. The best then gets every method and rank, and
    the best of those every tile size again.
    """
    spatial = range(2, clean.ndim + 1)
    tiles = [
        {"dim": clean.ndim, "w1": round(seconds / dt), **{f"w{axis}": traces for axis in spatial}}
        for seconds, traces in itertools.product(SECONDS, TRACES[clean.ndim - 1])
    ]

    def score(trial: tuple[str, dict[str, Any], dict[str, Any]]) -> float:
        name, options, tile = trial
        try:
            return snr(getattr(rsfrank, name)(noisy, dt, threads=1, **options, **tile), clean)
        except rsfrank.InputError:  # the rank is too large for this tile
            return -np.inf

    *_, tile = max((("drr", {"rank": r}, t) for r in (2, 4, 12) for t in tiles), key=score)
    trials = ((name, {"rank": r, **options}, tile) for name, options in METHODS for r in RANKS)
    name, options, _ = max(trials, key=score)
    *_, tile = max(((name, options, t) for t in tiles), key=score)
    return name, options | tile

"""One filter on one data set, and the ways in which the benchmarks time it."""

from __future__ import annotations

import math
import warnings
from pathlib import Path
from typing import Any

from common import describe_machine, seconds

# isort: split

import numpy as np

import rsfrank
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.settings import Settings
from rsfrank.linalg import Solver
from rsfrank.synth import Noise, poststack

DT = 0.004
SAMPLE_COST = 3e8  # of the dense sample, in rows x columns^2; a second or two


def relative_error(found: np.ndarray, expected: np.ndarray) -> float:
    return float(np.linalg.norm(found - expected) / np.linalg.norm(expected))


def noisy_cube(f3: Path | None) -> tuple[np.ndarray, np.ndarray]:
    """The cube without and with noise. What it is, and the machine, are printed."""
    warnings.simplefilter("ignore")  # What the filters say of the data would break the tables.
    clean = rsfrank.io.read(f3).data if f3 else poststack((128, 128, 192))
    describe_machine()
    print(f"\nThe cube is {'F3' if f3 else 'modelled'}, with white noise at 0 dB.")
    return clean, Noise(snr=0).add(clean, DT)


def square(width: int) -> dict[str, Any]:
    return {"w2": width, "w3": width}


class Work:
    def __init__(self, data: np.ndarray, method: rsfrank.Method, settings: dict[str, Any]) -> None:
        self.data, self.method, self.settings = data, method, settings
        given = Settings(**settings)
        self.plan = Plan.of(Grid.of(data.shape, DT, given), given, method)
        self.slices = math.prod(self.plan.ranks_shape())

    def run(self, method: rsfrank.Method | None = None) -> None:
        rsfrank.denoise(self.data, DT, method=method or self.method, threads=1, **self.settings)

    def per_slice(self) -> float:
        """The whole filter, from array to array: cutting, transforms and blending are included."""
        return seconds(self.run) / self.slices

    def dense_per_slice(self) -> tuple[float, float]:
        """The SVD alone, on a random sample of the same slices, and how far our result is off."""
        embedding = self.plan.embedding
        size = int(np.clip(SAMPLE_COST / embedding.long_side / embedding.short_side**2, 3, 8000))
        chosen = np.zeros(self.slices, bool)
        chosen[np.random.default_rng(0).choice(self.slices, size, replace=False)] = True
        sampler = _Sampler(self.method, chosen)
        self.run(sampler)
        given, found = (np.concatenate(each) for each in zip(*sampler.kept, strict=True))

        matrices = embedding.matrices(given.astype(complex))
        dense = seconds(lambda: np.linalg.svd(matrices, full_matrices=False), 5) / size
        expected = self.method(given[None], Solver.of(embedding, "dense")).slices[0]
        return dense, relative_error(found, expected)


class _Sampler(rsfrank.Method):
    """Runs a method, and keeps the input and output of the chosen slices."""

    def __init__(self, method: rsfrank.Method, chosen: np.ndarray) -> None:
        self.method, self.chosen = method, chosen
        self.kept: list[tuple[np.ndarray, np.ndarray]] = []

    def __call__(self, slices: np.ndarray, solver: Solver) -> rsfrank.Filtered:
        result = self.method(slices, solver)
        mine, self.chosen = np.split(self.chosen, [math.prod(slices.shape[:2])])
        mine = mine.reshape(slices.shape[:2])
        self.kept.append((slices[mine], result.slices[mine]))
        return result

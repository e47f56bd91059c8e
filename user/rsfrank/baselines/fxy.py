"""F-xy prediction and projection as methods of the engine, which gives them tiles and threads."""

import math

import numpy as np

from rsfrank.baselines.prediction import predict, project
from rsfrank.errors import require_number, require_whole
from rsfrank.linalg import Solver
from rsfrank.methods.base import Filtered, Method

BATCH_SAMPLES = 1 << 19  # of the matrices of equations, which repeat each sample many times


class Prediction(Method):
    """See `predict`."""

    # A filter of many coefficients needs more traces than a low rank does.
    tile_traces = (40, 24, 12, 8)

    def __init__(self, lenf: int, eps: float) -> None:
        require_whole("lenf", lenf, 1)
        require_number("eps", eps, positive=True)
        self.lenf, self.eps = lenf, eps

    def filter(self, slices: np.ndarray) -> np.ndarray:
        return predict(slices, self.lenf, self.eps)

    def __call__(self, slices: np.ndarray, solver: Solver) -> Filtered:
        grid = slices.shape[2:]
        batch = slices.reshape(-1, *grid)
        result = np.empty_like(batch)
        step = max(1, BATCH_SAMPLES // (math.prod(grid) * (self.lenf + 1) ** len(grid)))
        for start in range(0, len(batch), step):
            result[start : start + step] = self.filter(batch[start : start + step])
        return Filtered(result.reshape(slices.shape), np.ones((*slices.shape[:2], 1)))


class Projection(Prediction):
    """See `project`."""

    def __init__(self, lenf: int, eps: float, passes: int) -> None:
        super().__init__(lenf, eps)
        require_whole("passes", passes, 1)
        self.passes = passes

    def filter(self, slices: np.ndarray) -> np.ndarray:
        return project(slices, self.lenf, self.eps, self.passes)

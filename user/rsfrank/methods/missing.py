"""Reconstruction of missing traces, around any method."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rsfrank.linalg import Solver
from rsfrank.methods.base import RANK, Filtered, FixedRank, Method
from rsfrank.methods.drr import Drr

# Later passes amplify a pass's error up to a hundredfold where two singular values nearly tie,
# as measured with MSSA on noisy F3. So each pass is solved more closely than a single one.
CLOSER = 0.25


class Known(NamedTuple):
    """Which part of some tiles was recorded."""

    traces: np.ndarray  # (tile, *space): true where a trace has any recorded sample
    restrict: Callable[[np.ndarray], np.ndarray]  # zeroes the unrecorded part of slices
    whole_traces: bool = True  # no trace is recorded only in part


def keep_real(slices: np.ndarray, observed: np.ndarray) -> None:
    """Slices at zero and Nyquist frequency are real. Iteration would amplify the imaginary part
    that rounding gives them, since a complex wave has half the rank of a real one."""
    for end in (0, -1):
        if not observed[end].imag.any():
            slices[end].imag = 0


def reconstruct(
    method: Method, observed: np.ndarray, known: Known, solver: Solver, trust: np.ndarray
) -> Filtered:
    """From x = observed, repeats x = a observed + (1 - a mask) filter(x) for each a in `trust`.

    With a = 1 the recorded traces are put back; letting a fall to 0 denoises them as well.
    Oropeza and Sacchi (2011), Geophysics 76, V25-V32.
    """
    estimate = observed
    if not isinstance(method, FixedRank):
        # A method that chooses its own rank would raise it to fit the zeros in the gaps.
        rank = min(RANK.default, max(solver.embedding.short_side // 2, 1))
        estimate = reconstruct(Drr(rank), observed, known, solver, np.ones(len(trust))).slices
    solver = solver.warm().loosened(CLOSER)
    for a in trust.tolist():
        result = method(estimate, solver)
        keep_real(result.slices, observed)
        estimate = observed - known.restrict(result.slices)
        estimate *= a
        estimate += result.slices
    return result._replace(slices=estimate)

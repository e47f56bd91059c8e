"""A last check that traces go under their own headers: whether they look like what was there.

It finds traces that were moved by a program that left no sign in the axes or the history.
"""

from collections.abc import Callable

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.reading.survey import Survey

_PROBES = 32
_LEAST_SAMPLES = 16  # Shorter traces are alike by chance.
# Distances are 1 less the size of the correlation. A copy is within the rounding of any format.
_COPY, _DISTINCT = 1e-5, 1e-3


class Likeness:
    """Looks among the new traces for a few of the file's, as the new ones stream past."""

    def __init__(self, survey: Survey) -> None:
        held, self._name = survey.grid.traces, survey.name
        count = min(_PROBES, survey.block_traces, len(held)) * (survey.ns >= _LEAST_SAMPLES)
        # Evenly spaced probes could all lie on the diagonal, which a transposition keeps.
        picks = held[np.random.default_rng(0).choice(len(held), count, replace=False)]
        shapes = _shapes(survey.read_traces(picks))
        self._traces, self._shapes = picks[shapes.any(axis=1)], shapes[shapes.any(axis=1)]
        self._own = np.ones(len(self._traces))
        self._nearest = np.ones((2, len(self._traces)))  # And the second nearest.

    def see(self, traces: np.ndarray, new: np.ndarray) -> None:
        """`new` are the samples that go under the headers of `traces`."""
        distances = 1 - np.abs(_shapes(new) @ self._shapes.T)
        rows, probes = np.nonzero(traces[:, None] == self._traces)
        # A trace that was muted whole has not moved, whatever else is like it.
        self._own[probes] = distances[rows, probes] * new[rows].any(axis=1)
        self._nearest = np.partition(np.vstack([self._nearest, distances]), 1, axis=0)[:2]

    def judge(self, is_vouched_for: bool, warn: Callable[[str], None]) -> None:
        """Unchanged traces in other places are an error. Filtered ones can only be suspected."""
        nearest, second = self._nearest
        is_elsewhere = self._own > nearest + _DISTINCT
        are_copies = (is_elsewhere & (nearest < _COPY)).sum() > max(len(nearest) / 4, 1)
        are_alike = (is_elsewhere & (nearest < second / 2)).sum() > max(len(nearest) / 2, 3)
        finding = f"traces of {self._name} in another order, and so get the wrong headers"
        if are_copies and not is_vouched_for:
            raise InputError(
                f"the data are {finding}; put them back in order, or say what it is with keys="
            )
        if are_copies or are_alike:
            warn(f"the data look like {finding}; check for sorting, and check keys=")


def _shapes(traces: np.ndarray) -> np.ndarray:
    """Each trace without its mean and its size. One that is constant or not finite is zero."""
    with np.errstate(invalid="ignore", divide="ignore"):
        centred = traces - traces.mean(axis=1, keepdims=True, dtype=float)
        scales = 1 / np.sqrt(np.einsum("ij,ij->i", centred, centred))
        centred *= scales[:, None]
    centred[~(np.isfinite(scales) & (scales > 0))] = 0
    return centred

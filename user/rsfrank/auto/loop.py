"""The weighted loop, which splits a patch into a low-rank fit, trim statics and a misfit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.cells import local_power, power
from rsfrank.auto.frame import Frame
from rsfrank.auto.noise import cell_weights, first_level, pooled_variance, shared_noise_gain
from rsfrank.auto.shrinkage import noise_level, shrink
from rsfrank.auto.statics import Trims
from rsfrank.auto.tuning import Tuning
from rsfrank.linalg.solver import ParallelMap


class Fit(NamedTuple):
    """The arrays are cells of the data with their trims taken out."""

    coherent: np.ndarray  # spectra
    misfit: np.ndarray  # spectra, 0 in gaps
    variance: np.ndarray  # of the misfit
    shared: np.ndarray  # the factor on that for noise that traces share
    coverage: np.ndarray  # the share of each window that is known, for all its frequencies
    trims: Trims


def fit_coherent(
    data: np.ndarray,
    known: np.ndarray,
    frame: Frame,
    tuning: Tuning,
    parallel_map: ParallelMap = map,
    start: np.ndarray | None = None,
) -> Fit:
    """Repeats F = shrink(F + w (D / T - F)) on the short-time spectra D of the data.

    w is 0 in a gap, small in a burst and about 1 in ordinary noise. T is each trace's delay and
    gain against F. The noise that sets the threshold is the weighted misfit of the pass before.
    F begins as `start`, or else as 0. See Srebro and Jaakkola (2003), Weighted low-rank
    approximations, ICML, for the iteration with fixed weights and rank.
    """
    stft = frame.stft
    coverage = stft.window_means(known)[..., None]
    misfit = stft(data * known)
    coherent = np.zeros_like(misfit) if start is None else stft(start)
    variance = pooled_variance(local_power(misfit, coverage), coverage, tuning)
    trims = Trims(*np.zeros((2, *coverage.shape), np.float32))
    response = np.ones((), np.float32)
    shared = shared_noise_gain(misfit, variance, coherent, coverage, tuning)
    passes = tuning.passes if start is None else tuning.gap_passes
    for done in range(passes):
        misfit *= cell_weights(variance, coverage, tuning)
        coherent += misfit
        if done:
            level = noise_level(power(misfit) * shared, frame)
        else:
            level = first_level(
                coherent, shared, frame, tuning.first_guess if start is None else 1, parallel_map
            )
        coherent = shrink(coherent, tuning.caution * level, frame, tuning, parallel_map)[0]
        coherent = stft(stft.inverse(coherent))

        model = coherent * response
        misfit = stft((data - stft.inverse(model)) * known)
        trims = trims.refined(model, misfit, coverage, stft.frequencies, tuning)
        response = trims.response(stft.frequencies)
        model -= coherent * response
        misfit += model * coverage
        misfit *= response.conj() * np.exp(-2 * trims.log_gain)
        del model

        variance = pooled_variance(local_power(misfit, coverage), coverage, tuning)
        if done in (0, passes - 1):  # It changes little in between.
            shared = shared_noise_gain(misfit, variance, coherent, coverage, tuning)
    return Fit(coherent, misfit, variance, shared, coverage, trims)

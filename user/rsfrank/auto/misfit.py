"""Which part of the misfit is signal.

Statics, uneven offsets, faults and steep decay all defeat a low-rank fit, and look like noise in
its misfit. But noise is there between the events too, and does not rise and fall with the signal
on the next trace.
"""

from __future__ import annotations

import math

import numpy as np

from rsfrank.auto.envelopes import EnvelopeCorrelation, at_most, pooled
from rsfrank.auto.frame import TINY, power, ratio, smoothed
from rsfrank.auto.loop import CELL_RADII, POOL_RADIUS, Fit
from rsfrank.local.smoothing import running_median, smooth

# These were fitted on gathers with statics, faults and decay, against the two noise suites.
QUIET_SLACK = 1.5  # Steady noise is within this factor of its quietest window.
CORRELATED = (0.1, 0.4)  # the envelope correlations between which misfit comes to count as signal
QUIET_CORRELATED = (0.2, 0.45)  # the same for the misfit of a trace's quietest windows
ALLOWANCE = (0.02, 30.0)  # how much misfit is then signal, as a multiple of the neighbours' power
HIDDEN = (0.62, 0.8)  # the shares of the excess under the signal between which it counts as signal
FAINT = (20, 25)  # the same for its usual level, in decibels below twice the signal
FAULT_TRACES = 40  # A fault spoils the fit over this many, so a narrow patch is all fault.
SILENT = (50, 60)  # the decibels below the signal between which a frequency counts as silent

# These are in decibels above the ambient noise, and were read from three raw land shots.
UNGAINED = (28, 36)  # The strongest signal is 40 or more there, and at most 25 in gained records.
LOUD = (5, 40)  # the levels between which the share of a zone's power that is kept rises to all


def signal_share(fit: Fit, band: np.ndarray) -> np.ndarray:
    """The share of the misfit's variance in each cell that is signal. `band` weighs frequencies.

    A trace's quietest window shows its steady noise. The excess over that is signal up to an
    allowance, and a burst beyond it.
    """
    variance, data = fit.variance, power(fit.coherent + fit.residual)
    axes = variance.ndim - 2
    radius = POOL_RADIUS[axes - 1]
    envelopes = EnvelopeCorrelation(fit, data, band)
    full = fit.coverage >= 0.8 * fit.coverage.max(axis=-2, keepdims=True)
    quiet = QUIET_SLACK * np.where(full, variance, np.inf).min(axis=-2, keepdims=True)

    # Where even the quietest windows hold signal, only the quietest frequency bounds the noise.
    # Noise that traces share with a correlation c correlates their envelopes by about c^2.
    shared = 1.5 * math.tanh(math.log(fit.crowding) / (2 * axes)) ** 2
    found = pooled(envelopes.sums(band * np.minimum(quiet / variance, 1) ** 2), radius) - shared
    quiet *= (quiet.min(axis=-1, keepdims=True) / quiet) ** _ramp(found, QUIET_CORRELATED)

    # The evidence of many traces is the surer, but it does not cover a trace that is unlike them.
    sums = envelopes.sums(band * np.maximum(1 - QUIET_SLACK * quiet / variance, 0))
    among_many = np.maximum(pooled(sums, radius), pooled(sums, 2 * radius))
    follows = _ramp(np.minimum(among_many, at_most(sums)), CORRELATED)
    least, most = ALLOWANCE
    allowed = least * (most / least) ** follows * running_median(smoothed(data, *CELL_RADII), 2)

    coherent = 2 * smoothed(power(fit.coherent), *CELL_RADII, radius)
    peak = coherent.max(axis=-1, keepdims=True)
    excess = np.clip(variance - 2 * quiet, 0, 2 * peak)
    hidden = _like_a_fault(excess, variance < coherent, coherent, follows)
    allowed += hidden**2 * peak
    # If that outweighs the quiet level and some frequency is silent, there is no noise to speak of.
    floor = quiet.min(axis=-1, keepdims=True)
    silent = _ramp(decibels(peak.mean(), np.median(floor)), SILENT)
    quiet *= (floor / quiet) ** (hidden * silent * min(excess.mean() / quiet.mean(), 1))
    return np.maximum(1 - quiet / variance, 0) * np.minimum(allowed / variance, 1) ** 2


def _like_a_fault(
    excess: np.ndarray, under_signal: np.ndarray, coherent: np.ndarray, follows: np.ndarray
) -> np.ndarray:
    """How sure it is, from 0 to 1, that a patch's excess is the signal's own, as along a fault.

    Such an excess is faint in most places and hardly ever drowns the signal, as bursts often do.
    Traces whose misfit follows the signal may be far the loudest, so it is judged without them too.
    """
    unexplained = excess * np.maximum(1 - 2 * follows, 0)
    share = max(ratio(each.sum(where=under_signal), each.sum()) for each in (excess, unexplained))
    clear_of_it = np.clip(1 - FAULT_TRACES / min(excess.shape[:-2]), 0, 0.5)
    usual = np.quantile(ratio(unexplained.sum(axis=-1), coherent.sum(axis=-1)), clear_of_it)
    return _ramp(share, HIDDEN) * _ramp(-10 * np.log10(usual + TINY), FAINT)


def source_generated(data: np.ndarray, kept: np.ndarray, coverage: np.ndarray) -> np.ndarray:
    """The share of what was removed that goes back, from powers in each (*space, window).

    In an ungained record, a wide zone that is far louder than the quiet parts was made by the
    source, however incoherent it is. It is turned down, but never left blank.
    """
    zone = running_median(data, 1)
    ambient = np.quantile(zone[coverage >= coverage.max() / 2], 0.1)
    ungained = _ramp(decibels(np.quantile(running_median(kept, 1), 0.995), ambient), UNGAINED)
    share_kept = smooth(ratio(kept, zone), [2] + [4] * (data.ndim - 1))
    missing = np.clip(
        1 - ratio(1 - _ramp(decibels(zone, ambient), LOUD), np.maximum(1 - share_kept, 0.01)), 0, 1
    )
    # A noisy trace comes back no louder than the rest of its zone.
    return ungained * np.sqrt(missing * np.minimum(ratio(2 * zone, data), 1))


def decibels(level: np.ndarray, reference: np.ndarray) -> np.ndarray:
    return 10 * np.log10((level + TINY) / (reference + TINY))


def _ramp(values: np.ndarray, ends: tuple[float, float]) -> np.ndarray:
    return np.clip((values - ends[0]) / (ends[1] - ends[0]), 0, 1).astype(np.float32)

"""What a misfit does that noise does not. Each measure looks only at a cell's surroundings."""

from __future__ import annotations

import numpy as np

from rsfrank.auto.cells import TINY, in_band, power, ramp, ratio, smoothed
from rsfrank.auto.loop import Fit
from rsfrank.auto.noise import FAR, neighbours
from rsfrank.auto.tuning import Tuning
from rsfrank.local.smoothing import coarsened, interpolated, running, running_median

SIDELOBES = 5e-4  # of a window's mean power. A floor below this may be the signal's own.


def steady_loudness(cells: np.ndarray, tuning: Tuning) -> np.ndarray:
    """How much louder than both sides a run of traces is at all times, as bad channels are."""
    level = lowest = in_band(cells)
    for axis in range(cells.ndim - 2):
        at = np.arange(cells.shape[axis])
        sides = (level.take(at + side * 2 * FAR, axis, mode="clip") for side in (-1, 1))
        lowest = np.minimum(lowest, np.maximum(*sides))
    return np.minimum(running(np.minimum, level / lowest, tuning.span, -2), tuning.burst)


def is_heard(cells: np.ndarray, tuning: Tuning) -> np.ndarray:
    """The faint ringing beside a mute is predictable, but says nothing of the data beyond it."""
    level = in_band(cells)
    return ramp(level / running(np.maximum, level, 3 * tuning.span, -2), SIDELOBES)


def noise_floors(
    variance: np.ndarray, coverage: np.ndarray, tuning: Tuning
) -> tuple[np.ndarray, np.ndarray]:
    """The part of the variance that is steady in time, and the part of that which is white.

    A running minimum and then a running maximum cut off peaks but keep steps, so a quiet zone does
    not lower the floor of the noise beside it.
    """
    lowest = running(np.minimum, np.where(coverage > 0.5, variance, 1e9), tuning.span, -2)
    steady = np.minimum(tuning.slack * running(np.maximum, lowest, tuning.span, -2), variance)
    white = smoothed(np.minimum(lowest, variance), 1, tuning.span).min(axis=-1, keepdims=True)
    return steady, np.minimum(tuning.slack * white, steady)


def is_broadband(spectra: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Hum and swell have so few frequencies that some delay matches any trace to the next."""
    spectrum = smoothed(power(spectra), tuning.span, 1)
    spectrum = ratio(spectrum, in_band(spectrum))
    return ramp(1 / (in_band(spectrum, spectrum) + 1e-3) ** 2, tuning.bandwidth**2)


def gain_of_prediction(
    gains: np.ndarray, weights: np.ndarray, shared: np.ndarray, tuning: Tuning
) -> np.ndarray:
    """Noise cannot be predicted from the next trace. Signal can, even where no low rank fits it.

    `gains` are the misfit over what prediction leaves. A chance match is common, so this is their
    geometric mean, squared, over many traces, windows and frequencies. A mean over a
    far wider area is surer still, and counts double, unless traces share their noise.
    """
    axes, span = gains.ndim - 2, tuning.span + 1
    reach = tuning.across(2 * tuning.reach / 3, axes)
    logs = weights * np.log(np.minimum(gains, 4 * tuning.predicted))
    near = smoothed(logs, span, span, reach) / (smoothed(weights, span, span, reach) + 1 / span)
    steps = [2 * reach] * axes + [3 * span] * 2
    wide = coarsened(logs, steps) / coarsened(weights + np.float32(1 / span**2), steps)
    wide = 2 * interpolated(wide, gains.shape) - np.log(shared) / 2
    return np.exp(2 * np.maximum(near, wide))


def dies_away(misfit: np.ndarray, tuning: Tuning) -> np.ndarray:
    """Ambient noise does not fade with the time since the shot. What fades was made by the source.

    It must fall steadily through two spans in turn, which the end of a burst or a mute does not.
    """
    reach = tuning.across(tuning.reach / 2, misfit.ndim - 2)
    level = smoothed(np.log(running_median(in_band(misfit), 2)), 1, 1, reach)
    steps = np.moveaxis(level - np.concatenate([level[..., 1:, :], level[..., -1:, :]], -2), -2, 0)
    steps = np.moveaxis(running_median(steps, misfit.ndim - 1, 2), 0, -2)
    steps = steps * (1 - ramp(steps, 2))  # A cliff is no slope, and nor is a filter's ringing.
    slope = smoothed(np.ascontiguousarray(steps), 2 * tuning.span, 1, reach)
    windows = np.arange(slope.shape[-2])
    later = slope.take(windows + 2 * tuning.span, -2, mode="clip")
    seen = np.clip(
        windows[::-1, None] / tuning.span - 0.5, 0, 1, dtype=np.float32
    )  # before the end
    fall = 4 * tuning.span * seen * np.minimum(slope, later)
    return ramp(np.exp(np.minimum(fall, 50)), tuning.decay)


def shared_by_three(fit: Fit, steady: np.ndarray, tuning: Tuning) -> np.ndarray:
    """A narrow channel has one waveform on a few traces, along the dip and in the signal's band.

    This is the semblance of three traces' misfits, along the axis that shows it least.
    """
    signal = smoothed(power(fit.coherent), 3, 2, 3)
    band = signal / (signal + steady) / (steady + tuning.model_error * signal)
    noise, loudest = in_band(steady * fit.shared, band), in_band(signal, band)
    found = []
    for axis in (axis for axis in range(steady.ndim - 2) if steady.shape[axis] > 2):
        first, middle, last, early, late = (
            (*[slice(None)] * axis, part) for part in np.s_[:-2, 1:-1, 2:, :-1, 1:]
        )
        dip = (fit.coherent[late] * fit.coherent[early].conj()).view(np.float32)
        dip = smoothed(dip, 2, 1, tuning.across(tuning.reach / 3, steady.ndim - 2))
        dip = dip.view(np.complex64) * (1 / (np.abs(dip.view(np.complex64)) + TINY))
        stack = fit.misfit[first] * dip[early] + fit.misfit[middle]
        stack += fit.misfit[last] * dip[late].conj()
        common, each = in_band(power(stack), band[middle]) / 3, power(fit.misfit)
        rest = in_band(each[first] + each[middle] + each[last], band[middle]) - common
        # Bursts that agree by chance still differ by far more than the steady noise explains.
        rest += tuning.burst * np.maximum(rest - 2 * noise[middle], 0)
        belief = ramp(ratio(common, rest + noise[middle]), tuning.semblance)
        belief *= 1 - ramp(ratio(common, loudest[middle]), tuning.burst)
        found.append(np.zeros_like(noise))
        for traces in (first, middle, last):
            np.maximum(found[-1][traces], belief, out=found[-1][traces])
    return np.min(found or [0 * noise], axis=0)


def over_noise(cells: np.ndarray, steady: np.ndarray, tuning: Tuning) -> np.ndarray:
    """A power over the steady noise's, in its own band and over a wide area.

    Where the fit stands far above the noise, a passing misfit is more likely a fault than a burst.
    """
    radii = tuning.span, 1, tuning.across(tuning.reach, cells.ndim - 2)
    wide = smoothed(cells, *radii)
    band = wide / in_band(wide)
    return ratio(in_band(wide, band), smoothed(in_band(steady, band), *radii))


def on_neighbours(misfit: np.ndarray) -> np.ndarray:
    """As much of the misfit as a next trace has too, along every axis."""
    least = misfit
    for axis in range(misfit.ndim - 2):
        before, after = (misfit.take(at, axis) for at in neighbours(misfit.shape[axis]))
        least = np.minimum(least, np.maximum(before, after))
    return least

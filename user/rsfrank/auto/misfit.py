"""Which part of the misfit is signal.

Some signal defeats a low rank even with trim statics: uneven offsets, dipping faults, narrow
channels, and the traces at the source. Each test here asks whether the misfit around a cell does
something that noise does not, and answers from 0 to 1.
"""

from __future__ import annotations

import numpy as np

from rsfrank.auto.cells import TINY, in_band, local_power, power, ramp, ratio, smoothed
from rsfrank.auto.loop import Fit
from rsfrank.auto.noise import FAR, neighbours
from rsfrank.auto.prediction import unpredicted
from rsfrank.auto.tuning import Tuning
from rsfrank.local.short_time import ShortTime
from rsfrank.local.smoothing import coarsened, interpolated, running, running_median

SIDELOBES = 5e-4  # of a window's mean power. A floor below this may be the signal's own.


def signal_share(data: np.ndarray, fit: Fit, stft: ShortTime, tuning: Tuning) -> np.ndarray:
    """The share of each cell's misfit that is signal. `data` have their gaps filled.

    The variance has three layers: a white floor, which is always noise; what is steady in time
    above that; and what passes. Faults show only in the last, and the other tests in both.
    """
    coverage, gain = fit.coverage, np.exp(2 * fit.trims.log_gain)
    variance = fit.variance * gain
    own = local_power(fit.misfit) * gain + variance * np.maximum(1 - smoothed(coverage, 2, 1), 0)
    steady, white = noise_floors(variance, coverage, tuning)
    broad = is_broadband(fit.misfit, tuning)
    narrow = broad * shared_by_three(fit, steady / gain, tuning)
    # A fault is narrow, so the misfit around it must be faint on the whole.
    overall = steady + variance / (2 * tuning.slack)
    fitted = local_power(fit.coherent) * gain
    fault = ramp(over_noise(fitted, overall, tuning), tuning.quiet)
    del overall

    spectra = stft(data)
    recorded = local_power(spectra)
    around = running_median(recorded, 2)
    white *= ramp(white / recorded.mean(axis=-1, keepdims=True), SIDELOBES)
    # The faint ringing beside a mute is predictable, but says nothing of the data beyond it.
    level = in_band(around)
    is_heard = ramp(level / running(np.maximum, level, 3 * tuning.span, -2), SIDELOBES)
    weights = (1 - white / variance) ** 2 * coverage * is_heard
    left = np.minimum(unpredicted(data, spectra, stft), own)
    gains = np.maximum(np.minimum(own, recorded) / left, 1) ** broad
    predicted = gain_of_prediction(gains, weights, fit.shared, tuning)
    del spectra, weights, gain, gains
    # The cleaner the record, the less it takes to believe that its misfit is signal.
    predicted *= 1 + tuning.trust * ramp(over_noise(around, steady, tuning), tuning.quiet)

    # Geology is never one trace wide, and far louder than all around it. A burst is.
    beside = on_neighbours(own)
    around += in_band(around) / around.shape[-1] ** 2
    faint = ramp(tuning.model_error * fitted / variance, 1)  # No fit is closer than this.
    signal = np.maximum(ramp(predicted, tuning.predicted), faint)
    # Nor is it white, least of all on a run of loud channels.
    loudness = np.clip(level / running_median(level, 2, FAR), 1, FAR)
    signal *= ramp(ratio(variance.mean(axis=-1, keepdims=True), white * loudness), tuning.slack)
    # A sharp edge in the signal spreads beyond its band.
    fault = np.maximum(fault, in_band(signal, around) / in_band(around))
    fault = fault * (1 - ramp(own / np.minimum(beside, around), tuning.burst))
    signal *= 1 - ramp(left / np.maximum(beside, around), tuning.burst)
    source = dies_away(own, tuning) * (1 - ramp(own / around, tuning.burst**2))
    signal = np.maximum(np.maximum(signal, source), narrow)
    del beside, faint, fitted, left, predicted, source

    variance += narrow * np.maximum(own - variance, 0)  # Pooling hides so small a feature.
    noise = white + (1 - signal) * (steady - white + (1 - fault) * (variance - steady))
    # Beside a louder zone the fit spills over, and the misfit exceeds all that was recorded.
    most = 2 * tuning.slack * np.maximum(recorded, around) / (coverage + 1e-6)
    return np.clip(1 - np.minimum(noise, most) / variance, 0, 1)


def noise_floors(
    variance: np.ndarray, coverage: np.ndarray, tuning: Tuning
) -> tuple[np.ndarray, np.ndarray]:
    """The part of the variance that is steady in time, and the part of that which is white.

    A running minimum and then a running maximum cut off peaks but keep steps, so a quiet zone does
    not lower the floor of the noise beside it.
    """
    # What reaches the end of the record may go on beyond it.
    windows = np.minimum(np.arange(variance.shape[-2] + 1), variance.shape[-2] - 1)
    lowest = np.where(coverage > 0.5, variance, 1e9).take(windows, -2)
    lowest, inside = running(np.minimum, lowest, tuning.span, -2), np.s_[..., : windows[-1] + 1, :]
    steady = running(np.maximum, lowest, tuning.span, -2)[inside]
    steady, lowest = np.minimum(tuning.slack * steady, variance), lowest[inside]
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

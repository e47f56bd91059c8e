"""Which part of the misfit is signal.

Some signal defeats a low rank even with trim statics: uneven offsets, dipping faults, narrow
channels, and the traces at the source. This weighs the `evidence` for each, from 0 to 1.
"""

from __future__ import annotations

import numpy as np

from rsfrank.auto.cells import in_band, local_power, ramp, ratio, smoothed
from rsfrank.auto.evidence import (
    SIDELOBES,
    dies_away,
    gain_of_prediction,
    is_broadband,
    is_heard,
    noise_floors,
    on_neighbours,
    over_noise,
    shared_by_three,
    steady_loudness,
)
from rsfrank.auto.loop import Fit
from rsfrank.auto.prediction import unpredicted
from rsfrank.auto.tuning import Tuning
from rsfrank.local.short_time import ShortTime
from rsfrank.local.smoothing import running_median


def signal_share(data: np.ndarray, fit: Fit, stft: ShortTime, tuning: Tuning) -> np.ndarray:
    """The share of each cell's misfit that is signal. `data` have their gaps filled.

    The variance has three layers: a white floor, which is always noise; what is steady in time
    above that; and what passes. Faults show only in the last, and the other tests in both.
    """
    coverage, gain = fit.coverage, np.exp(2 * fit.trims.log_gain)
    variance, fitted = fit.variance * gain, local_power(fit.coherent) * gain
    own = local_power(fit.misfit) * gain + variance * np.maximum(1 - smoothed(coverage, 2, 1), 0)
    spectra = stft(data)
    recorded = local_power(spectra)
    left, is_delayed = unpredicted(data, spectra, stft)
    np.minimum(left, own, out=left)
    del spectra
    around = running_median(recorded, 2)
    steady, white = noise_floors(variance, coverage, tuning)
    white *= ramp(white / recorded.mean(axis=-1, keepdims=True), SIDELOBES)
    broad, loudness = is_broadband(fit.misfit, tuning), steady_loudness(around, tuning)

    # The next trace predicts it. That says less with no delay, as channels may share their noise,
    # and more in a clean record.
    is_clean = ramp(over_noise(around, steady, tuning), tuning.quiet)
    doubt = 1 + tuning.doubt * (1 - np.maximum(is_delayed, is_clean))
    gains = np.maximum(np.minimum(own, recorded) / (doubt * left), 1) ** broad
    weights = (1 - white / variance) ** 2 * coverage * is_heard(around, tuning)
    predicted = gain_of_prediction(gains, weights, fit.shared, tuning) / loudness
    predicted *= 1 + tuning.trust * is_clean
    signal = ramp(predicted, tuning.predicted)
    del gains, weights, predicted

    # Or it is fainter than any fit's error. Either way it must stand above the white floor.
    signal = np.maximum(signal, ramp(tuning.model_error * fitted / variance, 1))
    signal *= ramp(ratio(variance.mean(axis=-1, keepdims=True), white * loudness), tuning.slack)

    # It is a fault: a passing misfit where all around is quiet, or a sharp edge in other signal.
    overall = over_noise(fitted, steady + variance / (2 * tuning.slack), tuning)
    fault = np.maximum(ramp(overall, tuning.quiet), in_band(signal, around) / in_band(around))

    # But geology is never one trace wide, or far louder than all around it. A burst is.
    beside = on_neighbours(own)
    around += in_band(around) / around.shape[-1] ** 2
    fault = fault * (1 - ramp(own / np.minimum(beside, around), tuning.burst))
    signal *= 1 - ramp(left / np.maximum(beside, around), tuning.burst)
    del beside, fitted, left

    # It came from the source, or three traces share it.
    source = dies_away(own, tuning) * (1 - ramp(own / around, tuning.burst**2))
    narrow = broad / loudness**2 * shared_by_three(fit, steady / gain, tuning)
    signal = np.maximum(np.maximum(signal, source), narrow)
    variance += narrow * np.maximum(own - variance, 0)  # Pooling hides so small a feature.

    noise = white + (1 - signal) * (steady - white + (1 - fault) * (variance - steady))
    # Beside a louder zone the fit spills over, and the misfit exceeds all that was recorded.
    most = 2 * tuning.slack * np.maximum(recorded, around) / (coverage + 1e-6)
    return np.clip(1 - np.minimum(noise, most) / variance, 0, 1)

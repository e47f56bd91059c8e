"""Known features to plant in recorded data, and the share of each that a filter lets through.

Arrays are (*space, time), and features vary along the axis next to time. A feature is added to the
data, and the change in the filter's output is compared with it. So the data's own noise cancels.
"""

from typing import NamedTuple

import numpy as np

from rsfrank.qc.shaping import smooth

FEWEST_TRACES = 16
STRIKE = 0.3  # traces per line: a feature that ran along an axis of a cube would be too easy
RAMP = 0.3
CHANNEL_TIMES = (0.3, 0.5, 0.7)  # of the trace's length


class Feature(NamedTuple):
    change: np.ndarray  # what is added to the data
    probe: np.ndarray  # what a change is multiplied by, to measure the feature in it

    def kept(self, change: np.ndarray) -> float:
        """1 if the output changed as the input did, and 0 if the feature left no trace."""
        planted = np.vdot(self.probe, self.change)
        return float(np.vdot(self.probe, change) / planted) if planted else np.nan


def features(signal: np.ndarray, live: np.ndarray) -> dict[str, Feature]:
    """Each has the period and the local strength of `signal`, which is the data without noise.

    crossing  a straight event that peaks at the signal's rms, an eighth of a period per trace
              steeper than the signal's dip, and against it
    ramp      the signal's amplitude goes from 0.7 to 1.3 along the line
    fault     half of the line is a quarter of a period later; the step is measured
    channel   a wavelet that peaks at twice the signal's rms, 3 traces wide, at three times
    """
    unit = float(np.abs(signal).max()) or 1.0
    signal = (signal - signal.mean(axis=-1, keepdims=True, dtype=float)) * live / unit
    samples, traces = signal.shape[-1], signal.shape[-2]
    radii = (max(samples // 10, 1), 8)
    power, count = (smooth(each.astype(np.float32), radii) for each in (signal**2, live))
    rms = np.sqrt(power / np.maximum(count, 1e-3), dtype=float)
    balance = live / np.maximum(rms, 1e-4 * rms.max() or 1)
    period, dip = _period_and_dip(signal * balance)

    *lines, along, time = np.indices(signal.shape, sparse=True)
    shift = sum(STRIKE * (line - line.size // 2) for line in lines)
    x = along - traces // 2 - np.clip(np.rint(shift), -traces // 4, traces // 4)

    def wavelet(delay: np.ndarray) -> np.ndarray:
        phase = np.minimum((np.pi * (time - delay) / period) ** 2, 50)
        return (1 - 2 * phase) * np.exp(-phase) * rms

    crossing = wavelet(samples / 2 + x * (dip - np.copysign(period / 8, dip)))
    ramp = RAMP * x / (traces / 2) * signal
    channel = 2 * (np.abs(x) <= 1) * sum(wavelet(at * samples + dip * x) for at in CHANNEL_TIMES)
    throw = _delayed(signal, period / 4) - signal
    step = throw * ((x == 0) * 1.0 - (x == -1))
    pairs = {
        "crossing": (crossing, crossing),
        "ramp": (ramp, ramp),
        "fault": (throw * (x >= 0), step),
        "channel": (channel, channel),
    }
    # Weak and strong parts of the data count alike.
    return {
        name: Feature(unit * change * live, probe * balance**2)
        for name, (change, probe) in pairs.items()
    }


def _period_and_dip(signal: np.ndarray) -> tuple[float, float]:
    """In samples, and samples per trace. Only what neighbours share counts, so noise does not."""
    spectra = np.fft.rfft(signal)
    shared = np.sum(
        spectra[..., 1:, :] * spectra[..., :-1, :].conj(), tuple(range(signal.ndim - 1))
    )
    weights = np.abs(shared) ** 2
    if not weights[1:].any():
        return 10.0, 0.0
    frequency = weights @ np.fft.rfftfreq(signal.shape[-1]) / weights.sum()
    period = float(np.clip(1 / frequency, 4, max(signal.shape[-1] / 6, 4)))
    return period, float(-np.angle(shared.sum()) / (2 * np.pi) * period)


def _delayed(signal: np.ndarray, samples: float) -> np.ndarray:
    count = signal.shape[-1]
    phase = np.exp(-2j * np.pi * samples * np.fft.rfftfreq(2 * count))
    return np.fft.irfft(np.fft.rfft(signal, 2 * count) * phase)[..., :count]

"""Tells common-mode noise, which a denoiser keeps because it is coherent, from flat geology."""

import numpy as np

FEWEST_TRACES, MOST_TRACES = 32, 128  # along a line; of a longer one, so many are looked at
HIGH = 0.6  # of the Nyquist frequency; seismic data are sampled so that little signal is above it
# White noise has 0.4 of its energy up there. A Ricker wavelet of 40 Hz at 4 ms has 0.02.
BROAD = 0.08
STEADY = 0.25  # The median magnitude over the rms: 0.67 for normal noise, and near 0 for spikes.


def stripe_share(kept: np.ndarray, given: np.ndarray) -> float:
    """The share of a filter's output that is common-mode noise, on a typical trace.

    Both are (*space, time), and the middle line is looked at. A flat reflector is shared by all
    traces too, but it has a wavelet. So the share counts only if what the input's traces share goes
    on at all times and reaches nearly to the Nyquist frequency. Narrow-band ringing scores 0.
    """
    line = tuple(n // 2 for n in kept.shape[:-2])
    live = np.flatnonzero(given[line].any(axis=-1) & kept[line].any(axis=-1))
    if len(live) < FEWEST_TRACES:
        return 0.0
    rows = live[:: -(-len(live) // MOST_TRACES)]
    first, second = (
        np.median(half, axis=0) for half in np.array_split(_unit(given[line][rows]), 2)
    )
    # What the two halves of the line do not share averages out of their cross spectrum.
    shared = (np.fft.rfft(first) * np.fft.rfft(second).conj()).real
    waveform = first + second
    steady = np.median(np.abs(waveform)) > STEADY * waveform.std()
    if not steady or shared[round(HIGH * len(shared)) :].sum() <= BROAD * abs(shared.sum()):
        return 0.0
    traces = _unit(kept[line][rows])
    return float(np.median((traces @ _unit(np.median(traces, axis=0))) ** 2))


def _unit(traces: np.ndarray) -> np.ndarray:
    centred = traces - traces.mean(axis=-1, keepdims=True, dtype=float)
    return centred / (np.linalg.norm(centred, axis=-1, keepdims=True) + 1e-300)

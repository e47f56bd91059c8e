"""How the papers' chapters score a filter against the known signal.

Independent draws of noise lie along axis 4 of one file. Every filter takes each cube by itself, so
one command filters them all.
"""

import numpy as np

from rsfrank import qc
from rsfrank.proj import Computed, Draws, Flow

LOST_AND_LEFT = (
    "Each filter runs on the same signal with independent noise. What two of its errors have in "
    "common, their mean product, is the signal lost. The rest of the error is the noise left. Both "
    "are in per cent of the signal's energy."
)


def add_noise(name, clean, noise, count):
    """Makes `name`, with `count` draws of the flow `noise`, and `clean` repeated to match."""
    Flow(f"{name}-clean", [clean] * count, "rrcat axis=4 ${SOURCES[1:]}")
    Flow(name, f"{name}-clean", noise)


def snrs(estimates, clean, count):
    """The SNR in dB of each draw."""
    return Draws(Computed(_snr, [estimates, clean], draw) for draw in range(count))


def snr(estimate, clean):
    """The SNR in dB of a cube, or of the first draw."""
    return Computed(_snr, [estimate, clean], 0)


def amplitudes_kept(estimates, clean, count):
    """For each draw, the multiple of the signal that fits it best: 1 if none was lost."""
    return Draws(Computed(_amplitude_kept, [estimates, clean], draw) for draw in range(count))


def lost_and_left(estimates, clean, count, lines=(0, None), traces=(0, None)):
    """The signal lost and the noise left by each pair of draws, between indices on axes 3 and 2."""
    pairs = range(0, count, 2)
    return tuple(
        Draws(Computed(_in_part, [estimates, clean], which, k, *lines, *traces) for k in pairs)
        for which in (0, 1)
    )


def split_error(pair, clean):
    """The error of two results as signal lost and noise left, in per cent of the signal."""
    one, other = pair - clean
    signal = np.mean(clean**2) / 100
    return np.mean(one * other) / signal, np.mean((one - other) ** 2) / 2 / signal


def _in_part(estimates, clean, which, first, *ends):
    y0, y1, x0, x1 = (None if end is None else round(end) for end in ends)
    return split_error(estimates[first : first + 2, y0:y1, x0:x1], clean[y0:y1, x0:x1])[which]


def _snr(estimates, clean, draw):
    return qc.snr(estimates.reshape(-1, *clean.shape)[draw], clean)


def _amplitude_kept(estimates, clean, draw):
    return np.sum(estimates.reshape(-1, *clean.shape)[draw] * clean) / np.sum(clean**2)

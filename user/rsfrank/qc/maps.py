"""What a filter did to each trace: the energy that it removed, and the signal that leaked."""

import numpy as np

# An output that matches less of its input than this matches it by chance, and shows no leakage.
FAINT = 0.01


def products(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Input times input, input times output and output times output, summed along time.

    They are stacked along a new first axis, and may be summed over any group of traces. Nothing
    was removed where the input is zero, though the filter may have filled it.
    """
    after = np.where(before != 0, after, 0)
    pairs = (before, before), (before, after), (after, after)
    return np.array([np.einsum("...t,...t", *pair, dtype=float) for pair in pairs])


def removed(sums: np.ndarray) -> np.ndarray:
    """The share of the input's energy that was removed; 0 on a dead trace."""
    return np.maximum(sums[0] - 2 * sums[1] + sums[2], 0) / np.where(sums[0] > 0, sums[0], 1)


def leakage(sums: np.ndarray) -> np.ndarray:
    """The share of the signal's amplitude that went with the noise, from -1 to 1.

    Noise does not correlate with the output, so <removed, output> / <input, output> is 0 if only
    noise went, and 0.5 where the signal was halved. It is negative where the signal grew. Signal
    that was removed whole leaves no output to match, and shows only in `removed`.
    """
    cross = np.maximum(sums[1], sums[2] / 2)
    whole = np.maximum(cross, FAINT * sums[0])
    return (cross - sums[2]) / np.where(whole > 0, whole, 1)

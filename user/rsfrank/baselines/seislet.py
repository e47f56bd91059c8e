"""The seislet transform (Fomel and Liu 2010): wavelet lifting that follows the local dips.

At each scale the odd traces are predicted from their even neighbours, shifted along the dips, and
the even traces are updated from what is left:

    r = odd - (from left + from right)(even) / 2,    c = even + (from left + from right)(r) / 4.

Running the two steps backwards undoes them exactly, whatever the dips. Coefficients stay where
their traces were, so a cube is transformed along one axis after another with the same dips.
"""

import math
from collections.abc import Iterator

import numpy as np

from rsfrank.baselines.threshold import threshold
from rsfrank.errors import InputError

WAVE_TAPS = (-2, -1, 0, 1, 2, 3)
LINEAR_TAPS = (0, 1)
BALANCE = math.sqrt(
    2
)  # keeps the transform close to orthonormal, so one threshold suits all scales


def seislet_threshold(
    data: np.ndarray, dips: np.ndarray, pclip: float, mode: str = "soft"
) -> np.ndarray:
    """Keep the largest `pclip` per cent of the seislet coefficients. `dips` is `local_dips`'s."""
    return inverse_seislet(threshold(seislet(data, dips), pclip, mode), dips)


def seislet(data: np.ndarray, dips: np.ndarray) -> np.ndarray:
    """The seislet coefficients of data (..., n2, n1), in an array of the same shape."""
    result = np.array(data, np.float32)
    for traces, dip in _along_each_axis(result, dips):
        for even, odd, ahead, behind in _scales(traces, dip):
            odd -= _predict(even, ahead, behind)
            even += _update(odd, ahead, behind)
            even *= BALANCE
            odd /= BALANCE
    return result


def inverse_seislet(coefficients: np.ndarray, dips: np.ndarray) -> np.ndarray:
    """The data that have these seislet coefficients."""
    result = np.array(coefficients, np.float32)
    for traces, dip in _along_each_axis(result, dips)[::-1]:
        for even, odd, ahead, behind in list(_scales(traces, dip))[::-1]:
            even /= BALANCE
            odd *= BALANCE
            even -= _update(odd, ahead, behind)
            odd += _predict(even, ahead, behind)
    return result


def _along_each_axis(data: np.ndarray, dips: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Views of the data and of one dip component, with that component's axis first."""
    if dips.shape != (data.ndim - 1, *data.shape):
        raise InputError("the dips must match the data, one set per space axis, as sfrrdip's do")
    axes = range(data.ndim - 2, -1, -1)
    return [
        (np.moveaxis(data, axis, 0), np.moveaxis(dip, axis, 0))
        for dip, axis in zip(dips, axes, strict=True)
    ]


def _scales(traces: np.ndarray, dip: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
    """From fine to coarse: views of the even and odd traces, and the shifts between neighbours.

    An event at time t on trace i lies at t + ahead[i] on trace i + 1, and one at t on trace i + 1
    lies at t + behind[i] on trace i.
    """
    # A dip belongs to the point half way between two traces.
    ahead = _sample(dip[:-1], dip[:-1] / 2, LINEAR_TAPS)
    behind = -_sample(dip[:-1], -dip[:-1] / 2, LINEAR_TAPS)
    while len(traces) > 1:
        yield traces[::2], traces[1::2], ahead, behind
        first, second = slice(0, len(ahead) - 1, 2), slice(1, None, 2)
        ahead = ahead[first] + _sample(ahead[second], ahead[first], LINEAR_TAPS)
        behind = behind[second] + _sample(behind[first], behind[second], LINEAR_TAPS)
        traces = traces[::2]


def _predict(even: np.ndarray, ahead: np.ndarray, behind: np.ndarray) -> np.ndarray:
    from_left = _sample(even[: len(behind[::2])], behind[::2], WAVE_TAPS)
    from_right = _sample(even[1:], ahead[1::2], WAVE_TAPS)
    # A last odd trace has no neighbour to its right.
    from_left[: len(from_right)] = (from_left[: len(from_right)] + from_right) / 2
    return from_left


def _update(residual: np.ndarray, ahead: np.ndarray, behind: np.ndarray) -> np.ndarray:
    from_right = _sample(residual, ahead[::2], WAVE_TAPS)
    from_left = _sample(residual[: len(behind[1::2])], behind[1::2], WAVE_TAPS)
    # An even trace at either end counts its only neighbour twice.
    left = np.concatenate([from_right[:1], from_left])
    right = np.concatenate([from_right, left[len(from_right) :]])
    return (left + right) / 4


def _sample(traces: np.ndarray, shift: np.ndarray, taps: tuple[int, ...]) -> np.ndarray:
    """traces(t + shift) by Lagrange interpolation; the end samples continue beyond the record."""
    samples = traces.shape[-1]
    time = np.clip(np.arange(samples, dtype=np.float32) + shift, 0, samples - 1)
    whole = np.floor(time)
    fraction = time - whole
    padded = np.pad(traces, [(0, 0)] * (traces.ndim - 1) + [(-taps[0], taps[-1])], mode="edge")
    starts = np.arange(0, padded.size, padded.shape[-1]).reshape(*traces.shape[:-1], 1)
    index = starts + whole.astype(np.intp)
    flat = padded.ravel()
    result = np.zeros(traces.shape, np.float32)
    for tap in taps:
        others = [other for other in taps if other != tap]
        term = flat[tap - taps[0] :].take(index) / math.prod(tap - other for other in others)
        for other in others:
            term *= fraction - other
        result += term
    return result

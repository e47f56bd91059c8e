"""Hiding recorded traces, so that an interpolation can be scored against them."""

import numpy as np

from rsfrank.errors import InputError


def hidden_traces(live: np.ndarray, share: float, pattern: str, seed: int) -> np.ndarray:
    """Which of the live traces to hide. Those at the ends of a line stay, to interpolate from."""
    along = np.arange(live.shape[-1])
    if pattern == "random":
        chosen = np.random.default_rng(seed).permutation(live.size) < share * live.size
    elif share > 0.5:
        chosen = np.broadcast_to(along % round(1 / (1 - share)) != 0, live.shape)
    else:
        chosen = np.broadcast_to(along % round(1 / share) == 1, live.shape)
    hidden = chosen.reshape(live.shape) & live & (along > 0) & (along < along[-1])
    if not hidden.any() or (hidden == live).all():
        raise InputError(f"hide={share:g} hides none or all of {live.sum()} live traces; change it")
    return np.asarray(hidden)


def linear_fill(data: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Weights the nearest known trace in each direction along each axis by its inverse distance.

    On a line, that is linear interpolation.
    """
    total, weight = np.zeros(data.shape), np.zeros(known.shape)
    for axis, count in enumerate(known.shape):
        index = np.arange(count).reshape(-1, *[1] * (known.ndim - 1 - axis))
        before = np.maximum.accumulate(np.where(known, index, -1), axis)
        after = np.flip(
            np.minimum.accumulate(np.flip(np.where(known, index, count), axis), axis), axis
        )
        for nearest in (before, after):
            share = ((nearest >= 0) & (nearest < count)) / np.maximum(np.abs(nearest - index), 1)
            total += share[..., None] * np.take_along_axis(data, nearest[..., None] % count, axis)
            weight += share
    return total / np.where(weight > 0, weight, 1)[..., None]

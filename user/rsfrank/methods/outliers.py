"""Robust statistics, shared by the methods that meet erratic noise."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

RAYLEIGH_MEDIAN = 0.8325546  # sqrt(ln 2): the median magnitude of complex Gaussian noise of rms 1

Trust = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""Weights for residuals, from their magnitudes and the limit of what is ordinary."""


def live_quantile(values: np.ndarray, live: np.ndarray | None, share: float = 0.5) -> np.ndarray:
    """A quantile along the last axis, which is kept, over the entries where `live` holds."""
    if live is None:
        index = int(share * values.shape[-1])
        return np.partition(values, index, axis=-1)[..., index, None]
    count = np.broadcast_to(live, values.shape).sum(axis=-1, keepdims=True)
    ordered = np.sort(np.where(live, values, np.inf), axis=-1)
    return np.where(count > 0, np.take_along_axis(ordered, (share * count).astype(int), -1), 0)


def clipping(magnitude: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """Huber's weights: the factors that cut each magnitude down to `limit`."""
    limit = np.maximum(limit, np.finfo(magnitude.dtype).tiny)  # avoids 0 / 0
    return limit / np.maximum(magnitude, limit)


def rejection(magnitude: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """Hampel's weights: 1 up to `limit`, falling without a jump to 0 at twice that."""
    return np.maximum(2 * clipping(magnitude, limit) - 1, 0)

"""Which events are slow, even where they are aliased.

The constants were chosen on synthetic ground roll and linear arrivals, at 5 to 25 m.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

RAMP = 0.1  # Removal fades in over this share of a limiting speed, on its inner side.
SLOWEST = 8  # Aliases are followed down to vmax over this.
WRAPS = np.arange(-3, 4)  # whole cycles per trace that an alias may have lost
DISPERSION = np.geomspace(0.95, 1.6, 5)  # phase speed over group speed
LAGS = np.array([-4, -3, -2, -1, 1, 2, 3, 4]) / 16  # relative steps in frequency along a ridge
FAINTEST = 0.06  # of the slices' energy, that an aliased ridge must hold
CAUTION = 1.75  # how many times stronger than the unaliased ridge it must be


class Speeds(NamedTuple):
    """The events to be removed. `direction` is 1 or -1 along x, or 0 for both."""

    vmin: float
    vmax: float
    direction: int

    def share(self, slowness: np.ndarray) -> np.ndarray:
        """How much is removed of an event whose time grows along x at this rate."""
        size = slowness * self.direction if self.direction else np.abs(slowness)
        inside = np.minimum(size * self.vmax - 1, 1 - size * self.vmin)
        return np.clip(inside / RAMP, 0, 1)


def unwrapped(
    wavenumbers: np.ndarray,
    doubtful: np.ndarray,
    shares: np.ndarray,
    spacing: float,
    frequencies: np.ndarray,
    vmax: float,
) -> np.ndarray:
    """Adds to the `doubtful` wavenumbers the whole cycles that aliasing took from them.

    One slice cannot tell k from k + 1. But an event is a ridge in the f-k plane, whose slope is
    about k / f for the true k and is not aliased. So each choice is scored by the energy along its
    slope. The score is nearly a geometric mean, so that crossing a strong ridge earns little.
    `shares` is the beam over each slice's energy, at wavenumbers `spacing` apart. `vmax` is in
    steps per second.
    """
    true = wavenumbers[..., None] + WRAPS
    slowness = np.abs(true) / frequencies[:, None, None]
    possible = (WRAPS != 0) & (slowness * vmax > 1) & (slowness * vmax < SLOWEST)
    beyond = np.abs(wavenumbers) > 0.5  # Uneven traces gave these, but curved events can too.
    doubtful = doubtful & possible.any(axis=-1) | beyond
    if len(frequencies) < 2 or not doubtful.any():
        return wavenumbers
    possible[..., WRAPS == 0] = True
    row, event, wrap = np.nonzero(possible & doubtful[..., None])

    height, bins = np.sqrt(np.sqrt(shares)), shares.shape[1]
    aims = np.outer(1 + LAGS, frequencies)
    aims = np.where(aims > frequencies[-1], frequencies * (1 + LAGS[0] - LAGS[:, None]), aims)
    near = np.searchsorted(frequencies[:-1], aims)
    runs = (DISPERSION[:, None, None] * (frequencies[near] / frequencies - 1)).astype(np.float32)
    start, slope = (
        (k / spacing).astype(np.float32) for k in (wavenumbers[row, event], true[row, event, wrap])
    )
    columns = np.rint(start + slope * runs[..., row]).astype(np.int32)
    columns -= columns // bins * bins  # several times quicker than %
    ridges = height.take(columns + bins * near[:, row]).mean(axis=1).max(axis=0) ** 4

    scores = np.zeros(true.shape)
    scores[row, event, wrap] = ridges
    unproven = beyond & (scores.max(axis=-1) < FAINTEST)
    scores[..., WRAPS == 0] = np.maximum(CAUTION * scores[..., WRAPS == 0], FAINTEST)
    return np.where(unproven, 0, wavenumbers + WRAPS[scores.argmax(axis=-1)])

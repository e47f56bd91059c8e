"""`ranks=` for rule=auto. It reports on the tiles of rule=trickett, so that the two compare."""

from __future__ import annotations

import numpy as np

from rsfrank.auto.frame import Frame
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.tiles import Tiling


def reported_tiles(patches: Tiling, patch: int, tiles: Tiling) -> range:
    """The tiles whose centres are nearer to this patch's than to any other's."""
    owners = _nearest(patches.centres(), tiles.centres())
    return range(*np.searchsorted(owners, [patch, patch + 1]).tolist())


def resampled(
    ranks: np.ndarray, frame: Frame, plan: Plan, patches: tuple[Tiling, ...], patch: tuple[int, ...]
) -> np.ndarray:
    """The nearest of a patch's ranks to each tile of `plan` that it reports, and each frequency.

    `patches`, `patch` and the frame have the spatial axes first, and then time.
    """
    own = frame.tilings
    picks = []
    for found, wanted, along, index in zip(
        own, (*plan.space, plan.time), patches, patch, strict=True
    ):
        centres = wanted.centres()[reported_tiles(along, index, wanted)] - along.start(index)
        picks.append(_nearest(found.centres(), centres))
    picks.append(_nearest(frame.stft.frequencies, np.fft.rfftfreq(plan.nfft)[plan.band]))
    ranks = ranks.reshape(*(tiling.number for tiling in own), -1)
    return ranks[np.ix_(*picks)]


def _nearest(candidates: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    return np.searchsorted((candidates[1:] + candidates[:-1]) / 2, wanted)

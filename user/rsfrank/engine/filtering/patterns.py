"""Patterns of missing traces that the iteration of `methods.missing` cannot fill."""

from __future__ import annotations

import numpy as np

from rsfrank.engine.filtering.block import Block, owned, placed_tiles
from rsfrank.engine.planning.plan import Plan

# Half of a tile missing at random stays well under this, and every other trace reaches 1.
ALIAS = 0.9


def unfilled(plan: Plan, block: Block) -> tuple[tuple[str, int], ...]:
    """How many of the block's own missing traces lie mostly in defeated tiles, by cause."""
    if block.mask is None:
        return ()
    live = np.asarray(block.mask.any(axis=-1))
    weights: dict[str, np.ndarray] = {}
    for where, taper in placed_tiles(plan.space, block.tiles):
        for cause, traces in _defeats(live[where], plan.kinds):
            weights.setdefault(cause, np.zeros(live.shape))[where] += taper * traces
    own = owned(plan.space, block.tiles)
    counts = ((cause, int((each[own] > 0.5).sum())) for cause, each in weights.items())
    return tuple((cause, count) for cause, count in counts if count)


def _defeats(live: np.ndarray, kinds: str) -> list[tuple[str, np.ndarray]]:
    if live.all():
        return []
    far, lines = ~live, np.zeros_like(live)
    for axis, (length, kind) in enumerate(zip(live.shape, kinds, strict=True)):
        if kind == "e":
            lines |= ~live.any(axis=tuple(set(range(live.ndim)) - {axis}), keepdims=True)
        # Each pass fills a little further in, and a fifth of a tile is about as far as it gets.
        along = np.moveaxis(far, axis, 0)
        for _ in range(max(length // 5, 3)):
            along[1:] &= along[:-1].copy()
            along[:-1] &= along[1:].copy()
    if _repeats(live) or (not far.any() and _has_full_alias(live)):
        return [("regular", ~live)]
    return [("wide", far), ("lines", lines & ~far)]


def _repeats(live: np.ndarray) -> bool:
    """Whether the gaps come round at least four times along some axis."""
    for axis, length in enumerate(live.shape):
        along = np.moveaxis(live, axis, 0)
        periods = [n for n in range(1, length // 4 + 1) if (along[n:] == along[:-n]).all()]
        if periods and periods[0] > 1:
            return True
    return False


def _has_full_alias(live: np.ndarray) -> bool:
    """Whether the gaps give each event an alias that is as strong as itself."""
    if live.sum() < 4:
        return False
    padded = [4 * n for n in live.shape] if live.ndim < 3 else [2 * n for n in live.shape]
    response = np.abs(np.fft.fftn(live, padded, range(live.ndim))) / live.sum()
    # The peak at zero is wide if the live traces are bunched, so only what lies beyond it counts.
    alike = response > ALIAS
    for axis in range(live.ndim):
        along = np.moveaxis(alike, axis, 0).any(axis=tuple(range(1, live.ndim)))
        if np.count_nonzero(along & ~np.roll(along, 1)) > 1:
            return True
    return False

"""What happens to whole traces around any block filter: gaps, mutes, gain and precision."""

from __future__ import annotations

from functools import reduce

import numpy as np

from rsfrank import nulls
from rsfrank.engine.filtering.band import shares_in_band
from rsfrank.engine.filtering.block import Block, BlockFilter, BlockOutput, owned, run_taper
from rsfrank.engine.filtering.gain import balanced, envelope, window_samples
from rsfrank.engine.filtering.leakage import find_leak
from rsfrank.engine.planning.settings import Settings
from rsfrank.linalg.solver import ParallelMap

SHORTEST_MUTE = 8  # zeros in a row, inside a trace; shorter runs happen by chance in integer data

# Beyond these peaks, sums of single-precision samples overflow or lose digits.
SINGLE_RANGE = (1e-25, 1e30)


def filter_block(
    block_filter: BlockFilter, block: Block, wanted: frozenset[str], parallel_map: ParallelMap = map
) -> BlockOutput:
    """A block's part of each wanted output, `noise` among them."""
    if block.positions is not None:
        return block_filter(block, wanted, parallel_map)
    settings = block_filter.settings
    own = owned(block_filter.space, block.tiles)
    data, recorded, corrupt, huge = _set_aside(block, settings, own)

    working, level = data, None
    if settings.agc:
        level = envelope(data, window_samples(settings.agc, block_filter.grid.dt), recorded)
        working = balanced(data, level)
    peak = max(float(working.max()), -float(working.min()))
    single = settings.solver != "dense" and SINGLE_RANGE[0] < peak < SINGLE_RANGE[1]
    working = working.astype(np.float32 if single else np.float64, copy=False)

    silent = None
    usable = recorded
    if not data.all():
        silent = mutes(data == 0)
        if recorded is not None:
            silent &= recorded
        alive = np.asarray(data.any(axis=-1, keepdims=True))
        if not alive.all():
            usable = alive if recorded is None else alive & recorded

    result = block_filter(Block(block.tiles, working, usable), wanted - {"noise"}, parallel_map)
    outputs, leak = result.arrays, None
    for name in wanted & {"filtered", "sparse"}:
        restored = outputs[name] if level is None else outputs[name] * level
        outputs[name] = np.ascontiguousarray(restored, block.data.dtype)
        if silent is not None:
            outputs[name][silent] = 0
    unfilled = result.unfilled or _left_empty(outputs["filtered"], recorded, own)
    keep = settings.keep or block_filter.is_idle
    if settings.leakcheck and block.check and not keep:
        # Sums of samples near the largest float overflow, and such a block is then passed over.
        with np.errstate(over="ignore", invalid="ignore"):
            leak = find_leak(block_filter, block.tiles, data, outputs["filtered"])
    if not keep:
        taper = reduce(np.multiply.outer, map(run_taper, block_filter.space, block.tiles))
        result = result._replace(energy=_energies(data, outputs["filtered"], taper))
    if keep or "noise" in wanted:
        # Each sample is passed on by one block alone, so that it arrives without rounding.
        passed = np.zeros_like(data)
        passed[own] = data[own]
        if keep:
            np.copyto(outputs["filtered"], passed, where=True if recorded is None else recorded)
        if "noise" in wanted:
            outputs["noise"] = passed - outputs["filtered"]
            if recorded is not None and recorded is not block.mask:
                # Nothing was taken from a null, and what has filled it is no noise.
                is_null = ~recorded if block.mask is None else ~recorded & block.mask
                np.copyto(outputs["noise"], 0, where=is_null)
    return result._replace(
        corrupt=result.corrupt + corrupt,
        leak=leak,
        unfilled=unfilled,
        huge=huge,
        suspect=nulls.suspect_constant(data),
        in_band=shares_in_band(block_filter.plan, working),
    )


def _set_aside(
    block: Block, settings: Settings, own: tuple[slice, ...]
) -> tuple[np.ndarray, np.ndarray | None, int, float | None]:
    """The data with zeros where they are missing, and where they are not.

    Then the number of its own samples that are corrupt, and the largest that is merely huge.
    """
    data, recorded = block.data, block.mask
    corrupt, largest = 0, None

    def drop(missing: np.ndarray) -> None:
        nonlocal data, recorded
        traces = missing.all(axis=-1, keepdims=True)
        missing = np.asarray(traces if (missing == traces).all() else missing)
        data = np.where(missing, 0, data)
        recorded = ~missing if recorded is None else recorded & ~missing

    if recorded is not None:
        data = np.where(recorded, data, 0)
    if settings.names_gaps:
        missing = nulls.missing_samples(block.data, settings.nan, settings.null)
        if missing.any():
            corrupt = int(np.count_nonzero(~np.isfinite(data[own])))
            drop(missing)
    if (huge := nulls.huge_samples(data)) is not None:
        corrupt, largest = corrupt + int(np.count_nonzero(huge[own])), nulls.extreme(data)
        drop(huge)
    return data, recorded, corrupt, largest


def _energies(data: np.ndarray, output: np.ndarray, taper: np.ndarray) -> tuple[float, float]:
    """Of what was removed from the live traces, and of those traces. `output` is tapered."""
    with np.errstate(all="ignore"):
        given, shared, kept = (
            np.einsum("...t,...t->...", a, b, dtype=float)
            for a, b in ((data, data), (data, output), (output, output))
        )
        removed = np.sum(given * taper - 2 * shared + kept / taper, where=given > 0)
    return (
        (max(float(removed), 0), float(np.sum(given * taper))) if np.isfinite(removed) else (0, 0)
    )


def _left_empty(
    filtered: np.ndarray, recorded: np.ndarray | None, own: tuple[slice, ...]
) -> tuple[tuple[str, int], ...]:
    """The block's own missing traces that are still zero."""
    if recorded is None:
        return ()
    count = np.count_nonzero(~recorded[own].any(axis=-1) & ~filtered[own].any(axis=-1))
    return (("empty", int(count)),) if count else ()


def mutes(zero: np.ndarray) -> np.ndarray:
    """Where runs of zeros along the last axis are long, or reach an end of the trace."""
    reach = SHORTEST_MUTE - 1
    runs = np.pad(zero, [*[(0, 0)] * (zero.ndim - 1), (reach, reach)], constant_values=True)
    shifts = [1 << bit for bit in range(reach.bit_length())]
    for shift in shifts:  # This leaves True only where a long run starts.
        runs = runs[..., :-shift] & runs[..., shift:]
    for shift in shifts:  # This extends each start over its run again.
        runs = runs[..., :-shift] | runs[..., shift:]
    return runs

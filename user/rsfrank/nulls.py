"""Samples that stand for "no data": those that the user names, and those that stand out."""

from __future__ import annotations

import numpy as np

# A null that was typed with six digits, or has been through IBM floats, is off by this share.
ROUNDING = 2e-6
# A huge sample is at least this large, and this many powers of two above all ordinary ones.
LEAST_HUGE, GAP_BITS = 1e9, 20
# A lesser constant is suspect from this size, so often repeated, and so many times the rest.
LEAST_SUSPECT, REPEATS, BEYOND = 999, 3, 3
FAR_BEYOND = 1e4  # This makes it huge too.


def missing_samples(samples: np.ndarray, nan: str, null: float | None) -> np.ndarray:
    """Where the settings `nan` and `null` say that nothing was recorded."""
    missing = ~np.isfinite(samples) if nan == "missing" else np.zeros(samples.shape, bool)
    if null is not None:
        low, high = sorted(np.float64(null * (1 + each)) for each in (-ROUNDING, ROUNDING))
        missing |= (samples >= low) & (samples <= high)
    return missing


def extreme(samples: np.ndarray) -> float:
    """The sample that is farthest from zero."""
    return max(float(samples.max(initial=0)), float(samples.min(initial=0)), key=abs)


def huge_samples(samples: np.ndarray) -> np.ndarray | None:
    """Where finite samples, such as 1e30, dwarf all the others; None if there are none.

    Data on a huge scale are not meant, so these must be few, or take only a few values.
    """
    if (constant := suspect_constant(samples, FAR_BEYOND)) is not None:
        is_constant = samples == constant
        others = huge_samples(np.where(is_constant, 0, samples))
        return np.asarray(is_constant if others is None else is_constant | others)
    if abs(extreme(samples)) < LEAST_HUGE:
        return None
    sizes = np.abs(samples, dtype=np.float64)
    live = sizes[sizes > 0]
    powers = np.unique(np.frexp(live)[1])
    # With no ordinary sample to compare with, only a run of one constant tells.
    if live.min() == live.max() and ((sizes[..., 1:] > 0) & (sizes[..., :-1] > 0)).any():
        return np.asarray(sizes > 0)
    for power in powers[1:][np.diff(powers) >= GAP_BITS]:
        above = live[live >= 2.0 ** (int(power) - 1)]
        is_rare = 100 * above.size <= live.size
        if above.min() >= LEAST_HUGE and (is_rare or len(np.unique(above)) <= 3):
            return np.asarray(sizes >= above.min())
    return None


def suspect_constant(samples: np.ndarray, beyond: float = BEYOND) -> float | None:
    """A constant such as -999.25 that recurs well beyond the rest. Clipped data come up to it."""
    value = extreme(samples)
    if abs(value) < LEAST_SUSPECT or np.count_nonzero(same := samples == value) < REPEATS:
        return None
    return value if 0 < beyond * abs(extreme(samples[~same])) < abs(value) else None


def advice(value: float, takes_null: bool = True) -> str:
    cure = "say so with" if takes_null else "fill it in first, as with sfrrinterp up=1"
    return f"if {value:.7g} stands for no data, {cure} null={value:.7g}"


def suspicion(value: float, takes_null: bool = True) -> str:
    finding = f"many samples are {value:.7g}, far beyond the rest, and count as data"
    return f"{finding}; {advice(value, takes_null)}"

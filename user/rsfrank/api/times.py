"""The unit of firing times, from what their header or attributes say and from their values."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.io import Axis, Header, sampling

PER_SECOND = {"seconds": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
UNITS = ("auto", "samples", *PER_SECOND)
COARSEST_STEP = 0.1  # seconds; beyond it, seconds and samples are too alike to tell apart
LEAST_USED = 0.6  # of a record; milliseconds taken for samples of 0.5 ms would use half


def unit_of(
    times: np.ndarray,
    keys: Mapping[str, str],
    dt: float | None,
    samples: int,
    length: int | None,
    *,
    guess: bool = True,
) -> str:
    """What unit=auto comes to. `keys` describe the times, and `length` is the record's, if any.

    Times that name no unit are samples, unless it may `guess` from their values.
    """
    if isinstance(keys, Header) and _is_from_sfrrblend(keys):
        return "samples"
    if unit := _named(keys, ""):
        return unit
    unit = _named(keys, "1")
    # Programs such as sfspike give unit1=s to every file, so it must also make sense.
    if unit == "seconds" and dt is not None and times.size:
        is_spread = np.ptp(times) >= 0.05 * samples * (times.size - 1) and dt <= COARSEST_STEP
        if is_spread if length is None else not fits(times, dt, samples, length):
            unit = likely_unit(times, dt, samples, length)
        if unit == "samples":
            message = "the times have unit1=s, but only make sense as samples; say so with unit="
            warn_caller(DataWarning(message))
    return unit or likely_unit(times, dt, samples, length, guess)


def _is_from_sfrrblend(header: Header) -> bool:
    """Its times are samples, whatever units they have inherited from the data."""
    titles = re.findall(r"^\S.*", header.history, re.MULTILINE)
    return bool(titles) and "\tsfrrblend\t" in titles[-1]


def _named(keys: Mapping[str, str], axis: str) -> str | None:
    unit, label = (str(keys.get(key + axis, "")) for key in ("unit", "label"))
    if unit.lower() in ("sample", "samples"):
        return "samples"
    if re.fullmatch(r"min(ute)?s?|h|hrs?|hours?|days?", unit, re.IGNORECASE):
        raise InputError(
            f"the times are in {unit}; turn them into seconds, or say unit= if they are not"
        )
    count = sampling.per_second(Axis(1, label=label, unit=unit))
    return next((name for name, each in PER_SECOND.items() if each == count), None)


def in_samples(times: np.ndarray, unit: str, dt: float | None, name: str) -> np.ndarray:
    """Checked firing times, from "samples" or a unit of time."""
    times = np.asarray(times, np.float64)
    bad = np.flatnonzero(~(np.isfinite(times) & (times >= 0)))
    if len(bad):
        raise InputError(
            f"{name} has {times.flat[bad[0]]:g} for shot {bad[0]} (counting from 0); "
            "count firing times from the record's first sample"
        )
    if unit not in PER_SECOND:
        return times
    if dt is None:
        raise InputError("the time step is unknown; pass dt, in seconds")
    # A time that is on a sample must stay there, though it and the step have been rounded.
    exact = times / (dt * PER_SECOND[unit])
    nearest = np.rint(exact)
    return np.where(np.abs(exact - nearest) <= 2e-7 * nearest, nearest, exact)


def likely_unit(
    times: np.ndarray, dt: float | None, samples: int, length: int | None, guess: bool = True
) -> str:
    """Seconds, if only then do the shots spread out as blended ones do, and fit the record.

    `length` is the record's, if there is one yet. A doubtful guess draws a warning, and so do
    times that look like seconds where it may not `guess`.
    """
    if not (times.size and np.isfinite(times).all()):
        return "samples"
    last, is_whole = float(times.max()), times.dtype.kind != "f"
    may_be_seconds = dt is not None and dt <= COARSEST_STEP
    if length is None:
        is_crowded = last < 0.05 * samples * (times.size - 1)
        if is_crowded and may_be_seconds and guess and not is_whole:
            return "seconds"
        doubt = "nearly all the shots overlap" if is_crowded and may_be_seconds else ""
    else:
        # Read as samples, times that overrun the record as seconds would use almost none of it.
        is_crowded = last < 0.05 * (length - samples) and not is_whole
        if may_be_seconds and (is_crowded or fits(times, dt, samples, length)):
            return "seconds"
        share = (last + samples) / length
        doubt = f"they use only {share:.0%} of the record" if share < LEAST_USED else ""
    if doubt:
        cure = "say so with unit=" + ", and give dt" * (dt is None)
        cure = cure if guess else "divide them by the time step"
        message = f"the times are taken as samples, though {doubt}; if they are seconds or ms, "
        warn_caller(DataWarning(message + cure))
    return "samples"


def fits(seconds: np.ndarray, dt: float | None, samples: int, length: int) -> bool:
    """Whether the last shot ends within the record."""
    return dt is not None and float(seconds.max()) / dt + samples <= length + 1

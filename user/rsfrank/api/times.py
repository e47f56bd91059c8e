"""The unit of firing times, from what their header or attributes say and from their values."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.fill.firing import COARSEST_STEP, PER_SECOND, fits, likely_unit
from rsfrank.io import Axis, Header, sampling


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

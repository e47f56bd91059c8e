"""The time step of a file, checked against its labels and units."""

import math
import re
import warnings

from rsfrank.errors import InputError
from rsfrank.io.header import MAX_AXES, Axis, Header

_USUAL_STEP = 0.004  # What sfspike and sfmath take.
_UNITS_PER_SECOND = {
    1.0: r"s|secs?|seconds?|秒",
    1e3: r"ms|msecs?|milli-?sec(ond)?s?|毫秒",
    1e6: r"[uµμ]s|[uµμ]secs?|micro-?sec(ond)?s?|微秒",
    1e9: r"ns|nsecs?|nano-?sec(ond)?s?|纳秒",
}
_TIME = r"\b(travel)?time\b|\b(twtt?|owt|zeit|temps|tiempo|tempo)\b|^t$|时间|時間"
_LATERAL = r"\b(offset|traces?|(in|cross|x|i)[- ]?line|distance|midpoint|cmp|cdp|channel|shot)\b"


def time_step(header: Header, dim: int = MAX_AXES) -> float:
    """d1 in seconds. Depth data keep their own unit, and frequencies are then per that unit.

    Time on another of the first `dim` axes is an error. Later axes are only looped over, so they
    may well be time, as in a series of surveys or of snapshots.
    """
    first, *others = header.axes()[: max(dim, 1)]
    if not _is_time(first):
        for number, axis in enumerate(others, 2):
            if axis.n > 1 and _is_time(axis):
                raise InputError(
                    f"{header.name} has time on axis {number} (label{number}={axis.label} "
                    f"unit{number}={axis.unit}), but it must be axis 1; "
                    f"use sftransp plane=1{number}, or correct the labels"
                )
        if re.search(_LATERAL, first.label, re.IGNORECASE):
            warnings.warn(
                f"{header.name} has label1={first.label}, but axis 1 is treated as time",
                stacklevel=2,
            )
    if not header.get("d1") and _began_as_m8r_array(header):
        warnings.warn(f"an array from m8r has no time step; taking d1={_USUAL_STEP}", stacklevel=2)
        return _USUAL_STEP
    if not header.get("d1"):
        raise InputError(
            f"{header.name} has no d1=, the time step; add it to the header, as in d1=0.004"
        )
    step = first.d / (per_second(first) or 1.0)
    if not 0 < step < math.inf:
        raise InputError(f"{header.name} has d1={first.d:g}, but the time step must be positive")
    return step


def frequency_axis(first: Axis, dt: float) -> Axis:
    """The axis of the real FFT along `first`, whose step is `dt` as `time_step` gives it."""
    return Axis(first.n // 2 + 1, 1 / (first.n * dt), 0.0, *frequency_names(first))


def frequency_names(first: Axis) -> tuple[str, str]:
    """The label and the unit of frequencies along `first`. In depth they are wavenumbers."""
    if first.unit.lower() in ("m", "km", "ft"):
        return "Wavenumber", f"1/{first.unit}"
    return "Frequency", "Hz"


def _began_as_m8r_array(header: Header) -> bool:
    """`m8r.Filter(...)[array]` has no way to give d1. Its temporary files have telltale names."""
    first_binary = re.search(r'\bin="(?:.*/)?(.*)"', header.history)
    names = [header.name, first_binary[1] if first_binary else ""]
    return any(re.fullmatch(r"tmp\w{8}@?|python\w{6}", name) for name in names)


def per_second(axis: Axis) -> float | None:
    """How many of the axis's units make a second, from `unit=ms` or `label="Time (ms)"`."""
    bracketed = re.search(r"[(\[](.*)[)\]]", axis.label)
    unit = (axis.unit or (bracketed[1] if bracketed else "")).strip(" ()[].")
    for count, spellings in _UNITS_PER_SECOND.items():
        if re.fullmatch(spellings, unit, re.IGNORECASE):
            return count
    return None


def is_depth(axis: Axis) -> bool:
    """Whether the label says depth, or the unit is a length and the label does not say time."""
    if re.search(r"\bdepth\b|^z$", axis.label, re.IGNORECASE):
        return True
    return axis.unit.lower() in ("m", "km", "ft") and not _is_time(axis)


def _is_time(axis: Axis) -> bool:
    # The label decides, since sfput often renames an axis and leaves its unit behind.
    if re.search(_TIME, axis.label.replace("_", " "), re.IGNORECASE):
        return True
    return per_second(axis) is not None and not re.search(_LATERAL, axis.label, re.IGNORECASE)

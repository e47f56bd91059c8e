"""Axis 1, in time or in depth, from the headers and to them.

The headers are made for time: an interval in microseconds and a delay in milliseconds. By custom,
depth data put metres or feet, and radar puts nanoseconds, in the place of milliseconds.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import sampling
from rsfrank.io.header import Axis
from rsfrank.io.segy.storage import fields
from rsfrank.io.segy.storage.fields import BYTES, SU_D1, SU_F1
from rsfrank.io.segy.storage.file_header import LENGTH_UNITS
from rsfrank.io.segy.storage.tape import Tape

VERTICAL_FIELDS = (BYTES["delrt"], BYTES["dt"], BYTES["sctrh"], BYTES["trid"], SU_D1, SU_F1)
# How many of the headers' "milliseconds" make one of each unit.
UNITS = {"s": 1000, "ms": 1, "us": 1, "ns": 1, "m": 1, "km": 1000, "ft": 1}
DEPTH_UNITS = ("m", "km", "ft")
DEPTH_CODE, SU_DEPTH_CODE = 25, 130
UNIT_CARD = "UNIT OF THE VERTICAL AXIS: "
LONGEST_INTERVAL = 0xFFFF
_LEAST_DEPTH_INTERVAL = 100  # No seismic is sampled under 10 cm, so less counts whole units.
_TIME_SCALARS = (10, 100, 1000, 10000)

Warn = Callable[[str], None]


def read_axis(
    tape: Tape,
    found: Mapping[int, np.ndarray],
    ns: int,
    dt: float | None,
    unit: str | None,
    warn: Warn,
) -> Axis:
    """The axis of the samples. `found` has the `VERTICAL_FIELDS` of the live traces."""
    written = _unit_in_text(tape)
    unit = unit or written or _unit_by_code(tape, found[BYTES["trid"]]) or "s"
    if unit not in UNITS:
        raise InputError(f"unit1={unit} must be one of {', '.join(UNITS)}")
    label = "Depth" if unit in DEPTH_UNITS else "Time"
    if tape.structure.is_su and (own := _su_sampling(found)):
        return Axis(ns, dt or own[0], own[1], label, unit)
    if not dt:
        interval = _interval(tape, found, warn)
        if label == "Depth" and interval < _LEAST_DEPTH_INTERVAL and not written:
            interval *= 1000
            warn(f"{tape.name}: the interval counts whole units, not thousandths (dt= overrules)")
        dt = interval / (1000 * UNITS[unit])
    return Axis(ns, dt, _delay(tape, found, warn) / UNITS[unit], label, unit)


def delays_of(tape: Tape, delays: np.ndarray, scalars: np.ndarray) -> np.ndarray:
    """The time of each trace's first sample, in milliseconds."""
    # Bytes 215-216 were free for any use before revision 1, and still are in Seismic Unix.
    has_scalar = tape.header is not None and tape.header.revision >= (1, 0)
    is_scalar = np.isin(np.abs(scalars), _TIME_SCALARS if has_scalar else ())
    return fields.scaled(delays, scalars * is_scalar) if is_scalar.any() else delays.astype(float)


def extended_interval(tape: Tape) -> float:
    """The interval of revision 2, which need not be whole, or zero."""
    stated = tape.header.since_revision_2("extended_interval") if tape.header else 0
    return stated if 1e-9 < stated < 1e12 else 0


def _unit_in_text(tape: Tape) -> str | None:
    """The unit that we wrote into the text header of a new file."""
    text = "\n".join(tape.header.cards) if tape.header else ""
    match = re.search(rf"{UNIT_CARD}({'|'.join(UNITS)})\b", text)
    return match[1] if match else None


def _unit_by_code(tape: Tape, codes: np.ndarray) -> str | None:
    if tape.header is None:
        return "m" if (codes == SU_DEPTH_CODE).all() else None
    if tape.header.revision >= (2, 0) and (codes == DEPTH_CODE).all():
        return LENGTH_UNITS.get(tape.header["measurement_system"], "m")
    return None


def _su_sampling(found: Mapping[int, np.ndarray]) -> tuple[float, float] | None:
    """The floats d1 and f1 of Seismic Unix, if they replace dt or give it more digits."""
    if not fields.look_like_floats(found[SU_D1]) or np.ptp(found[SU_D1]):
        return None
    d1, f1 = (float(str(found[byte][:1].view(np.float32)[0])) for byte in (SU_D1, SU_F1))
    interval, is_depth = int(found[BYTES["dt"]][0]), found[BYTES["trid"]][0] == SU_DEPTH_CODE
    if d1 > 0 and math.isfinite(f1) and (is_depth or not interval or abs(d1 * 1e6 - interval) < 1):
        return d1, f1 or float(found[BYTES["delrt"]][0]) / (1 if is_depth else 1000)
    return None


def _delay(tape: Tape, found: Mapping[int, np.ndarray], warn: Warn) -> float:
    delays = delays_of(tape, found[BYTES["delrt"]], found[BYTES["sctrh"]])
    if np.ptp(delays):
        warn(
            f"{tape.name}: traces start at times from {delays.min():g} to {delays.max():g} ms; "
            "they are not shifted, and o1 is the first trace's"
        )
    return float(delays[0])


def _interval(tape: Tape, found: Mapping[int, np.ndarray], warn: Warn) -> float:
    short = found[BYTES["dt"]]
    exact = found.get(fields.EXTENDED[BYTES["dt"]], np.zeros(1))
    stated = [float(each) for each in np.unique(np.where(exact > 0, exact, short)) if each]
    of_file: float = tape.header["interval"] if tape.header else 0
    precise = extended_interval(tape) or float(exact.max(initial=0, where=exact > 0))
    if precise:  # The two-byte fields can only approximate it.
        rough: set[float] = {math.floor(precise), math.ceil(precise), LONGEST_INTERVAL}
        rough |= {of_file} if extended_interval(tape) else set()
        stated = sorted({precise if each in rough else each for each in stated} or {precise})
        of_file = precise if of_file in rough | {0} else of_file
    listed = ", ".join(f"{each:g}" for each in stated[:4]) or "0"
    where = f"{of_file:g} microseconds in the binary header and " if tape.header else ""
    finding = f"{tape.name}: the sample interval is {where}{listed} in the trace headers"
    intervals = {*stated, of_file} - {0}
    # In revision 2, the flag for traces of one length also makes the binary header decisive.
    is_decided = of_file and tape.header and tape.header.since_revision_2("fixed_length") == 1
    if len(intervals) != 1 and not is_decided:
        raise InputError(f"{finding}; give the true one in seconds, as in dt=0.004")
    interval = of_file or stated[0]
    if tape.header and (len(intervals) > 1 or not (of_file and stated)):
        warn(f"{finding}; using {interval:g} (dt= overrules)")
    return interval


@dataclass(frozen=True)
class StoredAxis:
    """Axis 1 in the terms of the headers: `interval` counts thousandths of what `delay` counts."""

    unit: str
    interval: float
    delay: float

    @classmethod
    def of(cls, axis: Axis) -> "StoredAxis":
        if sampling.is_depth(axis):
            unit = axis.unit.lower() if axis.unit.lower() in DEPTH_UNITS else "m"
            factor = float(UNITS[unit])
        else:
            per_second = sampling.per_second(axis) or 1.0
            step = axis.d / per_second
            unit = "s" if step >= 1e-6 else "us" if step >= 5e-8 else "ns"
            factor = {"s": 1e3, "us": 1e6, "ns": 1e9}[unit] / per_second
        interval = axis.d * factor * 1000
        if not (0 < interval < math.inf and abs(axis.o * factor) < 0x7FFF * _TIME_SCALARS[-1]):
            raise InputError(f"SEG-Y cannot hold d1={axis.d:g} and o1={axis.o:g}; correct them")
        # Madagascar writes six digits, which is no reason for a fractional interval.
        is_whole = abs(interval - round(interval)) < 1e-6 * interval
        return cls(unit, round(interval) if is_whole else interval, axis.o * factor)

    @property
    def short_interval(self) -> int:
        """The nearest that two bytes can hold."""
        return min(max(round(self.interval), 1), LONGEST_INTERVAL)

    @property
    def scaled_delay(self) -> tuple[int, int]:
        """The delay in two bytes, and its scalar: none if it is whole, and else the closest."""
        scalars = np.array([1, *(-each for each in _TIME_SCALARS), *_TIME_SCALARS])
        stored = np.rint(fields.scaled(np.array(self.delay), -scalars)).clip(-0x7FFF, 0x7FFF)
        best = np.abs(fields.scaled(stored, scalars) - self.delay).round(6).argmin()
        return int(stored[best]), int(scalars[best])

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
from rsfrank.io.segy.storage import fields, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, LARGEST_SHORT, SCALARS
from rsfrank.io.segy.storage.file_header import LENGTH_UNITS
from rsfrank.io.segy.storage.tape import Tape

VERTICAL_FIELDS = (
    BYTES["delrt"],
    BYTES["dt"],
    BYTES["sctrh"],
    BYTES["trid"],
    *seismic_unix.FLOATS[:2],
)
# How many of the headers' "milliseconds" make one of each unit.
UNITS = {"s": 1000, "ms": 1, "us": 1, "ns": 1, "m": 1, "km": 1000, "ft": 1}
DEPTH_UNITS = ("m", "km", "ft")
DEPTH_CODE = 25
UNIT_CARD = "UNIT OF THE VERTICAL AXIS: "
LONGEST_INTERVAL = 0xFFFF
_LEAST_DEPTH_INTERVAL = 100  # No seismic is sampled under 10 cm, so less counts whole units.

Warn = Callable[[str], None]


@dataclass(frozen=True)
class Sampling:
    """The vertical axis of a file. Each trace has a delay, of which `per_unit` make one `unit`."""

    step: float
    unit: str
    delays: np.ndarray
    per_unit: float

    def starts(self) -> np.ndarray:
        """The delays in samples."""
        return self.delays / (self.per_unit * self.step)

    def axis(self, ns: int, trace: int) -> Axis:
        """The axis that starts with a trace."""
        label = "Depth" if self.unit in DEPTH_UNITS else "Time"
        return Axis(ns, self.step, float(self.delays[trace]) / self.per_unit, label, self.unit)


def read_sampling(
    tape: Tape,
    found: Mapping[int, np.ndarray],
    live: np.ndarray,
    dt: float | None,
    unit: str | None,
    warn: Warn,
) -> Sampling:
    """`found` has the `VERTICAL_FIELDS` of all traces. The `live` ones decide unit and step."""
    written, rows = _unit_in_text(tape), fields.Rows(found, live)
    unit = unit or written or _unit_by_code(tape, rows[BYTES["trid"]]) or "s"
    if unit not in UNITS:
        raise InputError(f"unit1={unit} must be one of {', '.join(UNITS)}")
    if tape.structure.is_su and (d1 := _su_step(rows)):
        per_unit = 1 if _is_su_depth(rows[BYTES["trid"]]) else 1000
        return Sampling(dt or d1, unit, _su_delays(tape, found, per_unit, warn), per_unit)
    if not dt:
        interval = _interval(tape, rows, warn)
        if unit in DEPTH_UNITS and interval < _LEAST_DEPTH_INTERVAL and not written:
            interval *= 1000
            warn(f"{tape.name}: the interval counts whole units, not thousandths (dt= overrules)")
        dt = interval / (1000 * UNITS[unit])
    delays, scalars = found[BYTES["delrt"]], time_scalars(tape, found[BYTES["sctrh"]])
    return Sampling(
        dt, unit, fields.scaled(delays, scalars) if scalars.any() else delays, UNITS[unit]
    )


def time_scalars(tape: Tape, stated: np.ndarray) -> np.ndarray:
    """The scalars of the times in bytes 95 to 114, with zeros for those that are not meant."""
    # Bytes 215-216 were free for any use before revision 1, and still are in Seismic Unix.
    has_scalar = tape.header is not None and tape.header.revision >= (1, 0)
    return stated * np.isin(np.abs(stated), SCALARS if has_scalar else ())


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
        return "m" if _is_su_depth(codes) else None
    if tape.header.revision >= (2, 0) and (codes == DEPTH_CODE).all():
        return LENGTH_UNITS.get(tape.header["measurement_system"], "m")
    return None


def _is_su_depth(codes: np.ndarray) -> bool:
    """With flags=n, dead and auxiliary traces are among the `codes`."""
    return bool((codes == seismic_unix.DEPTH_CODE).any())


def _floats(words: np.ndarray) -> np.ndarray:
    """Float fields, as the shortest decimals that give their bits."""
    distinct, which = np.unique(words, return_inverse=True)
    values = np.array([float(str(each)) for each in distinct.view(np.float32)])
    return np.nan_to_num(values, posinf=0, neginf=0)[which]


def _su_step(found: Mapping[int, np.ndarray]) -> float | None:
    """The float d1 of Seismic Unix, if it replaces dt or gives it more digits."""
    words, interval = found[seismic_unix.D1], int(found[BYTES["dt"]][0])
    if not seismic_unix.look_like_floats(words) or np.ptp(words):
        return None
    d1 = float(_floats(words[:1])[0])
    is_meant = _is_su_depth(found[BYTES["trid"]]) or not interval or abs(d1 * 1e6 - interval) < 1
    return d1 if d1 > 0 and is_meant else None


def _su_delays(
    tape: Tape, found: Mapping[int, np.ndarray], per_unit: int, warn: Warn
) -> np.ndarray:
    """The float f1 where it says more than delrt. suwind moves delrt, and leaves f1 behind."""
    delays, intervals = found[BYTES["delrt"]].astype(float), found[BYTES["dt"]]
    d1, f1 = ((_floats(found[byte]) * per_unit).round(9) for byte in seismic_unix.FLOATS[:2])
    # Where dt is not the step, as after a migration to depth, delrt is not on this axis either.
    is_kept_up = np.abs(1000 * d1 - intervals) < 1
    misses = np.ptp(np.clip([f1, delays], -LARGEST_SHORT, LARGEST_SHORT), axis=0)
    is_stale = (f1 != 0) & is_kept_up & (misses > 0.99)
    is_stale &= (delays != 0) | (f1 < 0)  # No window starts before its trace.
    if is_stale.any():
        first = is_stale.argmax()
        warn(
            f"{tape.name}: delrt={delays[first]:g} and f1={f1[first] / per_unit:g} disagree, as "
            "they do after suwind; using delrt"
        )
    return np.where(is_stale | (f1 == 0), delays, f1)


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
        if not (0 < interval < math.inf and abs(axis.o * factor) < LARGEST_SHORT * SCALARS[-1]):
            raise InputError(f"SEG-Y cannot hold d1={axis.d:g} and o1={axis.o:g}; correct them")
        # Madagascar writes six digits, which is no reason for a fractional interval.
        is_whole = abs(interval - round(interval)) < 1e-6 * interval
        return cls(unit, round(interval) if is_whole else interval, axis.o * factor)

    @property
    def short_interval(self) -> int:
        """The nearest that two bytes can hold."""
        return min(max(round(self.interval), 1), LONGEST_INTERVAL)

"""The parts of a new file that do not depend on where its traces are."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.header import Axis
from rsfrank.io.segy.grid.keys import standard_name
from rsfrank.io.segy.reading.flags import AUXILIARY_CODES, DEAD_CODES
from rsfrank.io.segy.reading.vertical import DEPTH_UNITS, UNIT_CARD, UNITS, StoredAxis
from rsfrank.io.segy.storage import formats, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, LARGEST_SHORT, SCALARS, Order, column, put, scaled
from rsfrank.io.segy.storage.file_header import (
    BYTE_ORDER_MARK,
    FILE_HEADER_BYTES,
    WRITER_CARD,
    set_field,
    stored_text,
)
from rsfrank.io.segy.storage.structure import Structure
from rsfrank.io.segy.writing.output import Wishes
from rsfrank.version import VERSION

LONGEST_TRACE = 0xFFFF  # In a field of two bytes.
_TEXT_LINES = 38
_BYTE_ORDERS = {
    "little": "wrote little-endian Seismic Unix, for sfsuread endian=n; stock Seismic Unix is "
    "built for XDR, and needs endian=big",
    "big": "wrote big-endian (XDR) Seismic Unix, for stock Seismic Unix and sfsuread suxdr=y; "
    "a build without XDR needs endian=little",
}


def new_structure(ns: int, count: int, wishes: Wishes, su_order: Order) -> Structure:
    if not wishes.su:
        code = wishes.format or formats.IEEE
        return Structure(wishes.order or "big", code, ns, FILE_HEADER_BYTES, count=count)
    if ns > LONGEST_TRACE:
        raise InputError(f"Seismic Unix holds {LONGEST_TRACE} samples a trace at most; write SEG-Y")
    return Structure(wishes.order or su_order, wishes.su_format(), ns, 0, count=count)


def set_sampling(
    headers: np.ndarray, structure: Structure, vertical: StoredAxis, times: Mapping[int, np.ndarray]
) -> set[str]:
    """Puts the number of samples, their interval and the `times` into trace headers.

    `times` has the milliseconds of the delay and of other fields that the time scalar covers, by
    byte. The result is a warning for whatever other programs will not find there.
    """
    order, delays = structure.order, times[BYTES["delrt"]]
    put(headers, BYTES["ns"], order, structure.ns if structure.ns <= LONGEST_TRACE else 0)
    put(headers, BYTES["dt"], order, vertical.short_interval)
    warnings = _set_times(headers, structure, times)
    if not structure.is_su:
        return warnings
    # Seismic Unix has floats for what its whole numbers cannot say.
    is_depth = vertical.unit in DEPTH_UNITS
    is_inexact = vertical.interval != vertical.short_interval or _misses(delays, 1).any()
    if is_depth or (is_inexact and vertical.unit == "s"):
        per_unit = 1 if is_depth else UNITS["s"]
        put(headers, seismic_unix.D1, order, vertical.interval / 1000 / per_unit, "f4")
        put(headers, seismic_unix.F1, order, delays / per_unit, "f4")
        warnings = {each + "; the float f1 has the start" * ("delrt" in each) for each in warnings}
    if is_depth:
        codes = column(headers, BYTES["trid"], order)
        is_flagged = np.isin(codes, (*DEAD_CODES, *AUXILIARY_CODES))
        put(headers, BYTES["trid"], order, np.where(is_flagged, codes, seismic_unix.DEPTH_CODE))
    elif vertical.interval > LONGEST_TRACE:
        put(headers, BYTES["dt"], order, 0)
    return warnings


def _set_times(
    headers: np.ndarray, structure: Structure, times: Mapping[int, np.ndarray]
) -> set[str]:
    """The scalar is the first that loses least. Seismic Unix has none."""
    table = np.array(list(times.values()), float)
    choices = [1] if structure.is_su else [1, *(-size for size in SCALARS), *SCALARS]
    scalars = np.array(choices)[
        np.argmin([_misses(table, each).max(axis=0) for each in choices], 0)
    ]
    warnings = set()
    for byte, values in zip(times, table, strict=True):
        put(headers, byte, structure.order, _stored(values, scalars))
        if _misses(values, scalars).any():
            harm = (
                "clipped" if np.abs(scaled(values, -scalars)).max() > LARGEST_SHORT else "rounded"
            )
            warnings.add(f"{standard_name(str(byte))} (bytes {byte}-{byte + 1}) is {harm} to fit")
    if (scalars != 1).any():
        put(headers, BYTES["sctrh"], structure.order, scalars)
        warnings.add("the start time needs the scalar in bytes 215-216, which sfsegyread ignores")
    return warnings


def _stored(times: np.ndarray, scalars: np.ndarray) -> np.ndarray:
    return np.rint(scaled(times, -scalars)).clip(-LARGEST_SHORT - 1, LARGEST_SHORT)


def _misses(times: np.ndarray, scalars: np.ndarray | int) -> np.ndarray:
    """How far times are from what two bytes can hold. Six digits, as in an RSF header, suffice."""
    misses = np.abs(scaled(_stored(times, np.array(scalars)), np.array(scalars)) - times)
    return np.where(misses > 1e-6 * np.abs(times), misses.round(6), 0)


def caveats(structure: Structure, vertical: StoredAxis, wishes: Wishes) -> Iterator[str]:
    """What other programs need in order to open the file, or will misread in it."""
    if structure.is_su and wishes.order is None:
        yield _BYTE_ORDERS[structure.order]
    if structure.is_su and vertical.unit in ("us", "ns", "ft"):
        yield f"Seismic Unix has no place for a unit; read the file with unit1={vertical.unit}"
    signed = "which segyio, ObsPy or Madagascar may read as negative"
    exact = "the float d1" if structure.is_su else "bytes 3273-3280 of revision 2"
    if vertical.interval != vertical.short_interval:
        yield (
            f"the sample interval, {vertical.interval:.8g}, does not fit its field of two bytes; "
            f"programs that do not read {exact} will get it wrong"
        )
    elif vertical.interval > LARGEST_SHORT:
        yield f"the sample interval is {vertical.interval:g}, more than {LARGEST_SHORT}, {signed}"
    if structure.ns > LONGEST_TRACE:
        yield f"traces of {structure.ns} samples need revision 2, which Madagascar and ObsPy lack"
    elif structure.ns > LARGEST_SHORT:
        yield f"traces have {structure.ns} samples, more than {LARGEST_SHORT}, {signed}"


def axis_card(number: int, axis: Axis) -> str:
    """An axis, as a line of the text header."""
    return f"AXIS {number}: {axis.n} FROM {axis.o:.10g} BY {axis.d:.10g} {axis.unit} {axis.label}"


def file_header(
    structure: Structure, vertical: StoredAxis, lines: Sequence[str], **others: int
) -> bytes:
    """Text and binary headers of revision 1, or of revision 2 if the numbers need it."""
    extended = {
        "extended_interval": vertical.interval * (vertical.interval != vertical.short_interval),
        "extended_ns": structure.ns * (structure.ns > LONGEST_TRACE),
    }
    needs_2 = any(extended.values()) or structure.order == "little" or structure.format > 5
    major = 2 if needs_2 else 1
    values: dict[str, float] = {
        **others,
        "interval": vertical.short_interval,
        "ns": structure.ns if structure.ns <= LONGEST_TRACE else 0,
        "format": structure.format,
        "major": major,
        "fixed_length": 1,
    }
    if needs_2:
        values |= extended | {"byte_order": BYTE_ORDER_MARK, "trace_count": structure.count}
    text = [f"{WRITER_CARD} {VERSION}"]
    if vertical.unit != "s":
        text += [
            f"{UNIT_CARD}{vertical.unit}",
            "THE HEADERS COUNT THOUSANDTHS OF IT IN THE PLACE OF MICROSECONDS",
        ]
    text = [*text, *lines][:_TEXT_LINES]
    ending = ["SEG-Y_REV2.0" if needs_2 else "SEG Y REV1", "END TEXTUAL HEADER"]
    header = bytearray(stored_text([*text, *ending]).ljust(FILE_HEADER_BYTES, b"\0"))
    for name, value in values.items():
        set_field(header, name, value, structure.order, 0)
    return bytes(header)

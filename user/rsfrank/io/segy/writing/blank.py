"""The parts of a new file that do not depend on where its traces are."""

from collections.abc import Sequence

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.reading.vertical import (
    DEPTH_UNITS,
    SU_DEPTH_CODE,
    UNIT_CARD,
    UNITS,
    StoredAxis,
)
from rsfrank.io.segy.storage import formats
from rsfrank.io.segy.storage.fields import BYTES, SU_D1, SU_F1, Order, put
from rsfrank.io.segy.storage.file_header import (
    BYTE_ORDER_MARK,
    FILE_HEADER_BYTES,
    set_field,
    stored_text,
)
from rsfrank.io.segy.storage.structure import Structure
from rsfrank.io.segy.writing.output import Wishes
from rsfrank.version import VERSION

LONGEST_TRACE = 0xFFFF  # In a field of two bytes.
_TEXT_LINES = 38


def new_structure(ns: int, count: int, wishes: Wishes, su_order: Order) -> Structure:
    if not wishes.su:
        code = wishes.format or formats.IEEE
        return Structure(wishes.order or "big", code, ns, FILE_HEADER_BYTES, count=count)
    if ns > LONGEST_TRACE:
        raise InputError(f"Seismic Unix holds {LONGEST_TRACE} samples a trace at most; write SEG-Y")
    return Structure(wishes.order or su_order, wishes.su_format(), ns, 0, count=count)


def set_sampling(headers: np.ndarray, structure: Structure, vertical: StoredAxis) -> None:
    """Puts the number of samples and their interval into trace headers."""
    order = structure.order
    put(headers, BYTES["ns"], order, structure.ns if structure.ns <= LONGEST_TRACE else 0)
    put(headers, BYTES["dt"], order, vertical.short_interval)
    if not structure.is_su:
        return
    # Seismic Unix has floats for what its whole numbers cannot say.
    is_depth = vertical.unit in DEPTH_UNITS
    is_inexact = vertical.interval != vertical.short_interval or vertical.delay % 1
    if is_depth or (is_inexact and vertical.unit == "s"):
        per_unit = 1 if is_depth else UNITS["s"]
        put(headers, SU_D1, order, vertical.interval / 1000 / per_unit, "f4")
        put(headers, SU_F1, order, vertical.delay / per_unit, "f4")
    if is_depth:
        put(headers, BYTES["trid"], order, SU_DEPTH_CODE)
    elif vertical.interval > LONGEST_TRACE:
        put(headers, BYTES["dt"], order, 0)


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
    text = [f"WRITTEN BY RSFRANK {VERSION}"]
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

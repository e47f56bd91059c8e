"""The end of a Seismic Unix trace header, from byte 181 on, which is not that of SEG-Y."""

from collections.abc import Mapping

import numpy as np

from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, Order, column, put

# Four floats stand where SEG-Y has the CDP's position and the line numbers.
D1, F1, D2, F2 = FLOATS = (181, 185, 189, 193)
DEPTH_CODE = 130
# So we keep those in bytes that are unassigned, and mark the header as one that has them.
KEPT = {BYTES["cdpx"]: 221, BYTES["cdpy"]: 225, BYTES["iline"]: 233, BYTES["xline"]: 237}
MARK_BYTES, MARK = slice(228, 232), np.frombuffer(b"SEGY", np.uint8)
_FIRST_SHORT = 209  # After six floats and a count, the rest are integers of two bytes.


def is_marked(header: np.ndarray) -> bool:
    """Whether a trace header has the fields of `KEPT`."""
    return bool((header[MARK_BYTES] == MARK).all())


def look_like_floats(values: np.ndarray) -> bool:
    """Whether four-byte integers could be floats of an ordinary size."""
    exponents = values[values != 0] >> 23 & 0xFF
    return bool(exponents.size and ((exponents > 0x58) & (exponents < 0xA0)).all())


def float_fields(found: Mapping[int, np.ndarray]) -> set[int]:
    """Which of `FLOATS` hold floats. Other converters leave the integers of SEG-Y there.

    A large northing looks like a tiny float, but the easting beside it does not.
    """
    floats = set()
    for pair in ((D1, F1), (D2, F2)):
        filled = [byte for byte in pair if found[byte].any()]
        if all(look_like_floats(found[byte]) for byte in filled):
            floats |= set(filled)
    return floats


def segy_fields(found: Mapping[int, np.ndarray]) -> dict[int, np.ndarray]:
    """The CDP's position and the line numbers, or zeros where the file has none."""
    if all(byte in found for byte in KEPT.values()):
        return {byte: found[kept] for byte, kept in KEPT.items()}
    floats = float_fields(found)
    return {byte: found[byte] * (byte not in floats) for byte in FLOATS}


def reordered(headers: np.ndarray, old: Order, new: Order) -> np.ndarray:
    """A copy of trace headers in the byte order `new`, with their ends taken as Seismic Unix's."""
    result = headers[:, :HEADER_BYTES].copy()
    kinds = dict.fromkeys((byte for byte in BYTES.values() if byte < D1), "")
    kinds |= dict.fromkeys(range(D1, _FIRST_SHORT, 4), "i4")
    is_ours = is_marked(headers[0])
    last = min(KEPT.values()) if is_ours else HEADER_BYTES
    kinds |= dict.fromkeys(range(_FIRST_SHORT, last, 2), "i2")
    kinds |= dict.fromkeys(KEPT.values() if is_ours else (), "i4")
    for byte, kind in kinds.items() if old != new else ():
        put(result, byte, new, column(headers, byte, old, kind), kind)
    return result

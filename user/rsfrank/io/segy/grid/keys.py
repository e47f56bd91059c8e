"""The values by which traces are placed: header fields, and what follows from their positions."""

from collections.abc import Iterable, Mapping

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.grid import angles
from rsfrank.io.segy.storage import fields
from rsfrank.io.segy.storage.fields import BYTES, LAST_FIELD

TRACE = "trace"  # Not a header field: the count of a trace among those that share the other keys.
LINES = ("xline", "iline")
ENDS = ("sx", "sy", "gx", "gy")
POSITIONS = (*ENDS, "cdpx", "cdpy")
OFFSETS = ("hx", "hy", "distance", "azimuth")
DERIVED = ("mx", "my", *OFFSETS)
MAP_PAIRS = (("cdpx", "cdpy"), ("sx", "sy"), ("gx", "gy"), ("mx", "my"), ("hx", "hy"))
LABELS = {
    TRACE: "Trace",
    "iline": "Inline",
    "xline": "Crossline",
    "cdp": "CDP",
    "fldr": "Field record",
    "ep": "Source point",
    "tracf": "Channel",
    "offset": "Offset",
    "distance": "Absolute offset",
    "azimuth": "Azimuth",
    "trid": "Component",
} | {
    key: f"{place} {direction}"
    for pair, place in zip(
        MAP_PAIRS, ("CDP", "Source", "Receiver", "Midpoint", "Offset"), strict=True
    )
    for key, direction in zip(pair, "XY", strict=True)
}
_ELEVATIONS = ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep")
_SCALARS = {BYTES[name]: BYTES["scalco"] for name in POSITIONS}
_SCALARS |= {BYTES[name]: BYTES["scalel"] for name in _ELEVATIONS}
_SCALARS[BYTES["sp"]] = BYTES["scalsp"]
_SCALARS |= dict.fromkeys(fields.TIMES, BYTES["sctrh"])
_NAMES = {byte: name for name, byte in BYTES.items()}


def label_of(key: str) -> str:
    return LABELS.get(key, f"Byte {key}" if key.isdecimal() else key)


def standard_name(key: str) -> str:
    """The name of a key that was given by its first byte."""
    return _NAMES.get(int(key), key) if key.isdecimal() else key


def bytes_needed(keys: Iterable[str], line_bytes: Mapping[str, int]) -> set[int]:
    """The header fields that `key_values` will ask for."""
    names = [name for key in keys if key != TRACE for name in (ENDS if key in DERIVED else [key])]
    needed = {_byte_of(name, line_bytes) for name in names}
    needed |= {BYTES["counit"]} if set(names) & set(POSITIONS) else set()
    return needed | {_SCALARS[byte] for byte in needed if byte in _SCALARS}


def key_values(
    key: str, found: Mapping[int, np.ndarray], line_bytes: Mapping[str, int]
) -> np.ndarray:
    """A key's value for each trace, with its scalar applied.

    Line numbers and keys given by byte take none, since vendors put numbers in any field.
    """
    if key in DERIVED:
        sx, sy, gx, gy = (key_values(name, found, line_bytes) for name in ENDS)
        return _derived(key, sx, sy, gx, gy, found[BYTES["counit"]])
    byte = _byte_of(key, line_bytes)
    values = found[byte]
    if byte in _SCALARS and key not in LINES and not key.isdecimal():
        values = fields.scaled(values, found[_SCALARS[byte]])
    exact = found.get(fields.EXTENDED.get(byte, 0))
    if exact is not None and exact.any():
        values = np.where((exact != 0) & np.isfinite(exact), exact, values)
    return angles.unpacked(values, found[BYTES["counit"]]) if key in POSITIONS else values


def _derived(
    key: str, sx: np.ndarray, sy: np.ndarray, gx: np.ndarray, gy: np.ndarray, units: np.ndarray
) -> np.ndarray:
    if key in ("mx", "my"):
        values = (sx + gx) / 2 if key == "mx" else (sy + gy) / 2
    else:
        east, north = angles.offsets(sx, sy, gx, gy, units)
        if key in ("hx", "hy"):
            values = east if key == "hx" else north
        elif key == "distance":
            values = np.hypot(east, north)
        else:  # From the source to the receiver, in degrees clockwise from north.
            values = np.degrees(np.arctan2(east, north)) % 360
    return np.round(values, 7)  # Equal positions must not differ by the rounding of a sum.


def _byte_of(key: str, line_bytes: Mapping[str, int]) -> int:
    byte = line_bytes.get(key) or (int(key) if key.isdecimal() else BYTES.get(key, 0))
    if not 1 <= byte <= LAST_FIELD:
        raise InputError(
            f"'{key}' in keys= is no trace header field; give its first byte, 1 to {LAST_FIELD}, "
            f"or a name: {', '.join(LABELS)}, or another from Seismic Unix"
        )
    return byte

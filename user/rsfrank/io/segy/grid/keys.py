"""The values by which traces are placed: header fields, and what follows from their positions."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.grid import angles
from rsfrank.io.segy.grid.bin_grid import BinGrid
from rsfrank.io.segy.storage import fields
from rsfrank.io.segy.storage.fields import BYTES, LAST_FIELD

TRACE = "trace"  # Not a header field: the count of a trace among those that share the other keys.
LINES = ("xline", "iline")
ENDS = ("sx", "sy", "gx", "gy")
POSITIONS = (*ENDS, "cdpx", "cdpy")
ALONG_LINES = ("hxline", "hiline")  # The offset in the directions in which those numbers grow.
OFFSETS = ("hx", "hy", *ALONG_LINES, "distance", "azimuth")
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
    **{key: key for key in ALONG_LINES},
} | {
    key: f"{place} {direction}"
    for pair, place in zip(
        MAP_PAIRS, ("CDP", "Source", "Receiver", "Midpoint", "Offset"), strict=True
    )
    for key, direction in zip(pair, "XY", strict=True)
}
_SPELLINGS = {
    "iline": r"(in|i)[- ]?line( 3d)?|il|inl",
    "xline": r"(cross|x)[- ]?line( 3d)?|xl|xln|crl",
    "cdp": r"cdp|cmp|midpoint",
    "fldr": r"shot|ffid",
    "tracf": r"receiver",
    "hx": r"x[- ]?offset|offset-?x",
    "hy": r"y[- ]?offset|offset-?y",
}
_ELEVATIONS = ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep")
SCALAR_BYTES = {BYTES[name]: BYTES["scalco"] for name in POSITIONS}
SCALAR_BYTES |= {BYTES[name]: BYTES["scalel"] for name in _ELEVATIONS}
SCALAR_BYTES[BYTES["sp"]] = BYTES["scalsp"]
SCALAR_BYTES |= dict.fromkeys(fields.TIMES, BYTES["sctrh"])
_NAMES = {byte: name for name, byte in BYTES.items()}


def label_of(key: str) -> str:
    return LABELS.get(key, f"Byte {key}" if key.isdecimal() else key)


def key_by_label(label: str) -> str:
    """The key that a label or a dimension's name stands for, or nothing."""
    label = re.sub(r"\s*([(\[].*|number|no\.?)$", "", label.replace("_", " ").strip().lower())
    spellings = [*((key, name.lower()) for key, name in LABELS.items()), *_SPELLINGS.items()]
    spellings += [(key, key) for key in LABELS if key != "distance"]  # That is any lateral axis.
    found = (key for key, spelling in spellings if re.fullmatch(spelling, label))
    return next((key for key in found if key != "trid"), "")


def standard_name(key: str) -> str:
    """The name of a key that was given by its first byte."""
    return _NAMES.get(int(key), key) if key.isdecimal() else key


def bytes_needed(
    keys: Iterable[str], line_bytes: Mapping[str, int], grid: BinGrid | None = None
) -> set[int]:
    """The header fields that `key_values` will ask for."""
    keys = [*keys, *(POSITIONS if grid and grid.is_given else ())]
    names = [name for key in keys if key != TRACE for name in (ENDS if key in DERIVED else [key])]
    needed = {_byte_of(name, line_bytes) for name in names}
    needed |= {BYTES["counit"]} if set(names) & set(POSITIONS) else set()
    return needed | {SCALAR_BYTES[byte] for byte in needed if byte in SCALAR_BYTES}


def key_values(
    key: str,
    found: Mapping[int, np.ndarray],
    line_bytes: Mapping[str, int],
    grid: BinGrid | None = None,
) -> np.ndarray:
    """A key's value for each trace, with its scalar applied.

    Line numbers and keys given by byte take none, since vendors put numbers in any field.
    """
    if key in LINES and grid and grid.is_given:
        return grid.lines(midpoints(found))[LINES.index(key)].astype(np.int64)
    if key in ALONG_LINES:
        if grid is None:
            raise InputError(
                f"{key} needs a bin grid, and none fits the line numbers and positions; name their "
                "bytes with iline= and xline=, or give one as origin=X,Y azimuth=A spacing=D"
            )
        vectors = key_values("hx", found, {}) + 1j * key_values("hy", found, {})
        return np.round((vectors / grid.directions[ALONG_LINES.index(key)]).real, 7)
    if key in DERIVED:
        sx, sy, gx, gy = (key_values(name, found, line_bytes) for name in ENDS)
        return _derived(key, sx, sy, gx, gy, found[BYTES["counit"]])
    byte = _byte_of(key, line_bytes)
    values = found[byte]
    if byte in SCALAR_BYTES and key not in LINES and not key.isdecimal():
        values = fields.scaled(values, found[SCALAR_BYTES[byte]])
    exact = found.get(fields.EXTENDED.get(byte, 0))
    if exact is not None and exact.any():
        values = np.where((exact != 0) & np.isfinite(exact), exact, values)
    return angles.unpacked(values, found[BYTES["counit"]]) if key in POSITIONS else values


def midpoints(found: Mapping[int, np.ndarray], *, prefer_cdps: bool = False) -> np.ndarray:
    """Each trace's place, x + iy: between source and receiver, or failing that its CDP's."""
    source, receiver, cdp = (
        key_values(f"{name}x", found, {}) + 1j * key_values(f"{name}y", found, {})
        for name in ("s", "g", "cdp")
    )
    has_ends = source.any() and receiver.any()
    return (source + receiver) / 2 if has_ends and not (prefer_cdps and cdp.any()) else cdp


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

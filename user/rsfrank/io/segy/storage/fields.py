"""The fields of a trace header, in tables that have one header's bytes in each row."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from rsfrank.io.segy.storage.names import STANDARD_FIELDS

Order = Literal["big", "little"]

HEADER_BYTES = 240
LAST_FIELD = 237
# Bytes are counted from 1, as the standard counts them. The names are those of Seismic Unix.
BYTES = {name: byte for byte, name, _ in STANDARD_FIELDS}
_STARTS = list(BYTES.values())
SHORT_FIELDS = {start for start, following in pairwise(_STARTS) if following - start == 2}

# The times, in milliseconds, that the scalar in bytes 215-216 covers.
TIMES = tuple(range(BYTES["sut"], BYTES["ns"], 2))
SCALARS = (10, 100, 1000, 10000)  # The sizes that the standard allows, with either sign.
LARGEST_SHORT = 0x7FFF
INTERPOLATED = 0x4000  # Revision 2 adds this to the code of a trace that was not recorded.

# Trace Header Extension 1 of revision 2 follows the standard header, so its bytes count from 241.
# Unless they are zero, its fields overrule the standard ones, and take no scalar.
EXTENSION_NS, EXTENSION_COUNT, EXTENSION_NAME = 377, 397, 473
EXTENDED = {
    BYTES[name]: HEADER_BYTES + byte
    for name, byte in {
        **{"fldr": 17, "cdp": 25, "gelev": 33, "selev": 49, "sdepth": 57, "gdel": 65, "sdel": 73},
        **{"swdep": 81, "gwdep": 89, "sx": 97, "sy": 105, "gx": 113, "gy": 121, "offset": 129},
        **{"dt": 145, "cdpx": 161, "cdpy": 169},
    }.items()
}


class Rows(Mapping[int, np.ndarray]):
    """Header fields for some of the traces. They are copied only as they are asked for."""

    def __init__(self, found: Mapping[int, np.ndarray], traces: np.ndarray) -> None:
        self._found, self._traces = found, traces

    def __getitem__(self, byte: int) -> np.ndarray:
        values = self._found[byte]
        return values if len(values) == len(self._traces) else values[self._traces]

    def __iter__(self) -> Iterator[int]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)


def kind_at(byte: int) -> str:
    """The NumPy type of the field that starts at `byte`."""
    if byte > HEADER_BYTES:
        return "i8" if byte in (EXTENDED[BYTES["fldr"]], EXTENDED[BYTES["cdp"]]) else "f8"
    if byte in (BYTES["ns"], BYTES["dt"]):
        return "u2"
    return "i2" if byte in SHORT_FIELDS else "i4"


def column(headers: np.ndarray, byte: int, order: Order, kind: str | None = None) -> np.ndarray:
    """One field of every header."""
    dtype = np.dtype(kind or kind_at(byte))
    stored = np.ascontiguousarray(headers[:, byte - 1 : byte - 1 + dtype.itemsize])
    return stored.view(dtype.newbyteorder(order))[:, 0].astype(dtype)


def put(headers: np.ndarray, byte: int, order: Order, values: Any, kind: str | None = None) -> None:
    """Sets one field of every header."""
    stored = np.empty((len(headers), 1), np.dtype(kind or kind_at(byte)).newbyteorder(order))
    stored[:, 0] = values
    headers[:, byte - 1 : byte - 1 + stored.itemsize] = stored.view(np.uint8)


def reordered(headers: np.ndarray, old: Order, new: Order) -> np.ndarray:
    """A copy of the standard headers in the byte order `new`."""
    result = headers[:, :HEADER_BYTES].copy()
    for byte in _STARTS if old != new else ():
        put(result, byte, new, column(headers, byte, old))
    return result


def scaled(values: np.ndarray, scalars: np.ndarray) -> np.ndarray:
    """A positive scalar multiplies, a negative one divides, and zero stands for one."""
    sizes = np.maximum(np.abs(scalars.astype(float)), 1)
    return np.where(scalars < 0, values / sizes, values * sizes)


def is_named_extension(header: bytes) -> bool:
    """Whether Trace Header Extension 1, with its name, follows the standard header."""
    name = header[EXTENSION_NAME - 1 : 2 * HEADER_BYTES]
    return name in (b"SEG00001", "SEG00001".encode("cp037"))

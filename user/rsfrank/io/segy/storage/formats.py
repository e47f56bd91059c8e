"""Sample formats: to float32 and back, and telling from the bits when a format code is wrong."""

import numpy as np

IBM, INT32, IEEE = 1, 2, 5
TYPES = {1: "u4", 2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1"}
TYPES |= {9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}
THREE_BYTE_TYPES = {7: "i4", 15: "u4"}  # They are widened in memory.
_NAMES = {
    IBM: "IBM float",
    IEEE: "IEEE float",
    4: "fixed point with gain",
    7: "int24",
    15: "uint24",
}
# An IBM float is sign * fraction / 2^24 * 16^(exponent - 64). This is all but the fraction, by the
# first byte.
_IBM_SCALES = np.outer([1, -1], np.ldexp(1.0, 4 * (np.arange(128) - 64) - 24)).ravel()


def is_readable(code: int) -> bool:
    return code in TYPES or code in THREE_BYTE_TYPES


def dtype(code: int) -> np.dtype:
    """The type of a sample in memory, before it is decoded."""
    return np.dtype((TYPES | THREE_BYTE_TYPES)[code])


def width(code: int) -> int:
    """The bytes of a sample in the file."""
    return 3 if code in THREE_BYTE_TYPES else dtype(code).itemsize


def describe(code: int) -> str:
    """A format code in words."""
    return _NAMES.get(code) or (dtype(code).name if code in TYPES else "not in the standard")


def is_integer(code: int) -> bool:
    """Whether the format holds only whole numbers."""
    return code != IBM and dtype(code).kind in "iu"


def bounds(code: int) -> tuple[float, float]:
    """The lowest value of an integer format, and the first that is too high for it."""
    span = 2.0 ** (8 * width(code))
    return (-span / 2, span / 2) if dtype(code).kind == "i" else (0.0, span)


def from_three_bytes(triples: np.ndarray, code: int, order: str) -> np.ndarray:
    """Integers from their three bytes, which lie along the last axis."""
    words = np.zeros((*triples.shape[:-1], 4), np.uint8)
    words[..., :3] = triples if order == "big" else triples[..., ::-1]
    return words.view(dtype(code).newbyteorder("big"))[..., 0] >> 8


def to_three_bytes(values: np.ndarray, order: str) -> np.ndarray:
    """The inverse of `from_three_bytes`."""
    triples = values.astype(">i4")[..., None].view(np.uint8)[..., 1:]
    return triples if order == "big" else triples[..., ::-1]


def times_power_of_two(traces: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """Each trace times 2 to its own power, which loses no digit."""
    if not powers.any():
        return traces
    with np.errstate(over="ignore", invalid="ignore"):
        return np.ldexp(traces, powers[:, None])


def decode(stored: np.ndarray, code: int) -> np.ndarray:
    """Samples as float32."""
    with np.errstate(over="ignore", invalid="ignore"):
        if code != IBM:
            return stored.astype(np.float32)
        words = stored.astype(np.uint32)
        return ((words & 0xFFFFFF) * _IBM_SCALES[words >> 24]).astype(np.float32)


def encode(values: np.ndarray, code: int) -> np.ndarray:
    """The nearest samples that the format has. Integers must be within its range."""
    if code != IBM:
        return (np.rint(values) if is_integer(code) else values).astype(dtype(code))
    # Rounding cannot carry out of the fraction: one that fills its 24 bits holds a float32 exactly.
    mantissa, power = np.frexp(np.abs(values).astype(float))
    exponent = -(-power // 4)
    fraction = np.rint(np.ldexp(mantissa, 24 + power - 4 * exponent)).astype(np.uint32)
    words = (values < 0).astype(np.uint32) << 31 | (exponent + 64).astype(np.uint32) << 24
    return np.where(values == 0, np.uint32(0), words | fraction)


def strangeness(words: np.ndarray) -> float:
    """The mean distance of IEEE floats from 1, in octaves: about 64 for bytes out of order."""
    exponents = words[words & 0x7FFFFFFF != 0] >> 23 & 0xFF
    return float(np.abs(exponents - 127.0).mean()) if exponents.size else 0.0


def likelier_format(words: np.ndarray, code: int) -> int | None:
    """The format that 4-byte samples plainly have, if it is not `code`."""
    words = np.unique(words[words & 0x7FFFFFFF != 0]).astype(np.uint32)
    if words.size < 200:
        return None
    top, digit = words >> 24, words >> 20 & 0xF
    if np.mean((top == 0) | (top == 0xFF)) > 0.95:  # as floats: denormal, or NaN
        return INT32 if code in (IBM, IEEE) else None

    # The leading digit of an IBM fraction is never zero. In IEEE floats that vary over a few
    # octaves, those bits are zero about once in 12 samples, and 8 or more half of the time.
    exponent = top & 0x7F
    varied = np.unique(exponent).size >= 3 and np.unique(digit).size >= 15
    ibm = varied and digit.all()
    if code == IBM:
        return IEEE if np.mean(digit == 0) > 0.02 and np.mean(digit >= 8) > 0.3 else None
    if code == IEEE:
        return IBM if ibm and 0.05 < np.mean(words >> 31) < 0.95 else None
    # As integers, floats would all be close to a billion, on both sides of zero.
    if np.mean((exponent > 0x30) & (exponent < 0x50)) > 0.9 and 0.05 < np.mean(words >> 31) < 0.95:
        return IBM if ibm else IEEE
    return None

"""How samples are stored: `data_format=FORM_TYPE`."""

from typing import Any, NamedTuple

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.header import Header
from rsfrank.io.text import shown

# Madagascar takes the first of these names that occurs anywhere in data_format.
TYPES = {
    "float": "f4",
    "int": "i4",
    "complex": "c8",
    "uchar": "u1",
    "byte": "u1",
    "short": "i2",
    "long": "i8",
    "double": "f8",
    "char": "i1",
}


class Format(NamedTuple):
    """The type of a sample, byte order included, and whether it is spelled out in ASCII."""

    dtype: np.dtype[Any]
    is_text: bool


def format_of(header: Header) -> Format:
    """The format that `header` declares, in today's keys or in older ones."""
    name = (header.get("data_format") or _old_format(header)).lower()
    code = next((code for word, code in TYPES.items() if word in name), None)
    if code is None:
        raise InputError(
            f"{header.name} has data_format={shown(name)}, which is unknown; "
            "the usual one is native_float"
        )
    dtype = np.dtype((">" if name.startswith("xdr") else "=") + code)
    # One-byte types are raw bytes even in the ASCII form.
    return Format(dtype, name.startswith("ascii") and dtype.itemsize > 1)


def _old_format(header: Header) -> str:
    if header.get("type", "").lower() in TYPES and header.get("form"):
        return f"{header['form']}_{header['type']}"
    if header.get("esize") == "0":
        return "ascii_float"
    raise InputError(
        f"{header.name} has no data_format=; add data_format=native_float to the header, "
        "or xdr_float for big-endian data"
    )


def native_name(dtype: np.dtype[Any]) -> str:
    """The data_format under which `dtype` is written."""
    for word, code in TYPES.items():
        if dtype == np.dtype(code):
            return f"native_{word}"
    raise InputError(f"RSF has no type for {dtype}; use float32, int32 or complex64")


def convert(values: np.ndarray, dtype: Any, name: str) -> np.ndarray:
    """`values` as `dtype`, refusing what the conversion would destroy."""
    dtype = np.dtype(dtype)
    if values.dtype == dtype:
        return values
    if values.dtype.kind not in "biufc":
        raise InputError(f"{name} holds {values.dtype} values, but numbers are needed")
    if values.dtype.kind == "c" and dtype.kind != "c":
        raise InputError(f"{name} is complex, but real data are needed; take a part with sfreal")
    try:
        with np.errstate(over="raise", invalid="ignore", under="ignore"):
            converted = values.astype(dtype)
    except FloatingPointError:
        raise InputError(f"{name} has values too large for {dtype}; scale the data") from None
    if dtype.kind in "iu" and not np.array_equal(converted, values):
        raise InputError(f"{name} has values that {dtype} cannot hold; use float32")
    return converted

"""SEG-Y files for the tests, whose samples tell which trace they belong to.

`make` writes them with segyio. `assemble` follows the standard byte by byte, for all that segyio
cannot write.
"""

import struct
import warnings
from pathlib import Path

import numpy as np
import segyio
from segyio.su import words

from rsfrank import io

NS = 40
PREFIXES = {"big": ">", "little": "<"}
SAMPLE_TYPES = {2: "i4", 3: "i2", 5: "f4"}
SHORT = {"trid": "h", "scalco": "h", "scalel": "h", "delrt": "h", "trwf": "h", "ns": "H", "dt": "H"}


def samples(count, seed=0):
    """Whole numbers, which every format holds exactly."""
    return np.random.default_rng(seed).integers(1, 128, (count, NS)).astype(np.float32)


def waves(count, seed=0):
    return np.random.default_rng(seed).standard_normal((count, NS)).astype(np.float32) * 1000


def make(path, data=None, *, format=5, endian="big", interval=4000, texts=0, **fields):
    """`fields` are lists by Seismic Unix name. Returns the samples."""
    count = len(data) if data is not None else max(len(np.atleast_1d(v)) for v in fields.values())
    data = samples(count) if data is None else data
    fields = {"ns": data.shape[1], "dt": interval} | fields
    fields = {getattr(words, name): np.broadcast_to(v, count) for name, v in fields.items()}
    spec = segyio.spec()
    spec.format, spec.endian, spec.ext_headers = format, endian, texts
    spec.samples, spec.tracecount = np.arange(data.shape[1]), count
    with segyio.create(path, spec) as file:
        file.bin[segyio.BinField.Interval] = interval
        for k in range(count):
            file.header[k] = {byte: int(values[k]) for byte, values in fields.items()}
            file.trace[k] = data[k].astype(file.dtype)
    return data


def cube(ilines=(10, 11, 12), xlines=(20, 21, 22, 23)):
    """The fields of an inline-sorted cube."""
    iline, xline = np.meshgrid(ilines, xlines, indexing="ij")
    return {"iline": iline.ravel(), "xline": xline.ravel()}


def patch(path, byte, data):
    """Overwrites bytes from a position that is counted from 1."""
    with path.open("r+b") as file:
        file.seek(byte - 1)
        file.write(data)


def load(path, endian="big"):
    """The samples and the trace headers, as segyio reads them."""
    with segyio.open(path, ignore_geometry=True, endian=endian) as file:
        return file.trace.raw[:], [dict(header) for header in file.header]


def packed(size, endian, entries, first=1):
    """`size` bytes, holding `entries` of {byte: (code for struct, value)}."""
    block = bytearray(size)
    for byte, (code, value) in entries.items():
        struct.pack_into(PREFIXES[endian] + code, block, byte - first, value)
    return bytes(block)


def trace_bytes(rows, endian, format=5, extensions=None, **fields):
    """Traces as in a file. `extensions` has the bytes that follow each standard header."""
    count = len(rows)
    fields = {"tracl": range(1, count + 1), "ns": list(map(len, rows)), "dt": 4000} | fields
    fields = {name: np.broadcast_to(values, count) for name, values in fields.items()}
    parts = []
    for k, row in enumerate(rows):
        entries = {getattr(words, n): (SHORT.get(n, "i"), int(v[k])) for n, v in fields.items()}
        parts += [packed(240, endian, entries), extensions[k] if extensions else b""]
        if format == 7:
            parts += [int(value).to_bytes(3, endian, signed=True) for value in row]
        else:
            parts.append(np.asarray(row, PREFIXES[endian] + SAMPLE_TYPES[format]).tobytes())
    return b"".join(parts)


def assemble(
    path, rows, endian, *, revision=(2, 1), binary=None, label=b"", texts=b"", trailer=b"", **traces
):
    """`binary` adds entries to the binary header, and the other keywords go to `trace_bytes`."""
    entries = {3217: ("H", 4000), 3221: ("H", len(rows[0])), 3225: ("H", traces.get("format", 5))}
    entries |= {3501: ("B", revision[0]), 3502: ("B", revision[1])}
    entries |= {3297: ("I", 0x01020304)} if revision[0] == 2 else {}
    start = "C 1 A TEST".ljust(3200).encode("cp037")
    start += packed(400, endian, entries | (binary or {}), first=3201)
    path.write_bytes(label + start + texts + trace_bytes(rows, endian, **traces) + trailer)


def extension(endian, entries=None, name=b"SEG00001"):
    return packed(232, endian, entries or {}) + name


def aloud(function, *arguments, **keywords):
    """What the function returns, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        result = function(*arguments, **keywords)
    return result, "\n".join(str(each.message) for each in caught)


def read(path, **settings):
    """The file and the warnings. Writing it back must always give the same bytes."""
    found, said = aloud(io.read_segy, path, **settings)
    assert rewritten(found, found.data).read_bytes() == path.read_bytes()
    return found, said


def rewritten(found, data, name="out", **settings):
    """The path of a file like `found`, with other samples."""
    original = Path(found.path)
    path = original.with_name(name if "." in name else name + original.suffix)
    aloud(io.write_segy, path, data, like=found, **settings)
    return path

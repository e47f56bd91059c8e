"""SEG-Y files for the tests, written by segyio, whose samples tell which trace they belong to."""

import numpy as np
import segyio
from segyio.su import words

NS = 40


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

"""A SEG-Y file seen as a regular array, in the order of an RSF file."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from segyio.su import words

from rsfrank.errors import InputError
from rsfrank.io.segy import formats
from rsfrank.io.segy.geometry import CONSULTED, choose_keys
from rsfrank.io.segy.grid import LINES, TRACE, make_grid
from rsfrank.io.segy.tape import TIME_FIELDS, Tape

LAST_FIELD = 237
STANDARD_LINE_BYTES = {"iline": words.iline, "xline": words.xline}


class Survey:
    """The traces of a tape on a grid. `keys` name the header fields of axes 2, 3, ...

    Without `keys` the geometry is recognised, and `warn` is told of anything assumed.
    """

    def __init__(
        self,
        tape: Tape,
        warn: Callable[[str], None],
        *,
        iline: int = words.iline,
        xline: int = words.xline,
        keys: Sequence[str] | None = None,
        duplicates: str | None = None,
        dt: float | None = None,
    ) -> None:
        self.tape = tape
        line_bytes = {"iline": iline, "xline": xline}
        if keys and len(set(keys)) < len(keys):
            raise InputError(f"keys={','.join(keys)} names a field twice; give one for each axis")
        where = {key: _byte_of(key, line_bytes) for key in keys or CONSULTED if key != TRACE}
        fields = tape.fields({*where.values(), *TIME_FIELDS})
        headers = {key: fields[byte] for key, byte in where.items()}
        time = tape.time_axis(fields, dt, warn)

        assumed = ""
        try:
            if not keys:
                moved = line_bytes != STANDARD_LINE_BYTES
                if moved and all(headers[key].min() == headers[key].max() for key in LINES):
                    raise InputError(
                        f"bytes {iline} and {xline} are the same in every trace, so they hold no "
                        "line numbers; correct iline= and xline=, or leave them out"
                    )
                keys, assumed = choose_keys(headers)
            self.grid = make_grid(headers, tape.structure.count, keys, duplicates)
        except InputError as error:
            raise InputError(f"{tape.name}: {error}") from None
        self.axes = (time, *self.grid.axes)
        self.name = tape.name
        if assumed:
            shape = " x ".join(f"{axis.n} ({axis.label})" for axis in self.grid.axes)
            warn(f"{tape.name}: {assumed}; read as {shape} with keys={','.join(keys)}")

    def stretches(self) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """The grid in pieces: the number of cells, which of them are occupied, and by what."""
        for start in range(0, self.grid.size, self.tape.block_traces):
            stop = min(start + self.tape.block_traces, self.grid.size)
            yield stop - start, *self.grid.between(start, stop)

    def read_cells(self, start: int, count: int) -> np.ndarray:
        """The traces of `count` cells, as float32 of shape (count, n1). Holes are zero."""
        structure = self.tape.structure
        occupied, traces = self.grid.between(start, start + count)
        data = np.zeros((count, structure.ns), np.float32)
        data[occupied] = formats.decode(self.tape.read(traces)["samples"], structure.format)
        return data

    def blocks(self) -> Iterator[np.ndarray]:
        """All the traces, holes included, a few megabytes at a time."""
        for start in range(0, self.grid.size, self.tape.block_traces):
            yield self.read_cells(start, min(self.tape.block_traces, self.grid.size - start))

    def mask(self) -> Iterator[np.ndarray]:
        """For each cell, 1 if it holds a live trace and 0 if not, in pieces."""
        live = self.tape.live()
        for count, occupied, traces in self.stretches():
            piece = np.zeros(count, np.float32)
            piece[occupied] = live[traces]
            yield piece


def _byte_of(key: str, line_bytes: dict[str, int]) -> int:
    byte = line_bytes.get(key) or (int(key) if key.isdecimal() else getattr(words, key, None))
    if not isinstance(byte, int) or not 1 <= byte <= LAST_FIELD:
        raise InputError(
            f"'{key}' in keys= is no trace header field; give its first byte, 1 to {LAST_FIELD}, "
            f"or a name: {', '.join([TRACE, *CONSULTED])}, or another from Seismic Unix"
        )
    return byte

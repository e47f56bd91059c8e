"""A SEG-Y or Seismic Unix file seen as a regular array, in the order of an RSF file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.header import Axis
from rsfrank.io.segy import fields, formats, geometry
from rsfrank.io.segy.file_header import LENGTH_UNITS
from rsfrank.io.segy.flags import FLAG_FIELDS, TraceFlags, read_flags
from rsfrank.io.segy.grid import Grid, make_grid
from rsfrank.io.segy.keys import LABELS, LINES, TRACE, bytes_needed, key_values, standard_name
from rsfrank.io.segy.tape import Tape
from rsfrank.io.segy.vertical import VERTICAL_FIELDS, read_axis

STANDARD_LINE_BYTES = {name: fields.BYTES[name] for name in LINES}
ALMOST_EMPTY = 0.15  # Swaths and ragged outlines fill more of their grid than this.


class Survey:
    """The traces of a tape on a grid. `keys` name the header fields of axes 2, 3, ...

    Without `keys` the geometry is recognised, and `warn` is told of anything assumed. If
    `ungridded`, axis 2 lists the live traces, and `coordinates` has a row of keys for each.
    """

    def __init__(
        self,
        tape: Tape,
        warn: Callable[[str], None],
        *,
        iline: int = STANDARD_LINE_BYTES["iline"],
        xline: int = STANDARD_LINE_BYTES["xline"],
        keys: Sequence[str] | None = None,
        duplicates: str | None = None,
        dt: float | None = None,
        unit1: str | None = None,
        flags: bool = True,
        ungridded: bool = False,
    ) -> None:
        self.tape, self.name = tape, tape.name
        self._line_bytes = {"iline": iline, "xline": xline}
        if keys and len(set(keys)) < len(keys):
            raise InputError(f"keys={','.join(keys)} names a field twice; give one for each axis")
        if ungridded and not keys:
            raise InputError("coord= needs keys=, such as keys=offset or keys=mx,my,hx,hy")
        consulted = [key for key in keys or geometry.CONSULTED if key != TRACE]
        needed = bytes_needed(consulted, self._line_bytes)
        found = tape.fields({*needed, *VERTICAL_FIELDS, *FLAG_FIELDS})

        count = tape.structure.count
        _check_count(tape, warn)
        self.flags = read_flags(tape, found, warn) if flags else TraceFlags.ignored(count)
        seismic = np.flatnonzero(~self.flags.auxiliary)
        recorded = np.flatnonzero(~self.flags.auxiliary & ~self.flags.dead)
        lengths = tape.structure.lengths(recorded)
        self.ns = max(int(lengths.max()), 1)
        if lengths.min() < self.ns:
            warn(
                f"{tape.name}: traces of {lengths.min()} to {self.ns} samples are padded with zeros"
            )
        vertical = read_axis(tape, _Rows(found, recorded), self.ns, dt, unit1, warn)

        self.coordinates: np.ndarray | None = None
        try:
            if keys and ungridded:
                self._list_traces(found, keys, recorded, warn)
            else:
                self._place_traces(found, keys, duplicates, seismic, recorded, warn)
        except InputError as error:
            raise InputError(f"{tape.name}: {error}") from None
        self.axes = (vertical, *self.grid.axes)

    def stretches(self) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """The grid in pieces: the number of cells, which of them are occupied, and by what."""
        for start in range(0, self.grid.size, self.tape.block_traces):
            stop = min(start + self.tape.block_traces, self.grid.size)
            yield stop - start, *self.grid.between(start, stop)

    def read_traces(self, traces: np.ndarray) -> np.ndarray:
        """Traces by their position in the file, as float32: weighted, and zero if they are dead."""
        stored = self.tape.read(traces)["samples"][:, : self.ns]
        values = formats.decode(stored, self.tape.structure.format)
        values = formats.times_power_of_two(values, -self.flags.weights[traces])
        values[self.flags.dead[traces]] = 0
        return values

    def read_cells(self, start: int, count: int) -> np.ndarray:
        """The traces of `count` cells, as float32 of shape (count, n1). Holes are zero."""
        occupied, traces = self.grid.between(start, start + count)
        data = np.zeros((count, self.ns), np.float32)
        data[occupied] = self.read_traces(traces)
        return data

    def blocks(self) -> Iterator[np.ndarray]:
        """All the traces, holes included, a few megabytes at a time."""
        for start in range(0, self.grid.size, self.tape.block_traces):
            yield self.read_cells(start, min(self.tape.block_traces, self.grid.size - start))

    def mask(self) -> Iterator[np.ndarray]:
        """For each cell, 1 if it holds a live trace and 0 if not, in pieces."""
        live = self._live()
        for count, occupied, traces in self.stretches():
            piece = np.zeros(count, np.float32)
            piece[occupied] = live[traces]
            yield piece

    def _live(self) -> np.ndarray:
        """For each trace of the file, whether it is read as anything but zeros."""
        return np.concatenate([self.read_traces(each).any(axis=1) for each in self.tape.blocks()])

    def _list_traces(
        self,
        found: Mapping[int, np.ndarray],
        keys: Sequence[str],
        recorded: np.ndarray,
        warn: Callable[[str], None],
    ) -> None:
        live = recorded[self._live()[recorded]]
        if not live.size:
            raise InputError("every trace is zero, so coord= has no position to list")
        rows = _Rows(found, live)
        names = [key if standard_name(key) in LINES else standard_name(key) for key in keys]
        columns = [
            live + 1 if name == TRACE else key_values(name, rows, self._line_bytes)
            for name in names
        ]
        for key, values in zip(keys, columns, strict=True):
            if not values.any():
                warn(f"{self.name}: {key} is 0 for every trace; sfrrsegyinfo lists what varies")
        self.coordinates = np.stack(columns, axis=1).astype(float)
        axis = Axis(len(live), 1.0, 1.0, LABELS[TRACE])
        self.grid = Grid(tuple(keys), (axis,), np.arange(len(live)), live)

    def _place_traces(
        self,
        found: Mapping[int, np.ndarray],
        keys: Sequence[str] | None,
        duplicates: str | None,
        seismic: np.ndarray,
        recorded: np.ndarray,
        warn: Callable[[str], None],
    ) -> None:
        try:
            self.grid, remarks = self._grid_of(_Rows(found, seismic), seismic, keys, duplicates)
        except InputError:
            if len(recorded) == len(seismic):
                raise
            # Dead traces often have blank headers, or share a bin with those that replace them.
            self.grid, remarks = self._grid_of(_Rows(found, recorded), recorded, keys, duplicates)
        shape = " x ".join(f"{axis.n} ({axis.label})" for axis in self.grid.axes)
        reading = f"read as {shape} with keys={','.join(self.grid.keys)}"
        if remarks:
            warn(f"{self.name}: {'; '.join(remarks)}; {reading}")
        if (fill := len(self.grid.cells) / self.grid.size) < ALMOST_EMPTY:
            warn(
                f"{self.name}: the grid is almost empty: traces fill {fill:.1%} of {shape}; "
                "sfrrsegyinfo lists the header fields that could be its keys"
            )

    def _grid_of(
        self,
        found: Mapping[int, np.ndarray],
        traces: np.ndarray,
        keys: Sequence[str] | None,
        duplicates: str | None,
    ) -> tuple[Grid, list[str]]:
        """The grid of these traces, and what had to be assumed."""
        consulted = [key for key in keys or geometry.CONSULTED if key != TRACE]
        headers = {key: key_values(key, found, self._line_bytes) for key in consulted}
        remarks = []
        if self._line_bytes != STANDARD_LINE_BYTES and set(LINES) <= set(headers):
            if not keys and not any(geometry.varies(headers[key]) for key in LINES):
                raise InputError(
                    f"bytes {self._line_bytes['iline']} and {self._line_bytes['xline']} are the "
                    "same in every trace, so they hold no line numbers; correct iline= and xline=, "
                    "or leave them out"
                )
            if numbers := geometry.numbers_from_positions(headers):
                headers |= numbers
                remarks.append("iline= and xline= hold positions, whose bins are numbered from 1")
        elif self.tape.structure.is_su and not keys:
            for key in (*LINES, "cdpx", "cdpy"):
                if fields.look_like_floats(found[fields.BYTES[key]]):
                    headers[key] = np.zeros(len(traces), np.int8)
        if not keys:
            keys, assumed = geometry.choose_keys(headers)
            remarks += [assumed] if assumed else []
        grid = make_grid(headers, traces, keys, duplicates)
        return replace(grid, axes=tuple(map(self._with_unit, keys, grid.axes))), remarks

    def _with_unit(self, key: str, axis: Axis) -> Axis:
        is_length = LABELS.get(key, "")[-2:] in (" X", " Y") and not axis.label.endswith("index")
        system = self.tape.header["measurement_system"] if self.tape.header else 0
        return replace(axis, unit=LENGTH_UNITS.get(system, "")) if is_length else axis


class _Rows(Mapping[int, np.ndarray]):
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


def _check_count(tape: Tape, warn: Callable[[str], None]) -> None:
    stated = tape.header.since_revision_2("trace_count") if tape.header else 0
    if stated and tape.is_whole and stated != tape.structure.count:
        warn(
            f"{tape.name} has {tape.structure.count} traces, but its binary header says {stated}; "
            "check that it is complete"
        )

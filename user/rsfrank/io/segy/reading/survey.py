"""A SEG-Y or Seismic Unix file seen as a regular array, in the order of an RSF file."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.grid import geometry
from rsfrank.io.segy.grid.bin_grid import BinGrid, fit_bin_grid
from rsfrank.io.segy.grid.keys import (
    LINES,
    POSITIONS,
    bytes_needed,
    key_values,
    midpoints,
    standard_name,
)
from rsfrank.io.segy.grid.placement import STANDARD_LINE_BYTES, Placement
from rsfrank.io.segy.reading import caveats
from rsfrank.io.segy.reading.alignment import alignment_of
from rsfrank.io.segy.reading.flags import FLAG_FIELDS, TraceFlags, read_flags
from rsfrank.io.segy.reading.vertical import VERTICAL_FIELDS, read_sampling
from rsfrank.io.segy.storage import formats, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, INTERPOLATED
from rsfrank.io.segy.storage.tape import Tape

_GRID_PROBES = 4000


class Survey:
    """The traces of a tape on a grid. `keys` name the header fields of axes 2, 3, ...

    Without `keys` the geometry is recognised, and `warn` is told of anything assumed. If
    `ungridded`, axis 2 lists the live traces, and `coordinates` has a row of keys for each.
    Unless a `bin_grid` is given, one is fitted to the headers.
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
        align: bool = True,
        bin_grid: BinGrid | None = None,
    ) -> None:
        self.tape, self.name = tape, tape.name
        self.line_bytes = line_bytes = {"iline": iline, "xline": xline}
        if keys and len(set(keys)) < len(keys):
            raise InputError(f"keys={','.join(keys)} names a field twice; give one for each axis")
        if ungridded and not keys:
            raise InputError("coord= needs keys=, such as keys=offset or keys=mx,my,hx,hy")
        needed = bytes_needed(keys or (*geometry.NUMBERS, *geometry.POSITION), line_bytes, bin_grid)
        needed |= set(seismic_unix.FLOATS if tape.structure.is_su else ())
        found = tape.fields({*needed, *VERTICAL_FIELDS, *FLAG_FIELDS})
        _check_count(tape, warn)

        def remark(message: str) -> None:
            warn(f"{tape.name}: {message}")

        count = tape.structure.count
        self.flags = read_flags(tape, found, warn) if flags else TraceFlags.ignored(count)
        seismic = np.flatnonzero(~self.flags.auxiliary)
        not_dead = seismic[~self.flags.dead[seismic]] if self.flags.dead.any() else seismic
        self.stored_ns = _longest(tape, not_dead, warn)
        self.sampling = read_sampling(tape, found, not_dead, dt, unit1, warn)
        timed = self._timed(not_dead)
        self.alignment = alignment_of(self.sampling.starts(), timed, self.stored_ns, align, remark)
        self.ns = self.alignment.ns

        meant, codes = caveats.as_meant(tape, found), found[BYTES["trid"]][not_dead]
        self.bin_grid = bin_grid or fitted_grid(tape, line_bytes, not_dead)
        placement = Placement(tape, meant, line_bytes, warn, self.bin_grid)
        self.coordinates: np.ndarray | None = None
        if "trid" in map(standard_name, keys or ()):  # The code of a dead trace names no component.
            seismic = not_dead
        try:
            if keys and ungridded:
                live = not_dead[self._live()[not_dead]]
                self.grid, self.coordinates = placement.in_a_list(keys, live)
            else:
                self.grid = placement.on_a_grid(keys, duplicates, seismic, not_dead)
        except InputError as error:
            causes = [
                *caveats.of_components(codes, keys, is_placed=False),
                *caveats.of_layout(tape),
            ]
            raise InputError(f"{tape.name}: {'; also, '.join([str(error), *causes])}") from None
        self.axes = (self.sampling.axis(self.ns, self.alignment.earliest), *self.grid.axes)
        for message in (
            *caveats.of_layout(tape),
            *caveats.of_time_scalar(tape, found),
            *caveats.of_positions(found, meant, self.grid.keys),
            *caveats.of_components(codes, self.grid.keys, is_placed=True),
        ):
            remark(message)

    @property
    def block_traces(self) -> int:
        """How many traces are handled at a time. Aligning them makes them longer."""
        return max(1, self.tape.block_traces * self.stored_ns // self.ns)

    def key_values(self, keys: Sequence[str], traces: np.ndarray) -> dict[str, np.ndarray]:
        """The value of each key for these traces."""
        if not keys:
            return {}
        found = _meant(self.tape, bytes_needed(keys, self.line_bytes, self.bin_grid), traces)
        return {key: key_values(key, found, self.line_bytes, self.bin_grid) for key in keys}

    def stretches(self) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """The grid in pieces: the number of cells, which of them are occupied, and by what."""
        for start in range(0, self.grid.size, self.block_traces):
            stop = min(start + self.block_traces, self.grid.size)
            yield stop - start, *self.grid.between(start, stop)

    def read_traces(self, traces: np.ndarray) -> np.ndarray:
        """Traces by their position in the file, as float32: weighted, aligned, and zero if dead."""
        return self.alignment.applied(self._unaligned(traces), traces)

    def read_cells(self, start: int, count: int) -> np.ndarray:
        """The traces of `count` cells, as float32 of shape (count, n1). Holes are zero."""
        occupied, traces = self.grid.between(start, start + count)
        data = np.zeros((count, self.ns), np.float32)
        data[occupied] = self.read_traces(traces)
        return data

    def blocks(self) -> Iterator[np.ndarray]:
        """All the traces, holes included, a few megabytes at a time."""
        for start in range(0, self.grid.size, self.block_traces):
            yield self.read_cells(start, min(self.block_traces, self.grid.size - start))

    def mask(self) -> Iterator[np.ndarray]:
        """For each cell, 1 if it holds a live trace and 0 if not, in pieces."""
        live = self._live()
        for count, occupied, traces in self.stretches():
            piece = np.zeros(count, np.float32)
            piece[occupied] = live[traces]
            yield piece

    def _unaligned(self, traces: np.ndarray) -> np.ndarray:
        stored = self.tape.read(traces)["samples"][:, : self.stored_ns]
        values = formats.decode(stored, self.tape.structure.format)
        values = formats.times_power_of_two(values, -self.flags.weights[traces])
        values[self.flags.dead[traces]] = 0
        return values

    def _timed(self, traces: np.ndarray) -> np.ndarray:
        """Those of the traces whose delays count. One of zeros often has a blank header."""
        delays = self.sampling.delays[traces]
        if delays.min() == delays.max():
            return traces
        live = traces[self._live()[traces]]
        return live if live.size else traces

    def _live(self) -> np.ndarray:
        """For each trace of the file, whether it is read as anything but zeros."""
        blocks = map(self._unaligned, self.tape.blocks())
        return np.concatenate([(block != 0).any(axis=1) for block in blocks])


def fitted_grid(tape: Tape, line_bytes: Mapping[str, int], traces: np.ndarray) -> BinGrid | None:
    """The bin grid of some of these traces, from their line numbers and their CDPs or midpoints."""
    some = np.random.default_rng(0).choice(traces, min(len(traces), _GRID_PROBES), replace=False)
    found = _meant(tape, bytes_needed((*LINES, *POSITIONS, "trid"), line_bytes), np.sort(some))
    if found[BYTES["counit"]].any():  # Angles make no grid.
        return None
    xline, iline = (key_values(key, found, line_bytes) for key in LINES)
    if {BYTES["cdpx"], BYTES["cdpy"]} & set(line_bytes.values()):  # Then those are no positions.
        found |= {BYTES[key]: 0 * found[BYTES[key]] for key in ("cdpx", "cdpy")}
    # New traces of a finer grid may share the numbers of recorded ones.
    is_new, places = found[BYTES["trid"]] >= INTERPOLATED, midpoints(found, prefer_cdps=True)
    fits = (fit_bin_grid(xline[used], iline[used], places[used]) for used in (~is_new, slice(None)))
    return next(filter(None, fits), None)


def _meant(tape: Tape, needed: set[int], traces: np.ndarray) -> dict[int, np.ndarray]:
    floats = seismic_unix.FLOATS if tape.structure.is_su else ()
    return caveats.as_meant(tape, tape.fields({*needed, BYTES["sctrh"], *floats}, traces))


def _check_count(tape: Tape, warn: Callable[[str], None]) -> None:
    stated = tape.header.since_revision_2("trace_count") if tape.header else 0
    if stated and tape.is_whole and stated != tape.structure.count:
        warn(
            f"{tape.name} has {tape.structure.count} traces, but its binary header says {stated}; "
            "check that it is complete"
        )


def _longest(tape: Tape, traces: np.ndarray, warn: Callable[[str], None]) -> int:
    lengths = tape.structure.lengths(traces)
    if lengths.min() < lengths.max():
        span = f"{lengths.min()} to {lengths.max()}"
        warn(f"{tape.name}: traces of {span} samples are padded with zeros")
    return max(int(lengths.max()), 1)

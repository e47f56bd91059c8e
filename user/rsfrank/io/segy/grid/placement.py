"""From the header fields of a file to the place of each trace: on a grid, or in a list."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.header import Axis
from rsfrank.io.segy.grid import angles, geometry
from rsfrank.io.segy.grid.bin_grid import BinGrid
from rsfrank.io.segy.grid.binning import Binning, bin_traces
from rsfrank.io.segy.grid.keys import (
    ALONG_LINES,
    LABELS,
    LINES,
    MAP_PAIRS,
    OFFSETS,
    TRACE,
    key_values,
    standard_name,
)
from rsfrank.io.segy.storage.fields import BYTES, INTERPOLATED, Rows
from rsfrank.io.segy.storage.file_header import LENGTH_UNITS
from rsfrank.io.segy.storage.tape import Tape

STANDARD_LINE_BYTES = {name: BYTES[name] for name in LINES}
ALMOST_EMPTY = 0.15  # Swaths and ragged outlines fill more of their grid than this.


@dataclass(frozen=True)
class Placement:
    """`found` has the header fields of all the tape's traces, by their first byte."""

    tape: Tape
    found: Mapping[int, np.ndarray]
    line_bytes: Mapping[str, int]
    warn: Callable[[str], None]
    grid: BinGrid | None = None

    def in_a_list(self, keys: Sequence[str], traces: np.ndarray) -> tuple[Binning, np.ndarray]:
        """The traces in the order of the file, and a row of keys for each."""
        if not traces.size:
            raise InputError("every trace is zero, so coord= has no position to list")
        rows, columns = Rows(self.found, traces), []
        for key in keys:
            name = key if standard_name(key) in LINES else standard_name(key)
            columns.append(traces + 1 if key == TRACE else self._values(name, rows))
            if not columns[-1].any():
                self._remark(f"{key} is 0 for every trace; sfrrsegyinfo lists what varies")
        axis = Axis(len(traces), 1.0, 1.0, LABELS[TRACE])
        grid = Binning(tuple(keys), (axis,), np.arange(len(traces)), traces)
        return grid, np.stack(columns, axis=1).astype(float)

    def on_a_grid(
        self,
        keys: Sequence[str] | None,
        duplicates: str | None,
        seismic: np.ndarray,
        not_dead: np.ndarray,
    ) -> Binning:
        """The grid of the `seismic` traces. Without `keys`, the geometry is recognised."""
        try:
            grid, assumed = self._grid_of(seismic, keys, duplicates)
        except InputError:
            if len(not_dead) == len(seismic):
                raise
            # Dead traces often have blank headers, or share a bin with those that replace them.
            grid, assumed = self._grid_of(not_dead, keys, duplicates)
        shape = " x ".join(f"{axis.n} ({axis.label})" for axis in grid.axes)
        if assumed:
            self._remark(f"{'; '.join(assumed)}; read as {shape} with keys={','.join(grid.keys)}")
        if (fill := len(grid.cells) / grid.size) < ALMOST_EMPTY:
            self._remark(
                f"the grid is almost empty: traces fill {fill:.1%} of {shape}; sfrrsegyinfo lists "
                "the header fields that could be its keys"
            )
        return replace(grid, axes=tuple(map(self._with_unit, grid.keys, grid.axes)))

    def _grid_of(
        self, traces: np.ndarray, keys: Sequence[str] | None, duplicates: str | None
    ) -> tuple[Binning, list[str]]:
        """The grid of these traces, and what had to be assumed."""
        rows, assumed = Rows(self.found, traces), []
        is_moved = self.line_bytes != STANDARD_LINE_BYTES
        if keys:
            headers = {key: self._values(key, rows) for key in keys if key != TRACE}
        else:
            headers = self._clues(rows, is_moved)
        has_moved_lines = is_moved and set(LINES) <= set(headers)
        if has_moved_lines and (numbers := geometry.numbers_from_positions(headers)):
            headers |= numbers
            assumed.append("iline= and xline= hold positions, whose bins are numbered from 1")
        if not keys:
            keys, reason = geometry.choose_keys(headers)
            assumed += [reason] if reason else []
        return bin_traces(headers, traces, keys, duplicates), assumed

    def _clues(self, rows: Rows, is_moved: bool) -> dict[str, np.ndarray]:
        """The keys from which a geometry is recognised. Positions serve only if lines do not."""
        headers = {key: self._values(key, rows) for key in geometry.NUMBERS}
        if geometry.share_bins(headers, rows[BYTES["trid"]] >= INTERPOLATED):
            headers |= {key: 0 * headers[key] for key in (*LINES, "cdp")}
            is_moved = False
        if any(geometry.varies(headers[key]) for key in LINES):
            return headers
        if is_moved:
            raise InputError(
                f"bytes {self.line_bytes['iline']} and {self.line_bytes['xline']} are the same in "
                "every trace, so they hold no line numbers; correct iline= and xline=, or leave "
                "them out"
            )
        return headers | {key: self._values(key, rows) for key in geometry.POSITION}

    def _with_unit(self, key: str, axis: Axis) -> Axis:
        is_length = any(key in pair for pair in (*MAP_PAIRS, ALONG_LINES))
        is_length = is_length and not axis.label.endswith("index")
        if not is_length:
            return axis
        code = int(self.found[BYTES["counit"]].max())
        if code in angles.AXIS_UNITS:
            return replace(axis, unit="m" if key in OFFSETS else angles.AXIS_UNITS[code])
        system = self.tape.header["measurement_system"] if self.tape.header else 0
        return replace(axis, unit=LENGTH_UNITS.get(system, ""))

    def _values(self, key: str, rows: Rows) -> np.ndarray:
        return key_values(key, rows, self.line_bytes, self.grid)

    def _remark(self, message: str) -> None:
        self.warn(f"{self.tape.name}: {message}")

"""SEG-Y or Seismic Unix from any regular array, with headers that are made from its axes."""

import math
import sys
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from rsfrank.io.header import Axis
from rsfrank.io.segy.grid.bin_grid import BinGrid
from rsfrank.io.segy.grid.keys import POSITIONS, bytes_needed
from rsfrank.io.segy.reading.flags import SEISMIC
from rsfrank.io.segy.reading.vertical import StoredAxis, time_scalars
from rsfrank.io.segy.storage import fields, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, put
from rsfrank.io.segy.storage.records import write_at
from rsfrank.io.segy.storage.tape import BLOCK_BYTES, Tape
from rsfrank.io.segy.writing import blank
from rsfrank.io.segy.writing.axis_headers import AxisHeaders, keys_for
from rsfrank.io.segy.writing.output import TraceOutput, Wishes

_NEVER_INHERITED = (*POSITIONS, "scalco", "counit", "trid", "trwf", "ns", "dt", "delrt", "offset")


def write_new(
    axes: Sequence[Axis],
    read_samples: Callable[[int], np.ndarray],
    descriptor: int,
    wishes: Wishes,
    warn: Callable[[str], None],
    keys: Sequence[str] | None = None,
    template: Tape | None = None,
    listed: Mapping[str, np.ndarray] | None = None,
    grid: BinGrid | None = None,
) -> None:
    """Writes a trace for every cell of `axes`, which start with axis 1, into an empty file.

    `keys` name the fields of axes 2, 3, ... A `template` lends its text header, and the fields
    that are the same in all of its traces. `listed` has fields with a value for each cell, by key.
    A `grid` puts line numbers on the map.
    """
    first, spatial = axes[0], list(axes[1:]) or [Axis(1, 1.0, 1.0)]
    vertical, count = StoredAxis.of(first), math.prod(axis.n for axis in spatial)
    su_order = template.structure.order if template else sys.byteorder
    structure = blank.new_structure(first.n, count, wishes, su_order)
    keys = keys_for(spatial, keys)
    from_axes = AxisHeaders(spatial, keys, structure.is_su, listed, grid)
    if from_axes.has_fractional_offsets:
        warn(
            "the offset field holds whole numbers, so offsets less than 1 apart are counted from 1 "
            "there; if they are kilometres, give their axis the unit km"
        )
    constants = {BYTES["trid"]: SEISMIC, BYTES["counit"]: from_axes.unit_code}
    constants |= {} if structure.is_su else {BYTES["sctrh"]: 1}
    inherited = _constant_fields(template) if template else {}
    times = {byte: inherited.pop(byte) for byte in fields.TIMES if byte in inherited}
    times[BYTES["delrt"]] = vertical.delay
    losses = {
        f"Seismic Unix has no field {key}, so that axis is in no header; name another in keys="
        for key in keys
        if structure.is_su and min(bytes_needed([key], {})) >= BYTES["sp"]
    }

    # Axes that cannot be placed on the template's map would make up positions on it.
    ranges = template.field_ranges([BYTES[key] for key in POSITIONS]) if template else {}
    blanked = {
        byte: 0 for byte, span in ranges.items() if byte < seismic_unix.D1 or not structure.is_su
    }
    blanked = blanked if any(any(ranges[byte][:2]) for byte in blanked) else {}
    if blanked:
        warn("the positions of the new traces are unknown, and are left at 0")

    output = TraceOutput(structure, descriptor, True, warn)
    step = max(1, BLOCK_BYTES // (HEADER_BYTES + 4 * first.n))
    for start in range(0, count, step):
        cells = np.arange(start, min(start + step, count))
        given, defaults = from_axes.values(cells)
        serials = {BYTES["tracl"]: cells + 1, BYTES["tracr"]: cells + 1}
        headers = np.zeros((len(cells), HEADER_BYTES), np.uint8)
        for layer in (defaults, inherited, constants, serials, given, blanked):
            for byte, values in layer.items():
                put(headers, byte, structure.order, values)
        timed = times | {byte: given[byte] for byte in fields.TIMES if byte in given}
        columns = {byte: np.broadcast_to(values, len(cells)) for byte, values in timed.items()}
        losses |= blank.set_sampling(headers, structure, vertical, columns)
        output.write(cells, headers, read_samples(len(cells) * first.n).reshape(len(cells), -1))
    output.report()
    for message in (*sorted(losses), *blank.caveats(structure, vertical, wishes)):
        warn(message)
    if structure.is_su:
        return
    lines = from_axes.describe()
    if template and template.header:
        lines += [card[4:] for card in template.header.cards[:-2] if card[4:]]
    fold = spatial[0].n if len(spatial) > 1 and spatial[0].n < 0x8000 else 1
    others = {"measurement_system": from_axes.measurement_system, "ensemble_traces": fold}
    write_at(descriptor, blank.file_header(structure, vertical, lines, **others), 0)


def _constant_fields(tape: Tape) -> dict[int, float]:
    """The fields that all traces share, with times in milliseconds."""
    wanted = {byte for byte in BYTES.values() if byte < seismic_unix.D1}
    wanted |= set() if tape.structure.is_su else {BYTES["iline"], BYTES["xline"]}
    wanted -= {BYTES[name] for name in _NEVER_INHERITED}
    ranges = tape.field_ranges({*wanted, BYTES["sctrh"]})
    scalars = time_scalars(tape, np.array(ranges.pop(BYTES["sctrh"])[:2]))
    for byte in set(fields.TIMES) & set(ranges):
        least, most = fields.scaled(np.array(ranges[byte][:2]), scalars)
        ranges[byte] = ranges[byte]._replace(least=least, most=most)
    return {byte: span.least for byte, span in ranges.items() if span.least == span.most != 0}

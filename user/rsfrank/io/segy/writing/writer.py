"""New samples under the headers of an existing file, in its trace order."""

import os
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.storage import formats, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, INTERPOLATED, column, put
from rsfrank.io.segy.storage.file_header import set_field
from rsfrank.io.segy.storage.records import write_at
from rsfrank.io.segy.writing.conversion import Conversion, Translation
from rsfrank.io.segy.writing.holes import FilledHoles
from rsfrank.io.segy.writing.likeness import Likeness
from rsfrank.io.segy.writing.output import TraceOutput, Wishes

_COPIED_AT_ONCE = 1 << 21


def write_like(
    survey: Survey,
    read_samples: Callable[[int], np.ndarray],
    descriptor: int,
    wishes: Wishes | int | None,
    warn: Callable[[str], None],
    has_keys: bool = False,
) -> None:
    """Writes the survey's file again, into an empty one, with samples that come in RSF order.

    `wishes` may be just a format code. Without one, samples that the survey's integer format
    cannot hold exactly turn the file into IEEE floats. `has_keys` says that the user has given
    the order of the traces, which is then not refused.
    """
    tape = survey.tape
    wishes = wishes if isinstance(wishes, Wishes) else Wishes(format=wishes)
    is_su = tape.structure.is_su if wishes.su is None else wishes.su
    is_copy = is_su == tape.structure.is_su and wishes.order in (None, tape.structure.order)
    if not (is_copy or is_su or tape.structure.is_su):
        raise InputError(f"SEG-Y keeps the byte order of {tape.name}; leave out endian=")
    target = (_Copy if is_copy else Conversion)(survey, descriptor, replace(wishes, su=is_su), warn)

    likeness, holes, revived, start = Likeness(survey), FilledHoles(survey), 0, 0
    for count, occupied, traces in survey.stretches():
        data = read_samples(count * survey.ns).reshape(count, -1)
        likeness.see(traces, data[occupied])
        records = tape.read(traces)
        is_filled = (data != 0).any(axis=1)
        revived += int(np.count_nonzero(survey.flags.dead[traces] & is_filled[occupied]))
        target.write(traces, records, _merged(survey, traces, records, data[occupied]))
        is_filled[occupied] = False
        holes.keep(start + np.flatnonzero(is_filled), data[is_filled])
        start += count
    likeness.judge(has_keys, warn)
    off_the_grid = np.flatnonzero(~target.output.written)
    for traces in tape.blocks(off_the_grid):
        records = tape.read(traces)
        target.write(traces, records, formats.decode(records["samples"], tape.structure.format))
    holes.insert(target.output, target.translation)
    # The file's header goes last, so that a file left by a power cut does not open as SEG-Y.
    target.finish()

    is_flagged = (survey.flags.auxiliary | survey.flags.dead)[off_the_grid]
    if survey.coordinates is None and (duplicates := int((~is_flagged).sum())):
        warn(f"duplicate traces were not on the grid: {duplicates} copied as they were")
    if revived:
        warn(f"dead traces were filled in: {revived} are now flagged as live")
    if holes.count and holes.are_places:
        warn(
            f"holes were filled in, and get new headers: {holes.count}, with {INTERPOLATED} added "
            "to their trace code"
        )
    elif holes.count:
        warn(
            f"traces filled in beyond the ends of short gathers have no place: {holes.count} left "
            "out; without like=, all are written"
        )
    target.output.report()


def _merged(survey: Survey, traces: np.ndarray, records: np.ndarray, new: np.ndarray) -> np.ndarray:
    """The values to store. A dead trace that was filled gets a live code in `records`."""
    structure, flags = survey.tape.structure, survey.flags
    values = formats.decode(records["samples"], structure.format)
    weights = flags.weights[traces]
    ns = survey.stored_ns
    as_read = formats.times_power_of_two(values[:, :ns], -weights)
    new = survey.alignment.undone(new, as_read, traces)
    changed = new.view(np.uint32) != as_read.view(np.uint32)
    is_inside = np.arange(ns) < structure.lengths(traces)[:, None]
    changed &= is_inside
    is_filled = flags.dead[traces] & (is_inside & (new != 0)).any(axis=1)
    changed[flags.dead[traces] & ~is_filled] = False
    np.copyto(values[:, :ns], formats.times_power_of_two(new, weights), where=changed)
    is_astray = survey.alignment.is_astray[traces]
    _mend_delays(survey, records["header"], is_astray & (is_inside & (new != 0)).any(axis=1))
    codes = column(records["header"], BYTES["trid"], structure.order)
    put(
        records["header"],
        BYTES["trid"],
        structure.order,
        np.where(is_filled, flags.live_code, codes),
    )
    return values


def _mend_delays(survey: Survey, headers: np.ndarray, rows: np.ndarray) -> None:
    """Gives these rows the delay of the trace with which the axis starts."""
    if not rows.any():
        return
    structure, sizes = survey.tape.structure, {BYTES["delrt"]: 2}
    first = survey.tape.read(np.array([survey.alignment.earliest]))["header"]
    if not structure.is_su:
        sizes[BYTES["sctrh"]] = 2
    elif seismic_unix.look_like_floats(column(first, seismic_unix.D1, structure.order)):
        sizes[seismic_unix.F1] = 4
    for byte, size in sizes.items():
        headers[rows, byte - 1 : byte - 1 + size] = first[:, byte - 1 : byte - 1 + size]


class _Copy:
    """A file of the same kind, in which every byte stays that need not change."""

    def __init__(
        self, survey: Survey, descriptor: int, wishes: Wishes, warn: Callable[[str], None]
    ) -> None:
        self._tape, self._descriptor, self._wishes = survey.tape, descriptor, wishes
        old = survey.tape.structure
        code = wishes.su_format() if wishes.su and wishes.format else wishes.format or old.format
        self._keeps_format = code == old.format
        # Among floats, readers take a single weighting factor for a leftover, as we do.
        spent = survey.flags.weights if survey.flags.has_one_weight else None
        new = replace(old, format=code)
        self.output = TraceOutput(new, descriptor, bool(wishes.format), warn, spent)
        self.translation = Translation(survey, new, None)

    def write(self, traces: np.ndarray, records: np.ndarray, values: np.ndarray) -> None:
        old = records["samples"] if self._keeps_format else None
        self.output.write(traces, records["header"], values, old)

    def finish(self) -> None:
        tape, new = self._tape, self.output.structure
        source = tape.file.fileno()
        trailer_start = os.fstat(source).st_size - new.trailer_bytes
        for done in range(0, new.trailer_bytes, _COPIED_AT_ONCE):
            piece = os.pread(source, _COPIED_AT_ONCE, trailer_start + done)
            write_at(self._descriptor, piece, new.end + done)
        if tape.header is None:
            return
        header = bytearray(os.pread(source, new.start, 0))
        if self._wishes.format or new.format != tape.structure.format:
            set_field(header, "format", new.format, new.order, tape.header.label_bytes)
        is_recounted = not tape.is_whole or new.count != tape.structure.count
        if tape.header.since_revision_2("trace_count") and is_recounted:
            set_field(header, "trace_count", new.count, new.order, tape.header.label_bytes)
        write_at(self._descriptor, bytes(header), 0)

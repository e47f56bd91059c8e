"""Data on another grid than that of their file: finer, binned, stacked or cut."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from rsfrank.io.header import Axis
from rsfrank.io.segy.grid.keys import LINES
from rsfrank.io.segy.reading.relation import Relation
from rsfrank.io.segy.reading.vertical import StoredAxis
from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, INTERPOLATED, column, put
from rsfrank.io.segy.storage.records import write_at
from rsfrank.io.segy.storage.tape import BLOCK_BYTES
from rsfrank.io.segy.writing import blank
from rsfrank.io.segy.writing.conversion import Translation
from rsfrank.io.segy.writing.new_headers import BIN_NUMBERS, NewHeaders
from rsfrank.io.segy.writing.output import TraceOutput, Wishes

_MOST_AT_ONCE = 4096  # traces; each new one draws on up to 16 recorded ones


def write_regridded(
    relation: Relation,
    first: Axis,
    read_samples: Callable[[int], np.ndarray],
    descriptor: int,
    wishes: Wishes,
    warn: Callable[[str], None],
    renumber: bool = False,
) -> None:
    """Writes the relation's cells in RSF order, into an empty file. `first` is their axis 1.

    A recorded trace has its own header. With `renumber`, bins are counted from 1 in all traces.
    """
    survey, old = relation.survey, relation.survey.tape.structure
    shape, vertical = [axis.n for axis in relation.axes], StoredAxis.of(first)
    su = old.is_su if wishes.su is None else wishes.su
    own = replace(wishes, su=su, order=wishes.order or (old.order if su == old.is_su else None))
    structure = blank.new_structure(first.n, math.prod(shape), own, old.order)
    translation = Translation(survey, structure, vertical, restarts=True)
    new_headers = NewHeaders(relation, translation)
    output = TraceOutput(structure, descriptor, True, warn)

    done = added = 0
    step = min(max(1, BLOCK_BYTES // (HEADER_BYTES + 4 * first.n)), _MOST_AT_ONCE)
    for start in range(0, structure.count, step):
        cells = np.arange(start, min(start + step, structure.count))
        data = read_samples(len(cells) * first.n).reshape(len(cells), -1)
        traces, is_live = relation.recorded(cells), np.asarray(data.any(axis=1))
        if relation.is_window:  # Its holes stay holes.
            kept = is_live | (traces >= 0)
            cells, data, traces, is_live = cells[kept], data[kept], traces[kept], is_live[kept]
        numbers, is_new = done + np.arange(len(cells)), traces < 0
        headers = np.zeros((len(cells), HEADER_BYTES), np.uint8)
        if is_new.any():
            headers[is_new] = new_headers.of(cells[is_new], numbers[is_new] + 1, is_live[is_new])[0]
        if not is_new.all():
            headers[~is_new] = translation.read(traces[~is_new])
        codes = column(headers, BYTES["trid"], structure.order)
        is_revived = ~is_new & is_live & survey.flags.dead[traces]
        put(
            headers,
            BYTES["trid"],
            structure.order,
            np.where(is_revived, survey.flags.live_code, codes),
        )
        for key, index in zip(
            relation.keys, np.unravel_index(cells, shape, order="F"), strict=True
        ):
            if renumber and key in BIN_NUMBERS and len(cells):
                new_headers.put(headers, key, index + 1)
        output.write(numbers, headers, data)
        done, added = done + len(cells), added + int(is_new.sum())

    output.report()
    for message in (*sorted(translation.losses), *blank.caveats(structure, vertical, own)):
        warn(message)
    for key, axis in zip(relation.keys, relation.axes, strict=True):
        if key in BIN_NUMBERS and added and not renumber and not _is_whole(axis):
            warn(
                f"{key} has no whole numbers between the recorded ones, so new traces share those "
                "and differ in position; renumber=y counts the new bins from 1"
            )
    if left_out := int(survey.flags.auxiliary.sum()):
        warn(f"{left_out} auxiliary traces of {survey.name} have no place, and are left out")
    if not structure.is_su:
        others = {"ensemble_traces": _fold(relation)}
        if survey.tape.header:
            others["measurement_system"] = survey.tape.header["measurement_system"]
        lines = list(_description(relation, bool(added), renumber))
        write_at(
            descriptor,
            blank.file_header(replace(structure, count=done), vertical, lines, **others),
            0,
        )


def _is_whole(axis: Axis) -> bool:
    values = axis.o + axis.d * np.arange(min(axis.n, 2))
    return bool(np.abs(values - np.rint(values)).max() < 1e-3)


def _fold(relation: Relation) -> int:
    """The traces of an ensemble: those that come before the first axis of bins or shots moves."""
    outer = [
        k for k, key in enumerate(relation.keys) if key in (*BIN_NUMBERS, "fldr", "mx", "cdpx")
    ]
    fold = math.prod(axis.n for axis in relation.axes[: min(outer, default=len(relation.axes) > 1)])
    return fold if fold < 0x8000 else 1


def _description(relation: Relation, has_new: bool, renumber: bool) -> Iterator[str]:
    """Lines for the text header. Those of the recorded file follow, as far as there is room."""
    survey = relation.survey
    for number, axis in enumerate(relation.axes, 2):
        yield blank.axis_card(number, axis)
    if set(LINES) <= set(relation.keys):
        bytes_ = survey.line_bytes
        yield (
            f"INLINE: BYTE {bytes_['iline']}, CROSSLINE: {bytes_['xline']}"
            + ", COUNTED FROM 1" * renumber
        )
    if has_new:
        yield f"A TRACE THAT WAS NOT RECORDED HAS {INTERPOLATED} ADDED TO ITS CODE, BYTES 29-30"
    if survey.tape.header:
        yield from (card[4:] for card in survey.tape.header.cards[:-2] if card[4:])

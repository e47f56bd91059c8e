"""A file in words: its text header, its layout, the header fields that vary and its geometry."""

from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.header import Axis
from rsfrank.io.segy.grid.keys import LINES
from rsfrank.io.segy.reading.original import Reading
from rsfrank.io.segy.reading.survey import fitted_grid
from rsfrank.io.segy.storage import fields, formats, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES
from rsfrank.io.segy.storage.file_header import FileHeader
from rsfrank.io.segy.storage.names import STANDARD_FIELDS
from rsfrank.io.segy.storage.tape import FieldRange, Tape, open_file

_MEANINGS = {byte: meaning for byte, _, meaning in STANDARD_FIELDS}
_NAMES = {byte: name for name, byte in BYTES.items()}
_GRID_LEGEND = (
    "origin is the centre of the bin numbered first. The other pairs are crossline, then inline:",
    "those numbers grow by one every spacing, towards azimuth, in degrees clockwise from north.",
)
_MOST_EXTENDED_TEXTS = 3


def describe(path: str, reading: Reading) -> Iterator[str]:
    """The lines of the report. The text header comes even if the traces then cannot be found."""
    try:
        tape = reading.tape(path)
    except InputError:
        with open_file(path) as file:
            header = FileHeader(file, "big")
        text = "".join(header.cards)
        if sum(map(str.isascii, text)) > 0.95 * len(text):  # Samples would not be.
            yield from _text(header.cards)
        raise
    with closing(tape):
        findings = list(_geometry(tape, reading))  # It may show that the traces differ in length.
        if tape.header:
            extended = islice(tape.extended_texts(), _MOST_EXTENDED_TEXTS)
            yield from _text([*tape.header.cards, *chain.from_iterable(extended)])
        yield from _section("Layout", _layout(tape))
        yield from _section("Trace header fields that vary", _varying_fields(tape))
        yield from _section("Geometry", iter(findings))
        everything, lines = (
            np.arange(tape.structure.count),
            {key: getattr(reading, key) for key in LINES},
        )
        if grid := reading.bin_grid or fitted_grid(tape, lines, everything):
            yield from _section("Bin grid", iter([str(grid), *_GRID_LEGEND]))


def _section(title: str, lines: Iterator[str]) -> Iterator[str]:
    yield title
    yield from (f"  {line}".rstrip() for line in lines)
    yield ""


def _text(cards: list[str]) -> Iterator[str]:
    filled = [card for card in cards if card]
    yield from _section("Text header", iter(filled or ["It is blank."]))


def _layout(tape: Tape) -> Iterator[str]:
    found, header = tape.structure, tape.header
    kind = "SEG-Y revision {}.{}".format(*header.revision) if header else "Seismic Unix"
    shortest = found.ns if found.sizes is None else found.sizes[:, 1].min()
    rows = {
        "File": f"{kind}, {found.order}-endian"
        + ", with samples in the other order" * found.has_swapped_samples,
        "Traces": found.count,
        "Samples": found.ns if shortest == found.ns else f"{shortest} to {found.ns}",
        "Format": f"{found.format} ({formats.describe(found.format)})",
        "Interval": header
        and f"{header.since_revision_2('extended_interval') or header['interval']:g}"
        " microseconds in the binary header",
        "Tape label": header and header.label_bytes and f"{header.label_bytes} bytes",
        "First trace": header and f"after {found.start} bytes",
        "Trace headers": f"{found.header_bytes} bytes",
        "Trailer": found.trailer_bytes and f"{found.trailer_bytes} bytes",
    }
    yield from (f"{name:15}{value}" for name, value in rows.items() if value)


def _varying_fields(tape: Tape) -> Iterator[str]:
    # Past byte 180 vendors put four-byte numbers across the standard's fields.
    across = set(range(seismic_unix.D1, fields.HEADER_BYTES, 4)) - set(_MEANINGS)
    extended = fields.EXTENDED.values() if tape.has_extension() else ()
    ranges = tape.field_ranges({*_MEANINGS, *across, *extended})
    if tape.keeps_segy_fields():
        kept = tape.field_ranges(seismic_unix.KEPT.values())
        ranges = {byte: span for byte, span in ranges.items() if byte < seismic_unix.D1}
        ranges |= {byte: kept[place] for byte, place in seismic_unix.KEPT.items()}
    varying = {byte: span for byte, span in sorted(ranges.items()) if span.least != span.most}
    yield f"{'Byte':>4}  {'Key':8}{'Least':>13}{'Most':>13}  {'Changes':21}Meaning in the standard"
    standard = {byte: original for original, byte in fields.EXTENDED.items()}
    for byte, span in varying.items():
        home = standard.get(byte, byte)
        meaning = _MEANINGS.get(home, "") + (", in Extension 1" if byte in standard else "")
        numbers = f"{span.least:13.12g}{span.most:13.12g}  {_pace(span, tape.structure.count):21}"
        yield f"{byte:4}  {_NAMES.get(home, ''):8}{numbers}{meaning}"
    constant = [
        (b, span.least) for b, span in sorted(ranges.items()) if b in _NAMES and b not in varying
    ]
    listed = [f"{_NAMES[byte]}={value:.12g}" for byte, value in constant if value]
    for start in range(0, len(listed), 6):
        yield f"{'' if start else 'Constant:':10}{' '.join(listed[start : start + 6])}"


def _pace(span: FieldRange, count: int) -> str:
    """An inline number changes once in a line of traces, and a crossline number with each."""
    run = count / (span.changes + 1)
    return "every trace" if run < 1.05 else f"every {run:.4g} traces"


def _geometry(tape: Tape, reading: Reading) -> Iterator[str]:
    remarks: list[str] = []
    try:
        survey = reading.survey(tape, remarks.append)
    except InputError as error:
        yield f"Undecided: {str(error).removeprefix(f'{tape.name}: ')}"
        return
    yield f"keys={','.join(survey.grid.keys)}"
    yield from (_axis(number, axis) for number, axis in enumerate(survey.axes, 1))
    dead = int(np.count_nonzero(survey.flags.dead))
    yield f"Traces fill {len(survey.grid.cells)} of {survey.grid.size} cells" + (
        f", and {dead} are flagged as dead" if dead else ""
    )
    yield from (f"Note: {remark.removeprefix(f'{tape.name}: ')}" for remark in remarks)


def _axis(k: int, axis: Axis) -> str:
    unit = f" ({axis.unit})" if axis.unit else ""
    return f"n{k}={axis.n:<7} d{k}={axis.d:<12.10g} o{k}={axis.o:<12.10g} {axis.label}{unit}"

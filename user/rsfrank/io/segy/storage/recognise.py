"""Settling the structure of a file, or saying why not. Only a cure that was tried is advised."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.storage import candidates, evidence, formats
from rsfrank.io.segy.storage.evidence import fits, share_in_step, size_of
from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, column
from rsfrank.io.segy.storage.file_header import FILE_HEADER_BYTES, PAIRS_SWAPPED, FileHeader
from rsfrank.io.segy.storage.records import read_records, sample_words
from rsfrank.io.segy.storage.structure import Structure

_USUAL_FORMATS = (5, 1, 2, 3, 8, 6)
_FIXED_POINT = 4


def find_structure(
    file: BinaryIO, format: int | None = None, ns: int | None = None, n2: int | None = None
) -> Structure:
    """The structure that the headers declare, if the file bears it out. Arguments overrule them."""
    found = _best_reading(file, format, ns)
    if format or ns:
        _refuse_needless_override(file, found, format, ns)
    if found is None and ns and n2:  # The user vouches for a file whose trace headers are rubbish.
        found = next(iter(_segy_layouts(file, format, ns)), None)
    found = found or _by_size_alone(file, format, ns)
    if found is None:
        raise InputError(_diagnosis(file, format, ns))
    if not fits(file, found) and n2 is None:
        raise InputError(
            f"{file.name}: the last trace is cut off, after {size_of(file) - found.end} bytes; "
            f"n2={found.count} reads the complete traces"
        )
    if n2 is not None and n2 > found.count:
        raise InputError(f"n2={n2} is too many: {file.name} has {found.count} complete traces")
    return found.first(n2 or found.count)


def file_headers(file: BinaryIO) -> list[FileHeader]:
    """The file's headers in the byte order that gives a format code, or else in both."""
    both = [FileHeader(file, order) for order in candidates.ORDERS]
    return [each for each in both if 0 < each["format"] <= 16] or both


def _segy_layouts(file: BinaryIO, format: int | None, ns: int | None) -> list[Structure]:
    return [
        layout
        for header in file_headers(file)
        for layout in candidates.as_segy(file, header, format or header["format"], ns)
    ]


def _best_reading(file: BinaryIO, format: int | None, ns: int | None) -> Structure | None:
    # Seismic Unix is tried first, since some of its files would pass for SEG-Y by chance.
    su = _choose(file, candidates.as_seismic_unix(file, format or formats.IEEE, ns), not ns)
    return su or _choose(file, _segy_layouts(file, format, ns), not ns)


def _choose(file: BinaryIO, layouts: Sequence[Structure], may_vary: bool) -> Structure | None:
    """The layout with the best evidence: a whole file if it can be, and otherwise one cut off."""
    shares = [(each, share_in_step(file, each)) for each in layouts]
    in_step = [each for each, share in shares if share == 1]
    # Every second header is in step too, so of several readings the finest is the true one.
    # Extension headers may pass for those of further traces, so their likeliest number goes first.
    finest = []
    for header_bytes in dict.fromkeys(each.header_bytes for each in in_step):
        rivals = [each for each in in_step if each.header_bytes == header_bytes]
        finest += [each for each in rivals if each.count == max(other.count for other in rivals)]
    if whole := next((each for each in finest if fits(file, each)), None):
        return whole

    ends = {size_of(file) - each.trailer_bytes for each in layouts} | {size_of(file)}
    beginnings = {(each.order, each.start, each.header_bytes): each for each in layouts}
    walks = [evidence.walk(file, each, ends) for each in beginnings.values() if may_vary]
    walked = [each for each in walks if each]
    ranked = [
        *(each for each in walked if fits(file, each)),
        *(each for each in finest if each.count > 1 and not each.trailer_bytes),
        *(each for each, share in shares if share >= evidence.MOST and fits(file, each)),
        *walked,
    ]
    return ranked[0] if ranked else None


def _by_size_alone(file: BinaryIO, format: int | None, ns: int | None) -> Structure | None:
    """The declared layout, if a blank first header leaves nothing else to test it by."""
    layouts = [] if format or ns else _segy_layouts(file, None, None)
    if not layouts or not fits(file, layouts[0]):
        return None
    is_blank = not read_records(file.fileno(), layouts[0], np.array([0]))["header"].any()
    return layouts[0] if is_blank and not _formats_that_fit(file, layouts[0].format, None) else None


def _refuse_needless_override(
    file: BinaryIO, found: Structure | None, format: int | None, ns: int | None
) -> None:
    """An override must not turn the headers of a sound file into samples."""
    declared = _best_reading(file, None, None)
    if declared is None or not fits(file, declared) or share_in_step(file, declared) < 1:
        return
    if found is None or found.count < declared.count or found.header_bytes < declared.header_bytes:
        given = [f"{key}={value}" for key, value in (("format", format), ("ns", ns)) if value]
        raise InputError(
            f"{file.name} has {declared.count} traces of {declared.ns} samples "
            f"({formats.describe(declared.format)}), as its headers say, and {' '.join(given)} "
            "would misread them; leave that out"
        )


def _diagnosis(file: BinaryIO, format: int | None, ns: int | None) -> str:
    size = size_of(file)
    if size <= FILE_HEADER_BYTES + HEADER_BYTES:
        return f"{file.name} has {size} bytes, too few for SEG-Y, and is not Seismic Unix either"
    header = min(file_headers(file), key=lambda each: each["format"])
    code = format or header["format"]
    if header["byte_order"] in PAIRS_SWAPPED:
        return f"{file.name} has its bytes swapped in pairs; export it as big- or little-endian"
    stated = f"{file.name}: format code {code} ({formats.describe(code)})"
    if cures := _formats_that_fit(file, code, ns):
        options = " or ".join(f"format={each} ({formats.describe(each)})" for each in cures)
        return f"{stated} does not match the length of the traces; give {options}"

    start = header.label_bytes + FILE_HEADER_BYTES
    length = evidence.measured_trace_bytes(file, start, header.order)
    if length is None:
        return (
            f"{file.name} is neither SEG-Y nor Seismic Unix, or it is damaged: no trace headers "
            "follow one another in it; check the name, or export it again"
        )
    if code == _FIXED_POINT:
        return f"{stated} is obsolete; export the file again, in floats"
    measured = f"{file.name}: trace headers repeat every {length} bytes"
    if not formats.is_readable(code):
        return f"{measured}, but format code {code} is unknown; give the true format= and ns="
    first = read_records(file.fileno(), Structure(header.order, 8, 1, start), np.array([0]))
    is_agreed = 0 < header["ns"] == column(first["header"], BYTES["ns"], header.order)[0]
    samples, rest = divmod(length - HEADER_BYTES, formats.width(code))
    if is_agreed or rest:
        return (
            f"{measured}, which does not fit {ns or header['ns']} samples of format code {code}; "
            "the traces may hold headers that are not declared, so export the file again"
        )
    return f"{measured}, which is not the length that they state; give ns={samples}"


def _formats_that_fit(file: BinaryIO, stated: int, ns: int | None) -> list[int]:
    """Other formats under which every header is in step, and the samples' bits look right."""
    cures = []
    for code in _USUAL_FORMATS:
        layouts = _segy_layouts(file, code, ns)
        sound = (each for each in layouts if fits(file, each) and share_in_step(file, each) == 1)
        layout = next(sound, None) or _choose(file, layouts, not ns)
        if layout is None or not fits(file, layout):
            continue
        if formats.width(code) == 4:
            words = sample_words(file.fileno(), layout)
            if stated == _FIXED_POINT and not (words >> 24).any():
                return []
            if formats.likelier_format(words, code):
                continue
        cures.append(code)
    return cures

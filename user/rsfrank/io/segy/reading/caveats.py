"""What the headers say that changes the meaning of a field, or that we do not act upon."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rsfrank.io.segy.grid import angles
from rsfrank.io.segy.grid.keys import DERIVED, OFFSETS, POSITIONS, TRACE, key_values, standard_name
from rsfrank.io.segy.reading.flags import SEISMIC
from rsfrank.io.segy.reading.vertical import time_scalars
from rsfrank.io.segy.storage import fields, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, INTERPOLATED
from rsfrank.io.segy.storage.tape import Tape

# Pressure and the directions of motion; then gravity, electric, magnetic and rotational sensors.
COMPONENT_CODES = (SEISMIC, *range(11, 18), *range(26, 42))
_LAYOUT_STANZA = re.compile(r"\(\(SEG:(Layout|TraceHeaderMapping)|<segy-layout", re.IGNORECASE)

Found = Mapping[int, np.ndarray]


def as_meant(tape: Tape, found: Found) -> dict[int, np.ndarray]:
    """The fields as keys should take them: without scalars and units that cannot be meant."""
    meant = {**found, BYTES["sctrh"]: time_scalars(tape, found[BYTES["sctrh"]])}
    if tape.structure.is_su:
        meant |= seismic_unix.segy_fields(found)
    codes = found.get(BYTES["counit"])
    if codes is not None:
        is_angle = np.isin(codes, list(angles.NAMES))
        meant[BYTES["counit"]] = codes * (
            is_angle & (is_angle.any() and _are_angles(meant, is_angle))
        )
    return meant


def _are_angles(found: Found, which: np.ndarray) -> bool:
    """Files in metres often carry the wrong code, and then lie off the globe."""
    for key in POSITIONS:
        if BYTES[key] in found and BYTES["scalco"] in found:
            degrees = angles.in_degrees(key_values(key, found, {}), found[BYTES["counit"]])
            if np.abs(degrees[which]).max() > (90 if key.endswith("y") else 360):
                return False
    return True


def of_positions(found: Found, meant: Found, keys: Sequence[str]) -> Iterator[str]:
    """If `keys` are made from positions that are given as angles."""
    used = [key for key in map(standard_name, keys) if key in (*POSITIONS, *DERIVED)]
    if not used or BYTES["counit"] not in found:
        return
    codes = np.intersect1d(found[BYTES["counit"]], list(angles.NAMES)).tolist()
    if not codes:
        return
    said = f"bytes 89-90 give positions in {' and '.join(angles.NAMES[code] for code in codes)}"
    if not meant[BYTES["counit"]].any():
        yield f"{said}, but they lie off the globe, so they are taken for lengths"
    elif places := [key for key in used if key not in OFFSETS]:
        yield f"{said}, so {','.join(places)} are angles, not lengths; project them for true bins"
    else:
        yield f"{said}; {','.join(used)} is worked out in metres on the WGS 84 ellipsoid"


def of_time_scalar(tape: Tape, found: Found) -> Iterator[str]:
    """If a time that we read has a scalar that segyio would apply, and we do not."""
    stated = found[BYTES["sctrh"]]
    is_ignored = (np.abs(stated) > 1) & (time_scalars(tape, stated) == 0)
    if tape.structure.is_su:
        is_ignored &= np.isin(np.abs(stated), fields.SCALARS)
    is_ignored &= np.any([found[byte] != 0 for byte in fields.TIMES if byte in found], axis=0)
    if is_ignored.any():
        scalar = int(stated[is_ignored][0])
        why = (
            "counts from SEG-Y revision 1 on"
            if abs(scalar) in fields.SCALARS
            else "must be a power of ten"
        )
        yield (
            f"the time scalar {scalar} in bytes 215-216 is ignored, since it {why}; segyio "
            "applies it, so check o1"
        )


def of_layout(tape: Tape) -> Iterator[str]:
    """If an extended text header moves the fields of the trace headers."""
    text = "".join(card for cards in tape.extended_texts() for card in cards)
    if _LAYOUT_STANZA.search(text.replace(" ", "")):
        yield (
            "its layout stanza is not obeyed, and header fields are taken from their standard "
            "bytes; sfrrsegyinfo shows it, and iline=, xline= and keys= take other bytes"
        )


def of_components(codes: np.ndarray, keys: Sequence[str] | None, is_placed: bool) -> Iterator[str]:
    """If the live traces, which have these trace codes, are of several kinds of sensor."""
    codes = np.unique(codes)
    present = np.intersect1d(np.where(codes > 0, codes % INTERPOLATED, 0), COMPONENT_CODES)
    if len(present) > 1 and "trid" not in map(standard_name, keys or ()):
        keys = keys or [TRACE, "fldr"]
        if is_placed and TRACE not in keys:  # The first key differs between the components.
            keys = [TRACE, *keys[1:]]
        yield (
            f"{len(present)} components are mixed (trace codes {', '.join(map(str, present))}); "
            f"keys={','.join(keys)},trid separates them, and then dim={len(keys) + 1} or less "
            "filters each on its own"
        )

"""What the SEG-Y programs share: how a file is to be read, and how that is handed down a pipe."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rsfrank.cli import Call, Param
from rsfrank.io import Reader
from rsfrank.io.segy.grid import bin_grid
from rsfrank.programs._traces import require_same_grid

if TYPE_CHECKING:
    from rsfrank.io.segy.reading.original import Reading
    from rsfrank.io.segy.reading.survey import Survey

FORMATS = (1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16)
FORMAT_NAMES = "1 IBM float, 2 int32, 3 int16, 5 IEEE float, 6 double, 8 int8"
GRID_PARAMS = (
    Param("iline", "int", 189, "first byte of the inline number", minimum=1, maximum=237),
    Param("xline", "int", 193, "first byte of the crossline number", minimum=1, maximum=237),
    Param(
        "keys",
        "strings",
        None,
        "header fields for axes 2, 3, ...: iline, xline, cdp, offset, fldr, cdpx, cdpy, another "
        "Seismic Unix name or a first byte; mx, my, hx, hy, hxline, hiline for midpoints and "
        "offsets; trace counts in the order of the file. Recognised if not given",
    ),
    Param(
        "duplicates",
        "string",
        None,
        "which to use of the traces that share a bin",
        choices=("first", "last"),
    ),
    Param(
        "flags",
        "bool",
        True,
        "obey the headers: dead traces are zero, auxiliary ones are left out, weights are applied",
    ),
    Param("align", "bool", True, "put traces that start at different times on one time axis"),
)
LENGTH_PARAMS = (
    Param("ns", "int", None, "samples in a trace, if the headers are wrong", minimum=1),
    Param("n2", "int", None, "take only this many traces from the start of the file", minimum=1),
)
READ_PARAMS = (
    *GRID_PARAMS,
    Param(
        "unit1",
        "string",
        None,
        "unit of axis 1: m, ft or km for depth, ns for radar; default s, unless the file says",
        choices=("s", "ms", "us", "ns", "m", "km", "ft"),
    ),
    Param("dt", "float", None, "true sample interval, in seconds or in unit1", minimum=1e-12),
    Param(
        "format",
        "int",
        None,
        f"true format, if the header is wrong: {FORMAT_NAMES}",
        choices=FORMATS,
    ),
    *LENGTH_PARAMS,
    *bin_grid.PARAMS,
)


def reading(call: Call) -> Reading:
    """The settings of a program that has `READ_PARAMS`."""
    from rsfrank.io.segy.reading.original import Reading

    settings = {param.name: call[param.name] for param in READ_PARAMS}
    grid = bin_grid.BinGrid.given({key: settings.pop(key) for key in bin_grid.SETTINGS})
    return Reading(ungridded=bool(call.values.get("coord")), bin_grid=grid, **settings)


def overrides(call: Call) -> dict[str, Any]:
    """What the user says again about how `like=` was read."""
    return {p.name: call[p.name] for p in GRID_PARAMS + LENGTH_PARAMS if p.name in call.given}


@contextmanager
def open_original(call: Call, source: Reader) -> Iterator[Survey]:
    """The file `like=`, read as it was to make `source`, and checked to have the same grid."""
    from rsfrank.io.segy.reading import original

    past, changes = source.header.history, overrides(call)
    with original.open_original(call["like"], past, source.axes, changes, source.name) as survey:
        require_same_grid(source, survey.axes, survey.name)
        yield survey

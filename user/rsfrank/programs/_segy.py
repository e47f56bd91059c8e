"""What the SEG-Y programs share: how a file is to be read, and how that is handed down a pipe."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from rsfrank.cli import Call, Param
from rsfrank.errors import InputError
from rsfrank.io import Reader
from rsfrank.io.history import recorded_settings
from rsfrank.programs._traces import require_same_grid

if TYPE_CHECKING:
    from rsfrank.io.segy.survey import Survey
    from rsfrank.io.segy.tape import Tape

FORMATS = (1, 2, 3, 5, 6, 8, 9, 10, 11, 12, 16)
FORMAT_NAMES = "1 IBM float, 2 int32, 3 int16, 5 IEEE float, 6 double, 8 int8"
GRID_PARAMS = (
    Param("iline", "int", 189, "first byte of the inline number", minimum=1, maximum=237),
    Param("xline", "int", 193, "first byte of the crossline number", minimum=1, maximum=237),
    Param(
        "keys",
        "strings",
        None,
        "header fields for axes 2, 3, ...: iline, xline, cdp, offset, fldr, another Seismic Unix "
        "name or a first byte; trace counts in the order of the file. Recognised if not given",
    ),
    Param(
        "duplicates",
        "string",
        None,
        "which to use of the traces that share a bin",
        choices=("first", "last"),
    ),
)
LENGTH_PARAMS = (
    Param("ns", "int", None, "samples in a trace, if the headers are wrong", minimum=1),
    Param("n2", "int", None, "take only this many traces from the start of the file", minimum=1),
)
FORMAT_PARAM = Param(
    "format", "int", None, f"true format, if the header is wrong: {FORMAT_NAMES}", choices=FORMATS
)
READER = "sfrrsegyread"


@contextmanager
def open_survey(
    path: str, settings: Mapping[str, Any], warn: Callable[[str], None]
) -> Iterator[Survey]:
    """The file at `path`, read with the parameters of sfrrsegyread."""
    with closing(_open_tape(path, settings)) as tape:
        yield _survey(tape, settings, warn)


@contextmanager
def open_original(call: Call, source: Reader) -> Iterator[Survey]:
    """The file `like=`, read as it was to make `source`, and checked to have the same grid."""
    from rsfrank.io.segy.tape import fingerprint

    recorded = recorded_settings(source.header.history, READER) or {}
    # A corrected format or length holds for the file that was read, and for no other.
    same_file = recorded.get("fingerprint") == fingerprint(call["like"])
    params = [*GRID_PARAMS, *((*LENGTH_PARAMS, FORMAT_PARAM) if same_file else ())]
    settings = {param.name: param.default for param in GRID_PARAMS}
    settings |= {p.name: p.parse(recorded[p.name]) for p in params if p.name in recorded}
    settings |= {p.name: call[p.name] for p in GRID_PARAMS + LENGTH_PARAMS if p.name in call.given}
    settings["dt"] = source.axes[0].d or 1.0

    with closing(_open_tape(call["like"], settings)) as tape:
        is_list = not settings["keys"] and source.shape[:-1] == (tape.structure.count,)
        if is_list and source.axes[1].label == "Trace":  # as from Madagascar's sfsegyread
            settings["keys"] = ("trace",)
        survey = _survey(tape, settings, lambda _: None)
        unlabelled = is_list and not source.axes[1].label
        if unlabelled and np.array_equal(survey.grid.traces, np.arange(survey.grid.size)):
            survey = _survey(tape, settings | {"keys": ("trace",)}, lambda _: None)
        elif unlabelled:
            raise InputError(
                f"{source.name} does not say what order its traces are in; give keys=trace for "
                f"that of {tape.name}, or keys={','.join(survey.grid.keys)} for that of {READER}"
            )
        require_same_grid(source, survey.axes, tape.name)
        yield survey


def _open_tape(path: str, settings: Mapping[str, Any]) -> Tape:
    from rsfrank.io.segy.tape import Tape

    return Tape(path, settings.get("format"), settings.get("ns"), settings.get("n2"))


def _survey(tape: Tape, settings: Mapping[str, Any], warn: Callable[[str], None]) -> Survey:
    from rsfrank.io.segy.survey import Survey

    grid = {param.name: settings[param.name] for param in GRID_PARAMS}
    return Survey(tape, warn, dt=settings["dt"], **grid)

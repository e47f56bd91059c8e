"""How a file is read, and how a later program opens it the same way from the data's history."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import sampling
from rsfrank.io.header import Axis
from rsfrank.io.history import recorded_settings
from rsfrank.io.segy.grid.keys import LABELS, TRACE
from rsfrank.io.segy.grid.placement import STANDARD_LINE_BYTES
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.storage.tape import Tape, fingerprint

READER, INTERPOLATOR = "sfrrsegyread", "sfrrinterp"


@dataclass(frozen=True)
class Reading:
    """The parameters of sfrrsegyread. `ungridded` stands for coord=."""

    iline: int = STANDARD_LINE_BYTES["iline"]
    xline: int = STANDARD_LINE_BYTES["xline"]
    keys: Sequence[str] | None = None
    duplicates: str | None = None
    dt: float | None = None
    unit1: str | None = None
    flags: bool = True
    ungridded: bool = False
    format: int | None = None
    ns: int | None = None
    n2: int | None = None

    def tape(self, path: str) -> Tape:
        return Tape(path, self.format, self.ns, self.n2)

    def survey(self, tape: Tape, warn: Callable[[str], None]) -> Survey:
        options = {k: v for k, v in vars(self).items() if k not in ("format", "ns", "n2")}
        return Survey(tape, warn, **options)


def recalled(history: str, path: str) -> Reading:
    """How to read `path` so that it matches data with this history."""
    recorded = recorded_settings(history, READER)
    if recorded is None:  # Madagascar's reader takes every trace as it is stored.
        return Reading(flags="sfsegyread" not in history and "sfsuread" not in history)
    numbers = ["iline", "xline"]
    # A corrected format or length holds for the file that was read, and for no other.
    if recorded.get("fingerprint") == fingerprint(path):
        numbers += ["format", "ns", "n2"]
    try:
        settings: dict[str, Any] = {key: int(recorded[key]) for key in numbers if key in recorded}
    except ValueError:
        raise InputError(
            f"the history's {READER} settings are damaged; read {path} again"
        ) from None
    return Reading(
        keys=recorded["keys"].split(",") if "keys" in recorded else None,
        duplicates=recorded.get("duplicates"),
        flags=recorded.get("flags") == "y",  # The first release obeyed no flags.
        ungridded="coord" in recorded,
        **settings,
    )


def was_regridded(history: str, axes: Sequence[Axis]) -> bool:
    """Whether the traces that were read have since been replaced by others, on a new grid."""
    since_reading = history[max(history.rfind(f"\t{READER}\t"), 0) :]
    if recorded_settings(since_reading, INTERPOLATOR) is not None:
        return True
    is_list = len(axes) <= 2 and all((a.label, a.d) == (LABELS[TRACE], 1) for a in axes[1:])
    return coordinate_keys(history, axes) is not None and not is_list


def coordinate_keys(history: str, axes: Sequence[Axis]) -> list[str] | None:
    """The keys that coord= listed, which are the axes of any grid that was made from it."""
    recorded = recorded_settings(history, READER) or {}
    if not {"coord", "keys"} <= set(recorded):
        return None
    keys, labels = recorded["keys"].split(","), [axis.label for axis in axes[1:]]
    return labels if set(labels) <= set(keys) else keys  # The labels follow a transposition.


@contextmanager
def open_original(
    path: str, history: str, axes: Sequence[Axis] | None, overrides: Mapping[str, Any], name: str
) -> Iterator[Survey]:
    """The file at `path`, read as it was to make the data `name`, which have these `axes`."""
    reading = replace(recalled(history, path), **overrides)
    with closing(reading.tape(path)) as tape:
        if axes is None:
            yield _with_any_interval(reading, tape)
            return
        reading = replace(reading, dt=reading.dt or 1.0)
        is_list = not reading.keys and [axis.n for axis in axes[1:]] == [tape.structure.count]
        as_list = replace(reading, keys=[TRACE])
        survey = (as_list if is_list and axes[1].label == "Trace" else reading).survey(
            tape, _ignore
        )
        if is_list and survey.flags.auxiliary.any():  # The data were read by another program.
            survey = replace(as_list, flags=False).survey(tape, _ignore)
        elif is_list and not axes[1].label:
            if not np.array_equal(survey.grid.traces, np.arange(survey.grid.size)):
                raise InputError(
                    f"{name} does not say what order its traces are in; give keys=trace for that "
                    f"of {tape.name}, or keys={','.join(survey.grid.keys)} for that of {READER}"
                )
            survey = as_list.survey(tape, _ignore)
        # A conversion writes the sampling afresh. A bare d1=1 means that the data have none.
        is_usable = axes[0].d > 0 and (axes[0].unit or sampling.is_depth(axes[0]) or axes[0].d != 1)
        first = (
            axes[0] if is_usable else _with_any_interval(replace(reading, dt=None), tape).axes[0]
        )
        survey.axes = (replace(first, n=survey.ns), *survey.axes[1:])
        yield survey


def _with_any_interval(reading: Reading, tape: Tape) -> Survey:
    """Headers that are only copied may leave the sample interval in doubt."""
    try:
        return reading.survey(tape, _ignore)
    except InputError:
        return replace(reading, dt=1.0).survey(tape, _ignore)


def _ignore(_message: str) -> None:
    """The reader has given its warnings already."""

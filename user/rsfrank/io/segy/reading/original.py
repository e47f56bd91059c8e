"""How a file is read, and how a later program opens it the same way from the data's history."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import sampling
from rsfrank.io.header import Axis
from rsfrank.io.history import recorded_settings
from rsfrank.io.segy.grid.bin_grid import BinGrid
from rsfrank.io.segy.grid.keys import LABELS, TRACE
from rsfrank.io.segy.grid.placement import STANDARD_LINE_BYTES
from rsfrank.io.segy.reading import matching
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.storage.file_header import WRITER_CARD
from rsfrank.io.segy.storage.tape import Tape, fingerprint

READER = "sfrrsegyread"
# Madagascar's programs that move traces: by header values, out of all order, and along whole axes.
_BINNERS = ("sfintbin", "sfintbin3")
_SORTERS = ("sfheadersort", "sfshuffle")
TURNERS = ("sftransp", "sfreverse")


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
    align: bool = True
    bin_grid: BinGrid | None = None

    def tape(self, path: str) -> Tape:
        return Tape(path, self.format, self.ns, self.n2)

    def survey(self, tape: Tape, warn: Callable[[str], None]) -> Survey:
        options = {k: v for k, v in vars(self).items() if k not in ("format", "ns", "n2")}
        return Survey(tape, warn, **options)


def recalled(history: str, path: str) -> Reading:
    """How to read `path` so that it matches data with this history."""
    recorded = recorded_settings(history, READER)
    if recorded is None:  # Madagascar's reader takes every trace as it is stored.
        is_ours = not any(name in history for name in matching.MADAGASCAR_READERS)
        return Reading(flags=is_ours, align=is_ours)
    numbers = ["iline", "xline"]
    # A corrected format or length holds for the file that was read, and for no other.
    if recorded.get("fingerprint") == fingerprint(path):
        numbers += ["format", "ns", "n2"]
    try:
        settings: dict[str, Any] = {key: int(recorded[key]) for key in numbers if key in recorded}
        settings["dt"] = float(recorded["dt"]) if "dt" in recorded else None
    except ValueError:
        raise InputError(
            f"the history's {READER} settings are damaged; read {path} again"
        ) from None
    return Reading(
        keys=recorded["keys"].split(",") if "keys" in recorded else None,
        duplicates=recorded.get("duplicates"),
        flags=recorded.get("flags") == "y",  # The first release obeyed no flags.
        ungridded="coord" in recorded,
        unit1=recorded.get("unit1"),
        align=recorded.get("align") == "y",  # Nor did the first two align.
        bin_grid=BinGrid.recorded(recorded),
        **settings,
    )


def identity(path: str) -> dict[str, object]:
    """What the reader records of its file. A copy has the same fingerprint, but not the inode."""
    return {"fingerprint": fingerprint(path), "inode": Path(path).stat().st_ino}


def refuse_to_replace_source(history: str, path: str, name: str) -> None:
    """Refuses an output `path` that is the very file from which the data were read."""
    recorded, target = recorded_settings(history, READER) or {}, Path(path)
    if not target.is_file() or not {"inode", "tape"} & set(recorded):
        return
    if "inode" in recorded:
        is_source = recorded["inode"] == str(target.stat().st_ino)
    else:
        is_source = Path(recorded["tape"]).resolve() == target.resolve()
    if is_source and recorded.get("fingerprint") in (None, fingerprint(path)):
        is_segy = name == path or name.startswith("tape=")
        raise InputError(
            f"{name} would overwrite the file that the data were read from; give the output "
            "another name" + f", and like={path} to keep its headers" * is_segy
        )


def refuse_likely_source(history: str, path: str, axes: Sequence[Axis]) -> None:
    """Madagascar's reader does not record its file. So new headers never replace those of SEG-Y
    that has the data's size, unless we made them."""
    if "sfsegyread" not in matching.programs_since_reading(history):
        return
    try:
        tape = Tape(path)
    except InputError:
        return
    with closing(tape):
        is_foreign = tape.header is not None and WRITER_CARD not in tape.header.cards[0]
        size = tape.structure.ns, tape.structure.count
    if is_foreign and size[0] == axes[0].n and size[1] <= math.prod(axis.n for axis in axes[1:]):
        raise InputError(
            f"tape={path} may be the file that sfsegyread read, and its headers would be lost; "
            "give the output another name, or remove that file first"
        )


@contextmanager
def open_original(
    path: str,
    history: str,
    axes: Sequence[Axis],
    overrides: Mapping[str, Any],
    name: str,
    reading: Reading | None = None,
) -> Iterator[Survey]:
    """The file at `path`, with its traces placed as are those of the data `name`.

    The data have this `history` and these `axes`. A `reading` overrules that of the history.
    """
    is_recorded = bool(reading or recorded_settings(history, READER))
    reading = replace(reading or recalled(history, path), **overrides)
    programs = matching.programs_since_reading(history)
    if "keys" not in overrides and (sorter := silent_mover(programs, axes)):
        raise InputError(
            f"{sorter} may have moved the traces of {name}, so they would get the wrong headers of "
            f"{path}; give keys= for their order, fastest first, as in keys=trace,cdp, or "
            "those of the reading if they are in its order"
        )
    with closing(reading.tape(path)) as tape:
        match = _Match(tape, reading, axes, programs, "keys" in overrides, name)
        survey = match.survey()
        if not is_recorded and survey.ns != axes[0].n == survey.stored_ns:
            survey = replace(match, reading=replace(reading, align=False)).survey()
        # A conversion writes the sampling afresh. A bare d1=1 means that the data have none.
        if axes[0].d > 0 and (axes[0].unit or sampling.is_depth(axes[0]) or axes[0].d != 1):
            survey.axes = (replace(axes[0], n=survey.ns), *survey.axes[1:])
        yield survey


def silent_mover(programs: Sequence[str], axes: Sequence[Axis]) -> str | None:
    """A program that moves traces and leaves no sign of it in the axes."""
    suspects = [name for name in programs if name in _SORTERS]
    suspects += ["sfrotate"] * (programs.count("sfrotate") % 2)  # A second run is taken to undo it.
    if all(axis.d > 0 for axis in axes):  # As after opt=i.
        suspects += ["sfreverse"] * (programs.count("sfreverse") % 2)
    return suspects[0] if suspects else None


@dataclass(frozen=True)
class _Match:
    """Settles the order of the data's traces. `has_keys` says that the user has just given it."""

    tape: Tape
    reading: Reading
    axes: Sequence[Axis]
    programs: Sequence[str]
    has_keys: bool
    name: str

    @property
    def spatial(self) -> list[Axis]:
        return [axis for axis in self.axes[1:] if axis.n > 1]

    @property
    def has_every_trace(self) -> bool:
        return math.prod(axis.n for axis in self.spatial) == self.tape.structure.count

    def survey(self) -> Survey:
        binnings = sum(name in _BINNERS for name in self.programs)
        is_list = len(self.spatial) <= 1
        if binnings % 2 or (binnings and not is_list):  # A second run, with inv=y, makes a list.
            if found := self._by_values(self.reading.keys if self.has_keys else None):
                return found
            raise InputError(
                f"the axes that sfintbin gave {self.name} are not the range of any usual header "
                f"fields of {self.tape.name}; name its xk= and yk= with keys=, and undo any "
                "windowing, or go back with sfintbin inv=y"
            )
        is_from_madagascar = any(name in matching.MADAGASCAR_READERS for name in self.programs)
        if is_from_madagascar and not self.reading.keys and self.has_every_trace:
            return self._from_madagascar()
        return self._as_read()

    def _from_madagascar(self) -> Survey:
        """Its reader lists the traces as the file does, and sfput may then give them any shape."""
        is_upright = len(self.spatial) < 2 or self.spatial[0].label == LABELS[TRACE]
        is_upright &= all(axis.d > 0 for axis in self.spatial)
        if is_upright or not any(name in TURNERS for name in self.programs):
            return self._shaped_as_data(self._read(keys=[TRACE]))
        if not matching.only_count(self.spatial) and (found := self._by_values(None)):
            return found
        raise InputError(
            f"{self.name} may have been transposed or reversed since it was read; undo that, or "
            "give keys= with the header field of each axis, or keys=trace for the order of the file"
        )

    def _as_read(self) -> Survey:
        """The grid of our reader, unless the axes have the values of other keys."""
        is_list = len(self.spatial) == 1 and self.has_every_trace
        is_plain = is_list and not self.reading.keys
        label = self.spatial[0].label if is_list else None
        survey = self._read(keys=[TRACE]) if is_plain and label == LABELS[TRACE] else self._read()
        own = [axis for axis in survey.axes[1:] if axis.n > 1]
        labels = {axis.label for axis in own} & {axis.label for axis in self.spatial}
        may_differ = not (labels - {LABELS[TRACE]} or matching.only_count(self.spatial))
        if (
            may_differ
            and not matching.have_same_values(self.spatial, own)
            and (
                found := self._by_values(survey.grid.keys if self.has_keys else None, survey)
                or self._by_values(None, survey)
            )
        ):
            return found
        if is_plain and survey.flags.auxiliary.any():  # The data were read by another program.
            return self._read(keys=[TRACE], flags=False)
        if is_plain and not label:
            if not np.array_equal(survey.grid.traces, np.arange(survey.grid.size)):
                raise InputError(
                    f"{self.name} does not say what order its traces are in; give keys=trace for "
                    f"that of {self.tape.name}, or keys={','.join(survey.grid.keys)} for that of "
                    f"{READER}"
                )
            return self._read(keys=[TRACE])
        is_sorted = any(name in _SORTERS for name in self.programs)
        if is_sorted and is_list and len(survey.grid.traces) == self.spatial[0].n:
            return self._shaped_as_data(survey)
        return survey

    def _by_values(self, keys: Sequence[str] | None, survey: Survey | None = None) -> Survey | None:
        survey = survey or self._read(keys=[TRACE], ungridded=False)
        axes = self.axes[1 : 1 + len(keys)] if keys else self.spatial
        if not axes or math.prod(a.n for a in axes) != math.prod(a.n for a in self.spatial):
            return None
        if (grid := matching.grid_by_values(survey, axes, keys, self.name)) is None:
            return None
        survey.grid, survey.axes = grid, (survey.axes[0], *grid.axes)
        return survey

    def _shaped_as_data(self, survey: Survey) -> Survey:
        """The survey's traces in their order, with no holes between them, on the data's axes."""
        axes = tuple(self.axes[1:])
        survey.grid = replace(survey.grid, axes=axes, cells=np.arange(len(survey.grid.traces)))
        survey.axes = (survey.axes[0], *axes)
        return survey

    def _read(self, **changes: Any) -> Survey:
        """Headers that are only copied may leave the sample interval in doubt."""
        reading = replace(self.reading, **changes)
        try:
            return reading.survey(self.tape, _ignore)
        except InputError:
            step = self.axes[0].d if 0 < self.axes[0].d < math.inf else 1.0
            return replace(reading, dt=reading.dt or step).survey(self.tape, _ignore)


def _ignore(_message: str) -> None:
    """The reader has given its warnings already."""

"""Whether data still have the traces that were read, and if not, how they relate to those."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any

from rsfrank.errors import InputError
from rsfrank.io.header import MAX_AXES, Axis, Header
from rsfrank.io.history import recorded_settings
from rsfrank.io.segy.grid.bin_grid import HEADER_PREFIX, BinGrid
from rsfrank.io.segy.grid.keys import LABELS, TRACE
from rsfrank.io.segy.reading import matching, original
from rsfrank.io.segy.reading.relation import Relation, relate
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.storage.tape import Tape, fingerprint
from rsfrank.params.words import to_int

INTERPOLATOR = "sfrrinterp"
_STACKERS = {"sfstack", "sfrrstack"}
_WINDOWS = {"sfwindow", "sfrrwindow"}
_RELABELLERS = {"sfput", "sfrrput"}  # After these, the values of an axis may be anything.


def every_axis(header: Header) -> list[Axis]:
    """The axes, with those of one sample that a window has moved to the end."""
    last = max((k for k in range(1, MAX_AXES + 1) if f"n{k}" in header), default=0)
    return [header.axis(number) for number in range(1, last + 1)]


def coordinate_keys(history: str, axes: Sequence[Axis]) -> list[str] | None:
    """The keys that coord= listed, if the data are on a grid that was made from them."""
    recorded = recorded_settings(history, original.READER) or {}
    if not {"coord", "keys"} <= set(recorded) or _is_list(axes, history):
        return None
    keys, labels = recorded["keys"].split(","), [axis.label for axis in axes[1:]]
    return labels if set(labels) <= set(keys) else keys  # The labels follow a transposition.


def travelling_grid(header: Header) -> BinGrid | None:
    """The bin grid of the file that the data were read from, while their axes still fit it."""
    is_intact = not _RELABELLERS & set(matching.programs_since_reading(header.history))
    return BinGrid.recorded(header, HEADER_PREFIX) if is_intact else None


def _is_list(axes: Sequence[Axis], history: str) -> bool:
    """Whether the one spatial axis counts the traces that were read, or some or more of them."""
    long = [axis for axis in axes[1:] if axis.n > 1]
    is_relabelled = _RELABELLERS & set(matching.programs_since_reading(history))
    return len(long) <= 1 and all(
        axis.label == LABELS[TRACE] and (axis.d == 1 or not is_relabelled)
        for axis in long or axes[1:2]
    )


@contextmanager
def open_related(
    path: str,
    history: str,
    axes: Sequence[Axis],
    overrides: Mapping[str, Any],
    reading: original.Reading | None = None,
    vouched_for: bool = False,
) -> Iterator[Relation | Tape | None]:
    """How the file at `path` relates to data that have this `history` and these `axes`.

    It gives None if their traces are to be taken for the file's own, and the bare tape if they are
    new but cannot be placed among its traces. `vouched_for` says that the caller has given the
    axes, so that the history need not explain them. A `reading` overrules that of the history.
    """
    programs = set(matching.programs_since_reading(history))
    recorded = recorded_settings(history, original.READER) or {}
    interpolation = recorded_settings(history, INTERPOLATOR) or {}
    reading = reading or original.recalled(history, path)
    is_binned = reading.ungridded and not _is_list(axes, history)
    is_moved = is_binned or "coord" in interpolation
    is_new = is_binned or INTERPOLATOR in programs or bool(programs & _STACKERS)
    is_cut = bool(programs & _WINDOWS) and not programs & _RELABELLERS
    is_cut = is_cut and recorded.get("fingerprint") == fingerprint(path)
    if not (is_new or is_cut or vouched_for):
        yield None
        return
    is_only_finer = not (is_moved or programs & {*_STACKERS, *_WINDOWS, *original.TURNERS})
    is_foreign = bool(programs & set(matching.MADAGASCAR_READERS))
    spatial = [axis for axis in axes[1:] if axis.n > 1]
    if is_foreign and is_only_finer and "up" in interpolation:
        # Madagascar's programs may have shaped the data in any way before they were made finer.
        coarse = _before_interpolation(axes, interpolation)
        with original.open_original(path, history, coarse, overrides, "the input") as survey:
            finer = Relation.as_read(survey).finer([axis.n for axis in spatial])
            yield None if coarse == list(axes) else finer or survey.tape
        return

    # Here keys= names the data's axes, unless nothing else says how the file was read.
    reading = replace(
        reading, **{k: v for k, v in overrides.items() if k != "keys" or not reading.keys}
    )
    with closing(reading.tape(path)) as tape:
        survey = _survey(replace(reading, keys=[TRACE]) if is_foreign else reading, tape, axes[0])
        own = [axis for axis in survey.axes[1:] if axis.n > 1]
        is_as_read = not is_moved and sorted(a.n for a in own) == sorted(a.n for a in spatial)
        if is_as_read and (axes[0].n == survey.ns or not (is_new or is_cut)):
            yield None
            return
        relation, labels = None, {axis.label for axis in spatial}
        if "keys" in overrides or not original.silent_mover(sorted(programs), axes):
            if is_only_finer and (INTERPOLATOR in programs or labels == {""}):
                relation = Relation.as_read(survey).finer([axis.n for axis in spatial])
            # Madagascar counts traces in its own way.
            if relation is None and not (is_foreign and LABELS[TRACE] in labels):
                was_stacked = bool(programs & _STACKERS)
                relation = relate(survey, axes[1:], overrides.get("keys"), is_binned, was_stacked)
        yield relation or (tape if is_new else None)


def _before_interpolation(axes: Sequence[Axis], settings: Mapping[str, str]) -> list[Axis]:
    """The axes that sfrrinterp was given, from its settings up= and dim=."""
    factors = [to_int(each) or 1 for each in settings["up"].split(",")]
    coarse = list(axes)
    for k, axis in list(enumerate(axes))[1 : to_int(settings.get("dim", ""))]:
        up = factors[min(k, len(factors)) - 1] if axis.n > 1 else 1
        coarse[k] = replace(axis, n=(axis.n - 1) // up + 1, d=axis.d * up)
    return coarse


def _survey(reading: original.Reading, tape: Tape, first: Axis) -> Survey:
    """Only the headers are wanted, so the interval and the geometry may stay in doubt."""
    fallback = replace(reading, dt=reading.dt or (first.d if first.d > 0 else 1.0))
    for each in (reading, fallback):
        try:
            return each.survey(tape, lambda _: None)
        except InputError:
            continue
    return replace(fallback, keys=reading.keys or [TRACE]).survey(tape, lambda _: None)

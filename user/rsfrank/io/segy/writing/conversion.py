"""Trace headers for another file: Seismic Unix from SEG-Y or the reverse, or other sampling."""

from collections.abc import Callable

import numpy as np

from rsfrank.io.segy.reading.flags import SEISMIC
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.reading.vertical import StoredAxis, time_scalars
from rsfrank.io.segy.storage import fields, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, LARGEST_SHORT, column, put
from rsfrank.io.segy.storage.records import write_at
from rsfrank.io.segy.storage.structure import Structure
from rsfrank.io.segy.writing import blank
from rsfrank.io.segy.writing.output import TraceOutput, Wishes

_DELAY = BYTES["delrt"]


class Translation:
    """Turns the survey's trace headers into those of a file with this `structure`.

    If the file `restarts`, all of its traces start with the axis `vertical`, and have no weights.
    `losses` gathers a warning for whatever has no place in it.
    """

    def __init__(
        self,
        survey: Survey,
        structure: Structure,
        vertical: StoredAxis | None,
        restarts: bool = False,
    ) -> None:
        self._survey, self.structure, self._vertical = survey, structure, vertical
        self._restarts, self.losses = restarts, set[str]()
        self._is_resampled = restarts and (
            survey.alignment.shifts is not None
            or survey.alignment.is_astray.any()
            or survey.tape.structure.sizes is not None
            or (structure.ns, vertical) != (survey.tape.structure.ns, StoredAxis.of(survey.axes[0]))
        )
        if survey.tape.structure.is_su and not structure.is_su:
            found = survey.tape.fields(seismic_unix.FLOATS)
            self._segy_fields = seismic_unix.segy_fields(found)
            if seismic_unix.float_fields(found) & {seismic_unix.D2, seismic_unix.F2}:
                self.losses.add("SEG-Y has no place for the floats d2 and f2, which are left out")

    def read(self, traces: np.ndarray) -> np.ndarray:
        """The new headers of these traces."""
        distinct, which = np.unique(traces, return_inverse=True)
        blocks = self._survey.tape.blocks(distinct)
        headers = [self(some, self._survey.tape.read(some)["header"]) for some in blocks]
        return np.asarray(np.concatenate(headers)[which])

    def __call__(self, traces: np.ndarray, stored: np.ndarray) -> np.ndarray:
        old, new = self._survey.tape.structure, self.structure
        if self._vertical is None:  # The file is a copy.
            return stored.copy()
        reordered = seismic_unix.reordered if old.is_su or new.is_su else fields.reordered
        headers = reordered(stored, old.order, new.order)
        put(headers, BYTES["ns"], new.order, new.ns if new.ns <= blank.LONGEST_TRACE else 0)
        if stored[:, HEADER_BYTES:].any():
            self.losses.add("the new file has no extension trace headers, so they are left out")
        if new.is_su != old.is_su or (self._restarts and self._survey.flags.weights[traces].any()):
            put(headers, BYTES["trwf"], new.order, 0)
        if new.is_su != old.is_su:  # The two formats agree up to byte 180.
            headers[:, seismic_unix.D1 - 1 :] = 0
            if new.is_su:
                self._end_as_seismic_unix(headers, stored)
            else:
                self._end_as_segy(headers, traces)
        if new.is_su != old.is_su or self._is_resampled:
            times = self._times(stored, traces)
            if self._restarts:
                times[_DELAY] = np.full(len(traces), self._vertical.delay)
            self.losses |= blank.set_sampling(headers, new, self._vertical, times)
        return headers

    def _end_as_seismic_unix(self, headers: np.ndarray, stored: np.ndarray) -> None:
        old, new = self._survey.tape.structure, self.structure
        for byte, place in seismic_unix.KEPT.items():
            put(headers, place, new.order, column(stored, byte, old.order))
        headers[:, seismic_unix.MARK_BYTES] = seismic_unix.MARK
        applied = [BYTES["sctrh"] - 1, BYTES["sctrh"]]
        if np.delete(stored[:, :HEADER_BYTES], applied, axis=1)[:, BYTES["sp"] - 1 :].any():
            self.losses.add("Seismic Unix has no place for bytes 197-240, which are left out")

    def _end_as_segy(self, headers: np.ndarray, traces: np.ndarray) -> None:
        order = self.structure.order
        for byte, values in self._segy_fields.items():
            put(headers, byte, order, values[traces])
        codes = column(headers, BYTES["trid"], order)  # The text header says that it is depth.
        codes[codes == seismic_unix.DEPTH_CODE] = SEISMIC
        put(headers, BYTES["trid"], order, codes)

    def _times(self, stored: np.ndarray, traces: np.ndarray) -> dict[int, np.ndarray]:
        """The fields that the time scalar covers, in milliseconds."""
        tape = self._survey.tape
        order = tape.structure.order
        scalars = time_scalars(tape, column(stored, BYTES["sctrh"], order))
        times = {byte: fields.scaled(column(stored, byte, order), scalars) for byte in fields.TIMES}
        if tape.structure.is_su:  # Its float may have more digits. A filled trace has a new delay.
            delays, alignment = self._survey.sampling.delays, self._survey.alignment
            both = np.clip([delays[traces], times[_DELAY]], -LARGEST_SHORT, LARGEST_SHORT)
            was_filled = alignment.is_astray[traces] & (np.ptp(both, axis=0) >= 1)
            times[_DELAY] = delays[np.where(was_filled, alignment.earliest, traces)]
        return times


class Conversion:
    """Traces get one length, and lose their weighting factors and their extension headers."""

    def __init__(
        self, survey: Survey, descriptor: int, wishes: Wishes, warn: Callable[[str], None]
    ) -> None:
        self._descriptor, self._wishes, self._warn = descriptor, wishes, warn
        self._vertical, old = StoredAxis.of(survey.axes[0]), survey.tape.structure
        structure = blank.new_structure(old.ns, old.count, wishes, old.order)
        self.output = TraceOutput(structure, descriptor, True, warn, survey.flags.weights)
        self.translation = Translation(survey, structure, self._vertical)

    def write(self, traces: np.ndarray, records: np.ndarray, values: np.ndarray) -> None:
        if len(traces):
            self.output.write(traces, self.translation(traces, records["header"]), values)

    def finish(self) -> None:
        new, losses = self.output.structure, sorted(self.translation.losses)
        for message in (*losses, *blank.caveats(new, self._vertical, self._wishes)):
            self._warn(message)
        if not new.is_su:
            lines = ["TRACE HEADERS ARE THOSE OF A SEISMIC UNIX FILE"]
            write_at(self._descriptor, blank.file_header(new, self._vertical, lines), 0)

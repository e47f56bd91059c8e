"""The trace headers of new traces that stand among recorded ones."""

from itertools import pairwise

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.grid import angles
from rsfrank.io.segy.grid.keys import DERIVED, LINES, POSITIONS, SCALAR_BYTES
from rsfrank.io.segy.reading.flags import DEAD_CODES
from rsfrank.io.segy.reading.relation import Relation
from rsfrank.io.segy.storage import fields, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES, HEADER_BYTES, INTERPOLATED, column, put
from rsfrank.io.segy.writing.conversion import Translation
from rsfrank.io.segy.writing.new_traces import Fields, NewTraces

BIN_NUMBERS = ("cdp", *LINES)
# These say how to read the other fields, so they come from the nearest trace in any case.
_UNITS = ("scalel", "scalco", "counit", "delrt", "ns", "dt", "trwf", "scalsp", "sctrh")
# Past byte 180, vendors and Seismic Unix put four-byte numbers across the standard's fields.
_STARTS = [byte for byte in BYTES.values() if byte < seismic_unix.D1]
_STARTS += range(seismic_unix.D1, HEADER_BYTES + 2, 4)
_PROBES = 2000  # traces that show which fields are constant
_FINE_SCALAR, _CLOSE = -100, 0.05  # A position is stored to within this, if need be by that scalar.


class NewHeaders:
    """A new trace gets its own place, and whatever else its recorded neighbours agree on."""

    def __init__(self, relation: Relation, translation: Translation) -> None:
        self._relation, self._translation = relation, translation
        self._traces, self._order = NewTraces(relation), translation.structure.order
        live = self._traces.recorded
        probes = translation.read(np.random.default_rng(0).permutation(live)[:_PROBES])
        self._varies = _by_field((probes != probes[0]).any(axis=0)[None])[0]
        self._is_marked = translation.structure.is_su and seismic_unix.is_marked(probes[0])

    def nearest(self, cells: np.ndarray) -> np.ndarray:
        """The recorded traces whose headers those of these cells start from."""
        return np.asarray(self._traces.fields(cells)[1][0])

    def of(
        self, cells: np.ndarray, serials: np.ndarray, is_live: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The headers of these cells, and `nearest`. `serials` number them in the new file."""
        found, (first, second) = self._traces.fields(cells)
        headers = self._shared(first, second)
        self._put_positions(headers, found)
        for key, values in (found | self._numbers(found)).items():
            if key not in (*POSITIONS, *DERIVED):
                self.put(headers, key, values)
        for key in ("tracl", "tracr"):
            self.put(headers, key, serials)
        codes = np.where(is_live, self._relation.survey.flags.live_code, DEAD_CODES[0])
        is_depth = column(headers, BYTES["trid"], self._order) == seismic_unix.DEPTH_CODE
        codes = np.where(is_depth & is_live, seismic_unix.DEPTH_CODE, np.maximum(codes, 1))
        self.put(headers, "trid", codes + INTERPOLATED)
        return headers, first

    def put(self, headers: np.ndarray, key: str, values: np.ndarray) -> None:
        """Sets a field, by its key, under the scalar that the headers have."""
        line_bytes = self._relation.survey.line_bytes
        byte = line_bytes.get(key) or (int(key) if key.isdecimal() else BYTES[key])
        if key not in LINES and any(abs(byte - each) < 4 for each in line_bytes.values()):
            return
        if byte in SCALAR_BYTES and key not in LINES and not key.isdecimal():
            values = fields.scaled(values, -column(headers, SCALAR_BYTES[byte], self._order))
        if self._translation.structure.is_su and byte >= seismic_unix.D1:
            if self._is_marked and byte in seismic_unix.KEPT:
                byte = seismic_unix.KEPT[byte]
            elif key not in self._traces.known or not self._relation.survey.tape.structure.is_su:
                return
        is_wide = key in LINES and byte > seismic_unix.D1 and byte % 4 == 1
        kind = "i4" if is_wide and self._varies[byte + 2] else fields.kind_at(byte)
        whole = np.floor(values + 1e-3) if key in BIN_NUMBERS else np.rint(values)
        if np.abs(whole).max() > np.iinfo(kind).max:
            raise InputError(f"{key} reaches {np.abs(whole).max():g}, too much for its field")
        put(headers, byte, self._order, whole, kind)

    def _shared(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The headers of the `first` traces, less what is their own."""
        headers, relation = self._translation.read(first), self._relation
        is_own = np.broadcast_to(self._varies, (len(first), HEADER_BYTES))
        if not (relation.is_stack or (len(relation.axes) > 2 and relation.is_binned)):
            differs = _by_field(headers != self._translation.read(second))
            is_own = differs | (is_own & (first == second)[:, None])
        standard = np.where(is_own, 0, headers[:, :HEADER_BYTES]).astype(np.uint8)
        for byte in (*(BYTES[name] for name in _UNITS), BYTES["trid"]):
            standard[:, byte - 1 : byte + 1] = headers[:, byte - 1 : byte + 1]
        if self._translation.structure.is_su:  # Its floats d1 and f1 give the sampling.
            floats = slice(seismic_unix.D1 - 1, seismic_unix.D2 - 1)
            standard[:, floats] = headers[:, floats]
        headers[:, :HEADER_BYTES] = standard
        for byte in fields.EXTENDED.values() if relation.survey.tape.has_extension() else ():
            if byte != fields.EXTENDED[BYTES["dt"]]:  # These would overrule the standard fields.
                headers[:, byte - 1 : byte + 7] = 0
        return headers

    def _put_positions(self, headers: np.ndarray, found: Fields) -> None:
        codes = column(headers, BYTES["counit"], self._order) * self._traces.are_angles
        places = np.array([angles.packed(found[key], codes) for key in POSITIONS])
        scalars = column(headers, BYTES["scalco"], self._order)
        stored = fields.scaled(np.rint(fields.scaled(places, -scalars)), scalars)
        is_coarse = np.abs(stored - places).max(axis=0) > _CLOSE * 1.001
        has_room = np.abs(places).max(axis=0) * -_FINE_SCALAR < 2**31 - 1
        put(
            headers,
            BYTES["scalco"],
            self._order,
            np.where(is_coarse & has_room, _FINE_SCALAR, scalars),
        )
        for key, values in zip(POSITIONS, places, strict=True):
            self.put(headers, key, values)

    def _numbers(self, found: Fields) -> Fields:
        """A shot or a channel between two recorded ones is numbered after the last of them."""
        numbers, relation = {}, self._relation
        for key, axis, places in zip(relation.keys, relation.axes, relation.points.T, strict=True):
            if key in ("fldr", "ep", "tracf"):
                values = axis.o + axis.d * np.arange(axis.n)
                between = np.sort(values[np.abs(values - np.rint(values)) > 1e-3])
                last = max(values.max(), axis.o + axis.d * places.max())
                rank = np.searchsorted(between, found[key] - 1e-6)
                is_between = np.abs(found[key] - np.rint(found[key])) > 1e-3
                numbers[key] = np.where(is_between, np.ceil(last - 1e-3) + 1 + rank, found[key])
        return numbers


def _by_field(is_set: np.ndarray) -> np.ndarray:
    """For rows of a flag for each byte of a header: whether any byte of its field has it."""
    sizes = [stop - start for start, stop in pairwise(_STARTS)]
    starts = np.subtract(_STARTS[:-1], 1)
    return np.repeat(
        np.logical_or.reduceat(is_set[:, :HEADER_BYTES], starts, axis=1), sizes, axis=1
    )

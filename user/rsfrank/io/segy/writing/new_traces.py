"""Where a trace that was never recorded lies: its source, receiver, CDP, offset and elevations.

Positions are complex numbers, x + iy. A field that the file leaves blank is left out.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rsfrank.io.segy.grid.keys import ALONG_LINES, ENDS, LINES, POSITIONS
from rsfrank.io.segy.reading.relation import Relation
from rsfrank.io.segy.storage.fields import BYTES
from rsfrank.io.segy.writing.neighbours import Neighbours, terrain

HEIGHTS = {"s": ("selev", "sdepth", "sdel", "swdep"), "g": ("gelev", "gdel", "gwdep")}
_OF_THE_BIN = ("cdpx", "cdpy", "mx", "my", "cdp", "sp", *LINES)
_MIDPOINT_KEYS = ("cdp", *LINES, "mx", "my", "cdpx", "cdpy")
_OFFSET_KEYS = ("offset", "distance", "hx", "hy", "hxline", "hiline")
_VECTORS = ({*ALONG_LINES}, {"hx", "hy"}, {"distance", "azimuth"})  # These settle both ends.
_FIELDS = (*POSITIONS, "offset", "cdp", "sp", *LINES, *HEIGHTS["s"], *HEIGHTS["g"])
_WHOLE = 1.5  # Offsets and positions are often rounded, and may then disagree by this much.

Fields = dict[str, np.ndarray]


class NewTraces:
    """Works out the header fields of any cells of a relation's grid."""

    def __init__(self, relation: Relation) -> None:
        self._relation, survey = relation, relation.survey
        self._grid, keys = survey.bin_grid, relation.keys
        # Dead traces often have blank headers.
        is_live = ~(survey.flags.dead | survey.alignment.is_astray)[relation.traces]
        used = is_live if is_live.any() else ~is_live
        self.recorded, points = relation.traces[used], relation.points[used]
        found = survey.key_values([*_FIELDS, "counit"], self.recorded)
        self.are_angles = bool(found.pop("counit").any())
        if {BYTES["cdpx"], BYTES["cdpy"]} & set(survey.line_bytes.values()):
            _set_place(found, "cdp", np.zeros(len(points), complex))
        self.known = known = {key for key, values in found.items() if values.any()}
        self._ends = {end: _place(found, end) for end in "sg"}
        self._has_ends = all(each.any() for each in self._ends.values())
        lengths = np.abs(self._ends["g"] - self._ends["s"])
        misses = np.abs(lengths - np.abs(found["offset"])) - 0.02 * lengths
        self._offset_is_length = (
            self._has_ends and not self.are_angles and np.median(misses) <= _WHOLE
        )
        self._has_cdps = bool(known & {"cdpx", "cdpy"})
        self._has_offsets = "offset" in known
        if self._has_ends:
            _set_place(found, "m", (self._ends["s"] + self._ends["g"]) / 2)
            known |= {"mx", "my"}

        # Each field goes to the one place that interpolates it, and is then let go.
        found = {key: found[key] for key in known}
        self._terrains = {
            end: terrain(self._ends[end], {key: found.pop(key) for key in varying})
            for end, names in HEIGHTS.items()
            if relation.is_binned and self._has_ends
            if (varying := [key for key in names if key in found and np.ptp(found[key])])
        }
        self._bin_axes = [k for k, key in enumerate(keys) if key in _MIDPOINT_KEYS]
        self._by_bin = None
        if self._bin_axes and (relation.is_binned or set(keys) & set(_OFFSET_KEYS)):
            of_the_bin = {key: found.pop(key) for key in known if key in _OF_THE_BIN}
            self._by_bin = Neighbours(points[:, self._bin_axes], of_the_bin)
            del of_the_bin
        if self._by_bin and relation.is_binned and any(set(keys) >= each for each in _VECTORS):
            found = {key: found[key] for key in found if key not in (*ENDS, "offset")}
        self._by_cell = Neighbours(points, found)

    def fields(self, cells: np.ndarray) -> tuple[Fields, np.ndarray]:
        """The fields of these cells by key, and for each the two recorded traces most like it."""
        relation = self._relation
        index = np.unravel_index(cells, [axis.n for axis in relation.axes], order="F")
        targets = np.transpose(index).astype(float)
        found, nearest = self._by_cell.at(targets)
        if self._by_bin:
            found |= self._by_bin.at(targets[:, self._bin_axes])[0]
        along = {
            key: axis.o + axis.d * places
            for key, axis, places in zip(relation.keys, relation.axes, index, strict=True)
            if key
        }
        zeros = dict.fromkeys((*POSITIONS, "mx", "my", "offset"), np.zeros(len(cells)))
        found = zeros | found | along
        centre = self._centre(found, along)
        source, receiver = _place(found, "s"), _place(found, "g")
        if self._has_ends:
            source, receiver = self._source_and_receiver(found, along, centre, nearest)
        if centre is None:
            centre = self._bin_of(found, (source + receiver) / 2)
        if self._grid and not set(LINES) & set(along) and (self._has_ends or self._has_cdps):
            found |= dict(zip(LINES, self._grid.lines(centre), strict=True))
        if "offset" not in along:
            found["offset"] = self._offset(found, along, np.abs(receiver - source))
        if self._bin_axes and self._needs_cdp_numbers(found, along):
            found["cdp"] = self._count(index, self._bin_axes)
        if self._bin_axes and relation.is_binned and "cdpt" not in along:
            found["cdpt"] = self._count(index, sorted(set(range(len(index))) - set(self._bin_axes)))
        for end, place in (("s", source), ("g", receiver), ("cdp", centre)):
            _set_place(found, end, place)
            found |= self._terrains[end](place) if end in self._terrains else {}
        return found, self.recorded[nearest]

    def _count(self, index: Sequence[np.ndarray], axes: Sequence[int]) -> np.ndarray:
        """The cells of these axes, numbered from 1."""
        count = 0 * index[0]
        for k in reversed(axes):
            count = count * self._relation.axes[k].n + index[k]
        return count + 1

    def _centre(self, found: Fields, along: Fields) -> np.ndarray | None:
        """The CDP's position, if the cell's own axes settle it."""
        if self._grid and set(LINES) <= set(along):
            return self._grid.position(along["xline"], along["iline"])
        if not self._bin_axes:
            return None
        is_by_midpoint = bool({"mx", "my"} & set(along)) or not self._has_cdps
        return _place(found, "m" if is_by_midpoint else "cdp")

    def _bin_of(self, found: Fields, midpoint: np.ndarray) -> np.ndarray:
        if self._grid and self._has_ends and (midpoint != _place(found, "s")).any():
            return self._grid.position(*self._grid.lines(midpoint))
        return midpoint if self._has_ends and not self._has_cdps else _place(found, "cdp")

    def _source_and_receiver(
        self, found: Fields, along: Fields, centre: np.ndarray | None, nearest: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        source, receiver = _place(found, "s"), _place(found, "g")
        if not self._relation.is_binned:
            return source, receiver
        between = receiver - source
        offset = self._offset_vector(along, between, nearest[0])
        if centre is not None:
            return centre - offset / 2, centre + offset / 2
        # In a shot gather the source stays put, and in a receiver gather the receiver.
        moves = [np.abs(np.subtract(*self._ends[end][nearest])) + 1e-9 for end in "sg"]
        share = moves[0] / (moves[0] + moves[1])
        if {"sx", "sy", "fldr", "ep"} & set(along) or {"gx", "gy"} & set(along):
            share = np.full(len(share), float(bool({"gx", "gy"} & set(along))))
        return source - share * (offset - between), receiver + (1 - share) * (offset - between)

    def _offset_vector(self, along: Fields, between: np.ndarray, nearest: np.ndarray) -> np.ndarray:
        """From source to receiver: as the axes say, and otherwise as it is `between` neighbours."""
        if not set(along) & set(_OFFSET_KEYS):
            return 0 * between if self._relation.is_stack and self._bin_axes else between
        length = along.get("distance", along.get("offset") if self._offset_is_length else None)
        if length is not None and "azimuth" in along:
            return np.asarray(np.abs(length) * np.exp(1j * np.radians(90 - along["azimuth"])))
        frames = [(("hx", "hy"), (1 + 0j, 1j))]
        frames += [(("hxline", "hiline"), self._grid.directions)] if self._grid else []
        for keys, directions in frames:
            for key, direction in zip(keys, directions, strict=True):
                if key in along:
                    between = between + direction * (along[key] - (between / direction).real)
        if length is None:
            return between
        # Neighbours on both sides of a split spread cancel, and then the nearer gives the way.
        own = self._ends["g"][nearest] - self._ends["s"][nearest]
        way = np.where(np.abs(between) > np.abs(length) / 2, between, own)
        is_right = np.abs(np.abs(between) - np.abs(length)) <= _WHOLE / 2
        is_right &= not self._bin_axes
        return np.where(is_right, between, np.abs(length) * np.exp(1j * np.angle(way)))

    def _offset(self, found: Fields, along: Fields, length: np.ndarray) -> np.ndarray:
        has_own = bool(set(along) & set(_OFFSET_KEYS))
        if self._relation.is_stack and self._bin_axes and not has_own:
            return 0 * length
        if self._relation.is_binned and has_own:
            return along.get("distance", length)
        is_length = self._offset_is_length and self._has_offsets
        return np.copysign(length, found["offset"]) if is_length else found["offset"]

    def _needs_cdp_numbers(self, found: Fields, along: Fields) -> bool:
        """Whether the cells are bins that the file has not numbered."""
        is_other_grid = bool({"mx", "my"} & set(along) or (self._grid and self._grid.is_given))
        return (
            self._relation.is_binned
            and "cdp" not in along
            and (is_other_grid or "cdp" not in found)
        )


def _place(found: Fields, name: str) -> np.ndarray:
    return np.asarray(found[f"{name}x"] + 1j * found[f"{name}y"])


def _set_place(found: Fields, name: str, place: np.ndarray) -> None:
    found[f"{name}x"], found[f"{name}y"] = place.real, place.imag

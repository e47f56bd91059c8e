"""Trace header fields for the cells of a regular grid: line numbers, offsets and positions."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.header import Axis
from rsfrank.io.segy.grid import angles
from rsfrank.io.segy.grid.bin_grid import BinGrid
from rsfrank.io.segy.grid.keys import (
    ALONG_LINES,
    DERIVED,
    ENDS,
    LINES,
    POSITIONS,
    TRACE,
    bytes_needed,
    key_by_label,
    standard_name,
)
from rsfrank.io.segy.storage import fields, seismic_unix
from rsfrank.io.segy.storage.fields import BYTES
from rsfrank.io.segy.writing.blank import axis_card

_LENGTHS = (*POSITIONS, *DERIVED, "offset")
_OFFSETS = ("offset", "hx", "hy", "distance", *ALONG_LINES)
_SPARE_KEYS = ("tracf", "fldr", "ep", "cdpt", "tracr", "sp")
_METRES = {"m": 1, "km": 1000}
_SCALARS = (1, -10, -100, -1000, -10000)


def keys_for(axes: Sequence[Axis], wanted: Sequence[str] | None) -> list[str]:
    """The field that each axis is written to: as wanted, or by its label, or by its place."""
    if wanted:
        bytes_needed(wanted, {})
        if len(wanted) < len(axes) or len(set(wanted)) < len(wanted):
            raise InputError(
                f"keys= must name {len(axes)} different fields, one for each of axes 2, ..."
            )
    named = (
        [standard_name(key) for key in wanted] if wanted else [key_by_label(a.label) for a in axes]
    )
    keys = [key if key != TRACE and key not in named[:k] else "" for k, key in enumerate(named)]
    keys = keys[: len(axes)]
    # The slowest of the axes that are left are the lines, and one before those is the offset.
    unnamed = [k for k, key in enumerate(keys) if not key]
    lines = [key for key in LINES if key not in keys][: len(unnamed)]
    inner = len(unnamed) - len(lines)
    spare = [key for key in ("offset",) * (inner == 1) + _SPARE_KEYS if key not in keys][:inner]
    for k, key in zip(unnamed, spare + lines, strict=True):
        keys[k] = key
    return keys


class AxisHeaders:
    """Works out the fields of any cells. `axes` are the spatial ones, and `keys` their fields.

    `listed` has values for every cell, by key, for fields that follow no even axis. A `grid` puts
    line numbers on the map.
    """

    def __init__(
        self,
        axes: Sequence[Axis],
        keys: Sequence[str],
        is_su: bool,
        listed: Mapping[str, np.ndarray] | None = None,
        grid: BinGrid | None = None,
    ) -> None:
        self._grid = grid if set(LINES) <= set(keys) else None
        self._axes, self._is_su = dict(zip(keys, axes, strict=True)), is_su
        self._listed, self._shape = listed or {}, [axis.n for axis in axes]
        if not all(np.isfinite([axis.o, axis.d]).all() for axis in axes):
            raise InputError("an axis has no finite origin or step; correct o2=, d2=, and so on")
        # Positions are linear in the indices, so these cells show their range and their decimals.
        picks = np.array(list(product(*({0, min(1, a.n - 1), a.n - 1} for a in axes)))).T
        cells = np.ravel_multi_index(tuple(picks), self._shape, order="F")
        positions = self._positions(np.arange(math.prod(self._shape)) if listed else cells)
        self.scalar = _scalar_for(np.array(list(positions.values())))

    @property
    def unit_code(self) -> int:
        """That of bytes 89-90: 1 for lengths, or else the kind of angle."""
        units = {axis.unit for key, axis in self._axes.items() if key in (*POSITIONS, "mx", "my")}
        return next((code for code, unit in angles.AXIS_UNITS.items() if unit in units), 1)

    @property
    def measurement_system(self) -> int:
        units = {axis.unit.lower() for axis in self._axes.values()}
        return 2 if "ft" in units else int(bool(units & set(_METRES)))

    @property
    def has_fractional_offsets(self) -> bool:
        """Whether offsets are too close for their field, which holds whole numbers."""
        if "offset" not in self._axes or self._axes["offset"].n == 1:
            return False
        return bool(np.ptp(self._lengths("offset", np.arange(2))) < 1 - 1e-6)

    def describe(self) -> list[str]:
        """Lines for the text header."""
        lines = [
            axis_card(number, axis) + ("" if key in DERIVED else f", BYTE {_byte(key)}")
            for number, (key, axis) in enumerate(self._axes.items(), 2)
        ]
        return [*lines, "INLINE: BYTE 189, CROSSLINE: 193, CDP X: 181, CDP Y: 185, SCALAR: 71"]

    def values(self, cells: np.ndarray) -> tuple[dict[int, np.ndarray], dict[int, np.ndarray]]:
        """By byte: the fields that the axes give, and others that are only sensible defaults."""
        index, where = self._index(cells), self._positions(cells)
        given = {key: self._numbers(key, index[key]) for key in index if key not in _LENGTHS}
        given |= {
            key: values[cells]
            for key, values in self._listed.items()
            if key not in _LENGTHS and not (values % 1).any()
        }
        defaults = self._defaults(index, given, np.ones(len(cells), int))
        given |= {
            key: np.rint(fields.scaled(where[key], np.array(-self.scalar))) for key in POSITIONS
        }
        given["scalco"] = np.full(len(cells), self.scalar)
        if "offset" in self._listed:
            given["offset"] = np.rint(self._listed["offset"][cells])
        elif self.has_fractional_offsets:
            given["offset"] = index["offset"] + 1
        elif "offset" in index:
            given["offset"] = np.rint(self._lengths("offset", index["offset"]))
        elif {*index, *self._listed} & {"hx", "hy", "distance", *ALONG_LINES, *ENDS}:
            given["offset"] = np.rint(
                np.hypot(where["gx"] - where["sx"], where["gy"] - where["sy"])
            )
        if self._is_su:  # It has no room for these, so by custom the lines go into cdp and fldr.
            numbers = defaults | given
            defaults |= {"cdp": numbers["xline"], "fldr": numbers["iline"]}
        return self._by_byte(given), self._by_byte(defaults)

    def _index(self, cells: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(self._axes, np.unravel_index(cells, self._shape, order="F"), strict=True))

    def _by_byte(self, values: dict[str, np.ndarray]) -> dict[int, np.ndarray]:
        for key, each in values.items():
            if np.abs(each).max() > np.iinfo(fields.kind_at(_byte(key))).max:
                raise InputError(
                    f"{key} reaches {np.abs(each).max():g}, too much for its header field"
                )
        last = seismic_unix.D1 if self._is_su else fields.HEADER_BYTES
        return {_byte(key): each for key, each in values.items() if _byte(key) < last}

    def _defaults(
        self, index: dict[str, np.ndarray], given: dict[str, np.ndarray], ones: np.ndarray
    ) -> dict[str, np.ndarray]:
        """Every file gets line numbers, since many readers open nothing without them."""
        first = [key for key in ("mx", "cdpx", "cdp", "my", "cdpy") if key in index]
        others = [k for k in index if k not in (*first, *LINES, *_OFFSETS)]
        stand_ins, defaults, lines = first + others, {}, []
        for line in LINES:
            source = line if line in index else stand_ins.pop(0) if stand_ins else None
            defaults[line] = self._numbers(source, index[source]) if source else ones
            lines += [source] if source else []
        inner = [key for key in index if key not in lines]
        defaults["cdpt"] = self._count(index, inner, ones)
        if len(inner) > 1:
            defaults["offset"] = defaults["cdpt"]
        if not {"fldr", "ep", "sx", "gx"} & set(index):
            defaults["cdp"] = (
                self._count(index, lines, ones) if len(lines) > 1 else defaults["xline"]
            )
        return {key: values for key, values in defaults.items() if key not in given}

    def _count(self, index: dict[str, np.ndarray], keys: list[str], ones: np.ndarray) -> np.ndarray:
        """The cells of these axes, numbered from 1."""
        count = 0 * ones
        for key in reversed(keys):
            count = count * self._axes[key].n + index[key]
        return count + 1

    def _numbers(self, key: str, index: np.ndarray) -> np.ndarray:
        """The axis's own values if they can be numbers of lines, and else a count from 1."""
        axis = self._axes[key]
        is_whole = axis.d != 0 and axis.o % 1 == 0 and axis.d % 1 == 0
        return axis.o + axis.d * index if is_whole and not self._is_length(key) else index + 1

    def _is_length(self, key: str) -> bool:
        axis = self._axes[key]
        has_unit = axis.unit.lower() in (*_METRES, "ft")
        # The label decides, since sfput often renames an axis and leaves its unit behind.
        return key in _LENGTHS or (
            has_unit and key_by_label(axis.label) not in (*LINES, "fldr", "tracf")
        )

    def _lengths(self, key: str, index: np.ndarray) -> np.ndarray:
        axis = self._axes[key]
        factor = _METRES.get(axis.unit.lower(), 1) if self._is_length(key) else 1
        return (axis.o + axis.d * index) * factor

    def _positions(self, cells: np.ndarray) -> dict[str, np.ndarray]:
        """Sources, receivers and midpoints, from whichever of them and of the offsets are axes."""
        along = {key: self._lengths(key, index) for key, index in self._index(cells).items()}
        listed = {key: values[cells] for key, values in self._listed.items()}
        along |= {key: listed[key] for key in listed if key in (*along, *_LENGTHS)}
        zero = 0.0 * next(iter(along.values()))

        def first(*keys: str) -> np.ndarray | None:
            return next((along[key] for key in keys if key in along), None)

        length = first("distance", "offset")
        if "azimuth" in along and length is not None:
            angle = np.radians(along["azimuth"])
            along |= {"hx": length * np.sin(angle), "hy": length * np.cos(angle)}
        directions = self._grid.directions if self._grid else (1, 1j)
        if "hx" not in along and (set(ALONG_LINES) & set(along) or length is not None):
            parts = first("hxline", "offset", "distance"), first("hiline")
            vector = sum(a * b for a, b in zip(parts, directions, strict=True) if a is not None)
            along |= {"hx": np.real(vector), "hy": along.get("hy", np.imag(vector))}
        if self._grid:
            centre = self._grid.position(along["xline"], along["iline"])
            along |= {"mx": centre.real, "my": centre.imag}
        # A 2-D line runs along x.
        x = _along_one_direction(
            zero,
            midpoint=first("mx", "cdpx", "cdp", "xline"),
            offset=first("hx"),
            source=first("sx", "fldr", "ep"),
            receiver=first("gx"),
        )
        y = _along_one_direction(
            zero, first("my", "cdpy", "iline"), first("hy"), first("sy"), first("gy")
        )
        found = zip(("sx", "cdpx", "gx", "sy", "cdpy", "gy"), (*x, *y), strict=True)
        return {key: listed.get(key, values) for key, values in found}


def _along_one_direction(
    zero: np.ndarray,
    midpoint: np.ndarray | None,
    offset: np.ndarray | None,
    source: np.ndarray | None,
    receiver: np.ndarray | None,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The source, the midpoint and the receiver, from those of the four that are known."""
    if source is not None and receiver is not None:
        return source, (source + receiver) / 2, receiver
    half = zero if offset is None else offset / 2
    if midpoint is None and source is not None:
        midpoint = source + half
    elif midpoint is None:
        midpoint = zero if receiver is None else receiver - half
    return midpoint - half, midpoint, midpoint + half


def _byte(key: str) -> int:
    return int(key) if key.isdecimal() else BYTES[key]


def _scalar_for(positions: np.ndarray) -> int:
    """The first scalar that loses nothing, or else the finest under which the positions fit."""
    stored = {scalar: positions * abs(scalar) for scalar in _SCALARS}
    fitting = [s for s, values in stored.items() if np.abs(values).max() < 2**31 - 1] or [1]
    exact = (s for s in fitting if np.abs(stored[s] - np.rint(stored[s])).max() < 1e-4 * abs(s))
    return next(exact, fitting[-1])

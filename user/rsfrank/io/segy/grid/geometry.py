"""Recognising a cube, a line or gathers from the trace headers."""

import math
from collections.abc import Sequence

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io.segy.grid.binning import LEAST_CUBE_FILL, Headers, extent, place
from rsfrank.io.segy.grid.keys import LINES, TRACE
from rsfrank.io.segy.grid.lattice import fit_lattice

NUMBERS = ("iline", "xline", "cdp", "fldr", "ep", "tracf", "offset")
POSITION = ("cdpx", "cdpy")
LEAST_GATHER_FILL = 0.75  # Below this, offsets or channels are too irregular to be an axis.
LEAST_FOLD = 1.5  # Below this, traces that share a bin are accidents, not gathers.
LEAST_MAP_FILL = 0.25  # Below this, positions alone are too little evidence of a cube.
LEAST_BIN_AREA = 2.5  # In steps of the stored numbers. A chequered grid of line numbers has 2.


def choose_keys(headers: Headers) -> tuple[list[str], str]:
    """The keys for axes 2, 3, ..., and what had to be assumed, if anything."""
    lines = [key for key in LINES if varies(headers[key])]
    if not lines:
        keys = (
            _gathers(headers, ("cdp", "fldr", "ep", "offset")) or _map(headers) or _stack(headers)
        )
        return keys, "no inline and crossline numbers were found (iline=, xline= name their bytes)"

    count = len(headers["iline"])
    fold = count / _distinct(headers, lines)
    crooked = len(lines) == 2 and _is_path(headers["iline"], headers["xline"])
    if fold >= LEAST_FOLD and varies(headers["offset"]):
        return _prestack(headers, lines, crooked), "bins hold several offsets"
    if crooked:
        return [TRACE], "the numbers at iline= and xline= follow a line, and cover no area"
    if len(lines) == 1 and fold >= LEAST_FOLD:
        raise InputError(
            f"only one line number varies ({extent(headers, LINES)}), and {fold:.3g} traces "
            "share each bin; name the right bytes with iline= and xline=, or give "
            f"keys=trace,{lines[0]} for gathers, or keys=trace for the order of the file"
        )
    if _fill(headers, lines) < LEAST_CUBE_FILL:
        raise InputError(
            f"{count} traces fill only {_fill(headers, lines):.2%} of {extent(headers, lines)}; "
            "name the right bytes with iline= and xline=, or give keys=trace for the order of "
            f"the file, or keys={','.join(lines)} to have that grid"
        )
    return lines, ""


def numbers_from_positions(headers: Headers) -> dict[str, np.ndarray]:
    """Line numbers from 1, if the fields that were named for them hold map positions instead."""
    bins = fit_lattice(*(headers[key] for key in LINES))
    if bins is None or (min(bins.shape) == 1 and bins.is_rotated):
        return {}
    stored = [place(key, headers[key])[0] for key in LINES]
    if (
        bins.area < LEAST_BIN_AREA * stored[0].d * stored[1].d
        or bins.size >= stored[0].n * stored[1].n
    ):
        return {}
    return {key: bins.index[:, axis] + 1 for axis, key in enumerate(LINES)}


def share_bins(headers: Headers, is_new: np.ndarray) -> bool:
    """Whether a stack has been made finer than its numbers, which then place nothing."""
    if not is_new.any() or varies(headers["offset"]):
        return False
    keys = [key for key in LINES if varies(headers[key])] or ["cdp"]
    return _distinct(headers, keys) < len(is_new)


def _map(headers: Headers) -> list[str]:
    """A cube may have nothing but the positions of its CDPs."""
    keys, count = list(POSITION), len(headers["cdpx"])
    if not all(varies(headers[key]) for key in keys) or _distinct(headers, keys) < count:
        return []
    bins = fit_lattice(*(headers[key] for key in keys))
    if bins is None or min(bins.shape) == 1 or count < max(LEAST_MAP_FILL * bins.size, 4):
        return []
    is_one_per_bin = len(np.unique(bins.index @ [1, bins.shape[0]])) == count
    return keys if is_one_per_bin and not _is_path(*bins.index.T) else []


def _prestack(headers: Headers, lines: list[str], crooked: bool) -> list[str]:
    if not crooked and _is_regular(headers, ["offset", *lines]):
        return ["offset", *lines]
    by_bin = _run_count(*(headers[key] for key in lines)) == _distinct(headers, lines)
    if by_bin and not crooked and _fill(headers, lines) >= LEAST_CUBE_FILL:
        return [TRACE, *lines]
    return _gathers(headers, ("cdp", "fldr", "ep", *LINES)) or [TRACE]


def _gathers(headers: Headers, candidates: Sequence[str]) -> list[str]:
    """Gathers are runs of traces that share a key. A stack has one trace for each CDP."""
    count = len(headers["cdp"])
    offsets_vary = _run_count(headers["offset"]) > count / 2
    if _distinct(headers, ["cdp"]) > count / LEAST_FOLD and not offsets_vary:
        return []
    if offsets_vary and _run_count(np.diff(headers["offset"]) > 0) <= 2:
        return []  # one spread: neighbouring channels share a CDP, but are no gather
    for key in candidates:
        runs = _run_count(headers[key])
        if 1 < runs <= count / LEAST_FOLD and runs == _distinct(headers, [key]):
            inner = (k for k in ("offset", "tracf", "cdp") if _is_regular(headers, [k, key]))
            return [next(inner, TRACE), key]
    return []


def _stack(headers: Headers) -> list[str]:
    """CDP numbers that keep one direction make an axis, with holes where some are missing."""
    steps = np.diff(headers["cdp"].astype(np.int64))
    one_way = steps.size and ((steps > 0).all() or (steps < 0).all())
    if one_way and place("cdp", headers["cdp"])[0].label == "CDP":
        return ["cdp"]
    return [TRACE]


def _is_path(iline: np.ndarray, xline: np.ndarray) -> bool:
    """Whether the bins form a line on the map: their only neighbours are next in the file."""
    moved = np.r_[True, (iline[1:] != iline[:-1]) | (xline[1:] != xline[:-1])]
    (rows, row), (columns, column) = (
        np.unique(values[moved], return_inverse=True) for values in (iline, xline)
    )
    width = len(columns) + 1  # one to spare, so that the ends of two rows are not neighbours
    cells, visit = np.unique(row * width + column, return_index=True)
    if len(cells) > 3 * (len(rows) + len(columns)) or len(cells) == len(rows) * len(columns):
        return False
    visit = np.argsort(np.argsort(visit))
    shortcuts = 0
    for step in (1, width):
        _, here, there = np.intersect1d(cells + step, cells, return_indices=True)
        shortcuts += int(np.sum(np.abs(visit[here] - visit[there]) > 1))
    return shortcuts <= 0.05 * len(cells)


def _is_regular(headers: Headers, keys: Sequence[str]) -> bool:
    count = len(headers[keys[0]])
    return _distinct(headers, keys) == count and _fill(headers, keys) >= LEAST_GATHER_FILL


def _fill(headers: Headers, keys: Sequence[str]) -> float:
    return _distinct(headers, keys) / math.prod(place(key, headers[key])[0].n for key in keys)


def _distinct(headers: Headers, keys: Sequence[str]) -> int:
    order = np.lexsort([headers[key] for key in keys])
    return _run_count(*(headers[key][order] for key in keys))


def _run_count(*columns: np.ndarray) -> int:
    return 1 + int(np.logical_or.reduce([each[1:] != each[:-1] for each in columns]).sum())


def varies(values: np.ndarray) -> bool:
    return bool(values.min() < values.max())

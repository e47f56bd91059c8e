"""Traces averaged into the cells of a grid, and a grid sampled at the traces' positions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from rsfrank.errors import InputError
from rsfrank.fill.azimuth import AZIMUTH, FULL_CIRCLE, unwrapped
from rsfrank.fill.regrid import Nodes
from rsfrank.io import Axis
from rsfrank.io.segy.grid.keys import LABELS
from rsfrank.io.spool import Spool
from rsfrank.prestack.cells import reciprocal_of, spans
from rsfrank.prestack.keys import key_of

SAMPLES_AT_ONCE = 2**17
CELLS_AT_ONCE = 2**18
OUTSIDE = -1


class Bins:
    """Where traces fall on `axes`, which have the order of `coord`'s columns and of `keys`.

    With `reciprocal`, a trace also falls where it would with source and receiver exchanged.
    """

    def __init__(
        self, coord: np.ndarray, keys: Sequence[str], axes: Sequence[Axis], reciprocal: bool
    ) -> None:
        self.axes, self._keys, self.count = tuple(axes), keys, len(coord)
        self.size = math.prod(axis.n for axis in axes)
        self._coords = [coord, reciprocal_of(coord, keys)] if reciprocal else [coord]
        self._cells = np.stack([self._cell_of(each) for each in self._coords])
        self._cells[1:][self._cells[1:] == self._cells[0]] = OUTSIDE
        self.outside = int((self._cells == OUTSIDE).all(axis=0).sum())
        if self.outside == len(coord):
            grid = ", ".join(f"{a.o:.7g} to {a.o + (a.n - 1) * a.d:.7g}" for a in axes)
            raise InputError(
                f"the grid is empty: {spans(coord, keys)}, and the cells lie at {grid}; "
                "correct n#=, d#= and o#="
            )

    def _places(self, coord: np.ndarray, k: int) -> np.ndarray:
        """Positions along one axis, counted in cells."""
        axis, x = self.axes[k], coord[:, k]
        if self._keys[k] == AZIMUTH:
            x = unwrapped(x, Nodes(axis.n, axis.d, axis.o))
        return np.asarray((x - axis.o) / axis.d)

    def _cell_of(self, coord: np.ndarray) -> np.ndarray:
        cells, is_inside = np.zeros(len(coord), np.int64), np.ones(len(coord), bool)
        for k, axis in reversed(list(enumerate(self.axes))):
            index = np.floor(self._places(coord, k) + 0.5 + 1e-9)
            if self._keys[k] == AZIMUTH and axis.n * abs(axis.d) > FULL_CIRCLE - 1e-3:
                index %= axis.n
            is_inside &= (index >= 0) & (index < axis.n)
            cells = cells * axis.n + np.clip(index, 0, axis.n - 1).astype(np.int64)
        return np.where(is_inside, cells, OUTSIDE)

    def members(self, live: np.ndarray) -> Members:
        """Those of the traces that are `live`, by cell."""
        copy, traces = np.nonzero((self._cells != OUTSIDE) & live)
        if not len(traces):
            raise InputError("every trace inside the grid is zero; check the data and the grid")
        cells = self._cells[copy, traces]
        order = np.argsort(cells, kind="stable")
        return Members(cells[order], traces[order], self.size)

    def report(self, members: Members) -> str:
        """The grid, how full it is, and what it left out."""
        grid = " ".join(
            f"n{k}={a.n} d{k}={a.d:.10g} o{k}={a.o:.10g}" for k, a in enumerate(self.axes, 2)
        )
        return (
            f"{grid}: {members.filled / self.size:.1%} of {self.size} cells are filled, with a "
            f"mean fold of {members.mean_fold:.3g}; {self.outside} of {self.count} traces lie "
            "outside"
        )

    def sampled(self, volume: Spool | np.ndarray, live: np.ndarray) -> Iterator[np.ndarray]:
        """For each trace its own cell of `volume`, or failing that the nearest that is `live`."""
        if not live.any():
            raise InputError("the volume is zero everywhere, so it has nothing to give the traces")
        cells = self._cells[0].copy()
        lost = np.flatnonzero((cells == OUTSIDE) | ~live[cells])
        for start in range(0, len(lost), CELLS_AT_ONCE):
            some = lost[start : start + CELLS_AT_ONCE]
            cells[some] = self._nearest(some, live)
        step = max(1, SAMPLES_AT_ONCE // volume.shape[1])
        for start in range(0, len(cells), step):
            yield volume[cells[start : start + step]]

    def _nearest(self, traces: np.ndarray, live: np.ndarray) -> np.ndarray:
        """The live cell that is the fewest cells away from each trace, or from its reciprocal."""
        shape = tuple(axis.n for axis in self.axes)
        best, cells = np.full(len(traces), np.inf), np.zeros(len(traces), np.int64)

        def offer(which: np.ndarray, distances: np.ndarray, others: np.ndarray) -> None:
            is_better = distances < best[which]
            best[which[is_better]] = distances[is_better]
            cells[which[is_better]] = others[is_better]

        for coord in (each[traces] for each in self._coords):
            places = np.transpose([self._places(coord, k) for k in range(len(shape))])
            index = np.clip(np.rint(places), 0, np.subtract(shape, 1)).astype(np.int64)
            edge = np.asarray(np.ravel_multi_index(tuple(index.T), shape, order="F"))
            distances = np.linalg.norm(places - index, axis=1)
            offer(np.flatnonzero(live[edge]), distances[live[edge]], edge[live[edge]])
            left = np.flatnonzero(distances < best)
            for start in range(0, self.size if len(left) else 0, CELLS_AT_ONCE):
                from scipy.spatial import KDTree

                if len(some := start + np.flatnonzero(live[start : start + CELLS_AT_ONCE])):
                    tree = KDTree(np.transpose(np.unravel_index(some, shape, order="F")))
                    distances, which = tree.query(places[left])
                    offer(left, distances, some[which])
        return cells


def columns_for(axes: Sequence[Axis], keys: Sequence[str], name: str) -> list[int]:
    """The column of the coordinates for each axis of a volume: by its label, or else in order."""
    labels = [key_of(axis.label) for axis in axes]
    long = max((k + 1 for k, axis in enumerate(axes) if axis.n > 1), default=1)
    for count in range(len(axes), long - 1, -1):
        if len(set(labels[:count]) & set(keys) - {""}) == count:
            return [keys.index(label) for label in labels[:count]]
    pairs = zip(labels[:long], keys, strict=False)
    is_misplaced = any(a != b and (a in keys or (b and a in LABELS)) for a, b in pairs if a)
    if long > len(keys) or is_misplaced or labels[0] == "trace":
        raise InputError(
            f"{name} has the axes {', '.join(label or 'unlabelled' for label in labels[:long])}, "
            f"but the coordinates are {','.join(keys) if any(keys) else f'only {len(keys)}'}; "
            "give the volume that was binned with them, or label its axes with their keys"
        )
    return list(range(len(keys)))


class Members:
    """`traces[k]` lies in `cells[k]`, and the cells ascend. The grid has `size` of them."""

    def __init__(self, cells: np.ndarray, traces: np.ndarray, size: int) -> None:
        self._cells, self._traces, self._size = cells, traces, size
        self.filled = 1 + int(np.count_nonzero(np.diff(cells)))
        self.mean_fold = len(cells) / self.filled

    def _stretches(self, step: int) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """The grid in pieces: the number of cells, and their members' cells and traces."""
        for start in range(0, self._size, step):
            some = slice(*np.searchsorted(self._cells, [start, start + step]))
            yield min(step, self._size - start), self._cells[some] - start, self._traces[some]

    def fold(self) -> Iterator[np.ndarray]:
        """The number of traces in each cell, in pieces."""
        for count, cells, _ in self._stretches(CELLS_AT_ONCE):
            yield np.bincount(cells, minlength=count)

    def averaged(self, traces: Spool | np.ndarray) -> Iterator[np.ndarray]:
        """The mean trace of each cell, in pieces. Top and bottom mutes and NaN do not count."""
        samples = traces.shape[1]
        step = max(1, SAMPLES_AT_ONCE // samples)
        for count, cells, members in self._stretches(step):
            sums, counts = np.zeros((count, samples)), np.zeros((count, samples), np.int32)
            for start in range(0, len(cells), step):
                some = traces[members[start : start + step]]
                own, firsts = np.unique(cells[start : start + step], return_index=True)
                counted = _unmuted(some) & ~np.isnan(some)
                sums[own] += np.add.reduceat(np.where(counted, some, 0), firsts, dtype=float)
                counts[own] += np.add.reduceat(counted, firsts, dtype=np.int32)
            yield (sums / np.maximum(counts, 1)).astype(traces.dtype)


def live_traces(traces: np.ndarray) -> np.ndarray:
    """Which traces hold anything but zeros and NaN."""
    return np.asarray((np.abs(traces) > 0).any(axis=1))


def _unmuted(traces: np.ndarray) -> np.ndarray:
    is_live, samples = traces != 0, np.arange(traces.shape[1])
    first, spare = is_live.argmax(axis=1), is_live[:, ::-1].argmax(axis=1)
    return np.asarray((samples >= first[:, None]) & (samples < len(samples) - spare[:, None]))

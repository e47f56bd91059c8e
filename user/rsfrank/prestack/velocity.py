"""The moveout velocity of each trace at each time: one function for all, or a field of them."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import Axis, Reader, sampling, text
from rsfrank.io.reader import header_bytes
from rsfrank.io.spool import Spool
from rsfrank.prestack.keys import key_of
from rsfrank.prestack.offsets import Offsets
from rsfrank.prestack.picks import read_picks

# For some traces: pairs of the number of a function in the field, and its weight.
Blend = Callable[[np.ndarray], Iterable[tuple[np.ndarray, np.ndarray]]]
WIDEST_RATIO = 200  # of the fastest velocity to the slowest; beyond it, their units differ


@dataclass(frozen=True)
class Velocity:
    name: str
    slowest: float
    fastest: float
    of: Callable[[np.ndarray], np.ndarray]
    """For traces by their number, the velocity at each sample."""

    def __post_init__(self) -> None:
        if not 0 < self.slowest <= self.fastest < math.inf:
            wrong = self.fastest if self.slowest > 0 else self.slowest
            raise InputError(f"{self.name} has a velocity of {wrong:g}; give positive ones, in m/s")
        if self.fastest > WIDEST_RATIO * self.slowest:
            raise InputError(
                f"{self.name} runs from {self.slowest:g} to {self.fastest:g}, as if km/s and m/s "
                "were mixed, or the columns swapped; give times, and then velocities in one unit"
            )


def from_text(value: str, times: np.ndarray, offsets: Offsets, memsize: int | None) -> Velocity:
    """What `velocity=` stands for: a number, or the name of a table or of an RSF file."""
    name, number = f"velocity={text.shown(value)}", text.to_float(value)
    if number is not None:
        return from_picks(np.array([[0, number]]), times, name)
    if not Path(value).exists() or Path(value).is_dir():
        raise InputError(
            f"{name} is neither a number nor a file; give one such as 1500, a text table of time "
            "and velocity, or an RSF file"
        )
    raw = header_bytes(Path(value))
    if not re.search(rb"(^|\s)n1=", raw):
        return from_picks(read_picks(raw, name, times[-1]), times, name)
    with Reader(value, name) as file:
        first = file.axes[0] if file.header.get("d1") else None
        return from_field(file.blocks(), first, file.axes, times, offsets, name, memsize)


def from_picks(picks: np.ndarray, times: np.ndarray, name: str) -> Velocity:
    """Linear between rows of time and velocity, and constant beyond them."""
    when, speeds = picks.T
    function = np.interp(times, when, speeds)
    velocity = Velocity(name, float(speeds.min()), float(speeds.max()), lambda _: function)
    if len(late := np.flatnonzero(~(np.diff(when) > 0))):
        raise InputError(
            f"{name} has the time {when[late[0] + 1]:g} after {when[late[0]]:g}; give each time "
            "once, in rising order"
        )
    return velocity


def from_field(
    blocks: Iterable[np.ndarray],
    first: Axis | None,
    axes: Sequence[Axis],
    times: np.ndarray,
    offsets: Offsets,
    name: str,
    memsize: int | None = None,
) -> Velocity:
    """`blocks` are the functions of a field with these `axes`. `first` is its time, if known."""
    if not all(axis.n for axis in axes):
        raise InputError(f"{name} is empty; give a number, or rows of time and velocity")
    blend = _blend([axis for axis in axes[1:] if axis.n > 1], offsets, name)
    below, above, share = _resampling(first, axes[0].n, times, name)
    field = Spool(math.prod(axis.n for axis in axes[1:]), axes[0].n, name, memsize)
    extremes = []
    for block in blocks:
        field.append(block)
        extremes += [block.min(), block.max()]

    def of(traces: np.ndarray) -> np.ndarray:
        own = np.sum([field[which] * weight[:, None] for which, weight in blend(traces)], axis=0)
        return np.asarray(own[:, below] * (1 - share) + own[:, above] * share)

    return Velocity(name, float(np.min(extremes)), float(np.max(extremes)), of)


def _resampling(
    axis: Axis | None, samples: int, times: np.ndarray, name: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each time, the field's samples on either side, and the weight of the later one."""
    is_unsampled = axis is None or (axis.d, axis.o, axis.unit) == (1, 0, "")
    if samples == 1 or (is_unsampled and samples == len(times)):
        return _between(np.arange(len(times), dtype=float), samples)
    if axis is None or not 0 < axis.d < math.inf or sampling.is_depth(axis):
        raise InputError(
            f"{name} has {samples} samples and no time step, and the data have {len(times)}; "
            "give it time as axis 1, with d1="
        )
    return _between((times * (sampling.per_second(axis) or 1) - axis.o) / axis.d, samples)


def _between(places: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    places = np.clip(places, 0, count - 1)
    below = places.astype(np.int64)
    return below, np.minimum(below + 1, count - 1), places - below


def _blend(axes: Sequence[Axis], offsets: Offsets, name: str) -> Blend:
    """Functions are found by the midpoints that their axes name, or else taken in order."""
    count, keys = math.prod(axis.n for axis in axes), offsets.midpoint_keys
    names = [key_of(axis.label) for axis in axes]
    if count == 1:
        return lambda traces: [(np.zeros(1, np.int64), np.ones(1))]
    if len(set(names) & set(keys) - {""}) == len(axes):
        return _by_midpoint(axes, [keys.index(each) for each in names], offsets, name)
    if count == offsets.gathers:
        return lambda traces: [(offsets.gather(traces), np.ones(1))]
    if count == offsets.count:
        return lambda traces: [(traces, np.ones(1))]
    if len(axes) == len(keys) and offsets.gathers is None:
        return _by_midpoint(axes, list(range(len(axes))), offsets, name)
    wanted = f"{offsets.gathers} gathers" if offsets.gathers else f"{offsets.count} traces"
    raise InputError(
        f"{name} has {count} functions, but there are {wanted}; give one for all or one for each, "
        f"or label its axes as the data's midpoints{' (' + ', '.join(keys) + ')' if keys else ''}"
    )


def _by_midpoint(axes: Sequence[Axis], columns: list[int], offsets: Offsets, name: str) -> Blend:
    """Linear between the field's functions, and constant beyond them."""
    origins, steps = np.array([(axis.o, axis.d or 1) for axis in axes]).T
    lengths = [axis.n for axis in axes]

    def places(traces: np.ndarray) -> np.ndarray:
        return np.asarray((offsets.midpoints(traces)[:, columns] - origins) / steps)

    probes = places(np.unique(np.linspace(0, offsets.count - 1, 1000).astype(np.int64)))
    for axis, column, each in zip(axes, columns, probes.T, strict=True):
        if not (each.max() > -0.5 and each.min() < axis.n - 0.5):
            raise InputError(
                f"{name} runs from {axis.o:g} to {axis.o + (axis.n - 1) * axis.d:g}, which misses "
                f"the data's {offsets.midpoint_keys[column] or 'midpoints'}; correct its o2=, d2=, "
                "o3= and d3="
            )

    def blend(traces: np.ndarray) -> Iterable[tuple[np.ndarray, np.ndarray]]:
        sides = [
            [(below, 1 - share), (above, share)]
            for below, above, share in map(_between, places(traces).T, lengths)
        ]
        for corner in itertools.product(*sides):
            index, weights = zip(*corner, strict=True)
            yield np.asarray(np.ravel_multi_index(index, lengths, order="F")), np.prod(weights, 0)

    return blend

"""The part of the data that a trial takes, and of the arrays that go with the data."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import Axis
from rsfrank.io.header import size_text
from rsfrank.plot.view import Limits, span

# The most samples along each axis that a trial takes unasked: of a line, and of anything larger.
LINE, CUBE = (1500, 400), (1000, 96, 24, 6, 6)


def region_of(axes: Sequence[Axis], limits: Mapping[int, Limits]) -> list[range]:
    """The samples to take along each axis, time first: those asked for, or the middle ones."""
    long = [k for k, axis in enumerate(axes, 1) if k > 1 and axis.n > 1]
    if not long or axes[0].n < 2:
        raise InputError("there is only one trace or one time; give a section or a cube")
    most = dict(zip((1, *long), LINE if len(long) == 1 else CUBE, strict=False))
    region = []
    for k, axis in enumerate(axes, 1):
        asked, count = limits.get(k, (None, None)), min(most.get(k, 1), axis.n)
        middle = range((axis.n - count) // 2, (axis.n + count) // 2)
        region.append(middle if tuple(asked) == (None, None) else span(axis, k, asked))
    if len(region[0]) < 2 or all(len(each) < 2 for each in region[1:]):
        raise InputError("the limits leave only one trace or one time; widen them")
    return region


def box_of(region: Sequence[range]) -> tuple[slice, ...]:
    """The region as an index of an array with time last."""
    return tuple(slice(each.start, each.stop) for each in region[::-1])


def cut(name: str, values: Any, shape: tuple[int, ...], region: Sequence[range]) -> np.ndarray:
    """The region of an array that has one or two values per trace, or one per sample."""
    values, space, box = np.asarray(values), shape[:-1], box_of(region)
    if name == "coord" and values.size == np.squeeze(np.empty(space, bool)).shape[-1]:
        values = np.resize(values, space)  # All lines have the same offsets.
    if values.size == math.prod(shape):
        return np.asarray(values.reshape(shape)[box])
    if values.size == math.prod(space):
        return np.asarray(values.reshape(space)[box[:-1]])
    if name == "coord" and values.size == 2 * math.prod(space):
        return np.asarray(values.reshape(*space, 2)[box[:-1]])
    raise InputError(
        f"{name} is {size_text(values.shape)} but the data are {size_text(shape)}; "
        "give a value for each trace"
    )

"""Arrays that name their own axes, a DataArray or a Dataset, on their way into a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rsfrank.errors import InputError
from rsfrank.io import labelled
from rsfrank.io.header import Axis
from rsfrank.io.segy.grid.keys import LABELS, TRACE, key_by_label, standard_name
from rsfrank.io.segy.reading.survey import Survey
from rsfrank.io.segy.writing.axis_headers import keys_for

_MAP_NAMES = {"x": LABELS["cdpx"], "y": LABELS["cdpy"]}


@dataclass(frozen=True)
class Dimension:
    """A spatial axis of an array, with its coordinate if it has one."""

    name: str
    values: np.ndarray | None

    @classmethod
    def of(cls, axis: Axis) -> "Dimension":
        return cls(axis.label, axis.o + axis.d * np.arange(axis.n))


def with_time_last(array: Any) -> Any:
    """A DataArray with its dimensions in the order in which the filters take them."""
    order = labelled.engine_order(array.ndim, labelled.time_axis(array, array.ndim, None))
    return array.transpose(*(array.dims[each] for each in order))


def dimensions_of(array: Any) -> list[Dimension]:
    """Those of a DataArray with time last that have more than one trace, slowest first."""
    dims = [dim for dim in array.dims[:-1] if array.sizes[dim] > 1]
    return [Dimension(_label(dim), labelled.positions_along(array, dim)) for dim in dims]


def new_geometry(
    array: Any, dt: float | None, keys: Sequence[str] | None
) -> tuple[list[Axis], dict[str, np.ndarray]]:
    """The axes of a DataArray with time last, and by key the coordinates that are no even axis."""
    time, *dims = array.dims[::-1]
    step = dt or labelled.coordinate_step(array, time)
    if step is None:
        raise InputError("the sample interval is unknown; pass dt, in seconds, or like")
    first = labelled.vertical_axis(array, time, step)
    axes = [Axis(array.sizes[dim], 1.0, 1.0, _label(dim)) for dim in dims]
    own_keys = dict(zip(dims, keys_for(axes, keys), strict=True))
    traces, listed = array.isel({time: 0}, drop=True), {}
    for name, coordinate in traces.coords.items():
        key = own_keys.get(name) or key_by_label(_label(name))
        is_taken = name not in own_keys and key in own_keys.values()
        if key in ("", TRACE) or is_taken or coordinate.dtype.kind not in "fiu":
            continue
        values, unit = coordinate.values.astype(float), str(coordinate.attrs.get("units", ""))
        if not np.isfinite(values).all():
            raise InputError(f"the coordinate {name} has NaN or Inf; fill it in, or drop it")
        if name in own_keys and (even := _even_axis(values, _label(name), unit)):
            axes[dims.index(name)] = even
        else:
            everywhere = coordinate.variable.set_dims(dict(traces.sizes)).values
            listed[key] = everywhere.ravel() * (1000.0 if unit == "km" else 1.0)
    return [replace(first, d=step), *axes], listed


def _even_axis(values: np.ndarray, label: str, unit: str) -> Axis | None:
    step = float(values[-1] - values[0]) / (len(values) - 1) if len(values) > 1 else 1.0
    is_even = step and np.allclose(np.diff(values), step, 1e-6, 0)
    return Axis(len(values), step, float(values[0]), label, unit) if is_even else None


def _label(name: object) -> str:
    return _MAP_NAMES.get(str(name).lower(), str(name))


def arranged(samples: np.ndarray, dimensions: Sequence[Dimension], survey: Survey) -> np.ndarray:
    """The samples in the survey's order of axes and traces, as far as `dimensions` tell."""
    names = [*survey.grid.keys, *[TRACE] * len(survey.grid.axes)]
    keys = [TRACE] if survey.coordinates is not None else map(standard_name, names)
    wanted = [pair for pair in zip(keys, survey.grid.axes, strict=False) if pair[1].n > 1][::-1]
    if len(wanted) != len(dimensions):
        return samples
    free, found = list(range(len(dimensions))), {}
    for is_match in (_is_named, _has_values, lambda *_: True):
        for place, (key, axis) in enumerate(wanted):
            matches = [each for each in free if is_match(dimensions[each], key, axis)]
            if matches and place not in found:
                found[place] = matches[0]
                free.remove(matches[0])
    order = [found[place] for place in range(len(wanted))]
    lengths = [n for n in samples.shape[:-1] if n > 1]
    samples = samples.reshape(*lengths, -1).transpose(*order, len(order))
    for place, (key, axis) in enumerate(wanted):
        dimension = dimensions[order[place]]
        if dimension.values is None or len(dimension.values) != axis.n:
            continue
        is_named = _is_named(dimension, key, axis)
        is_count = axis.label == LABELS[TRACE] or axis.label.endswith("index")
        if _has_values(dimension, key, axis) or (is_named and axis.label.endswith("index")):
            ranks = np.argsort(dimension.values, kind="stable")[:: 1 if axis.d > 0 else -1]
            samples = samples.take(ranks, place) if (np.diff(ranks) != 1).any() else samples
        elif is_named and not is_count and not _counts(dimension.values):
            raise InputError(
                f"the data have {dimension.name} from {dimension.values[0]:g} to "
                f"{dimension.values[-1]:g}, but {survey.name} has it from {axis.o:g} in steps of "
                f"{axis.d:g}; name the file that they came from, or leave like out"
            )
    return samples


def _is_named(dimension: Dimension, key: str, axis: Axis) -> bool:
    return bool(dimension.name) and (
        dimension.name == axis.label or key_by_label(dimension.name) == key
    )


def _has_values(dimension: Dimension, _key: str, axis: Axis) -> bool:
    """Whether the coordinate has the values of the axis, in any order."""
    if dimension.values is None or len(dimension.values) != axis.n:
        return False
    own = np.sort(axis.o + axis.d * np.arange(axis.n))
    return bool(np.allclose(np.sort(dimension.values), own, 0, 0.1 * abs(axis.d)))


def _counts(values: np.ndarray) -> bool:
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())

"""Trying a filter on a part of the data: sfrrtest as a function."""

from __future__ import annotations

import inspect
import itertools
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rsfrank.api.keywords import TimeAxis, public
from rsfrank.api.layout import Layout
from rsfrank.api.parts import box_of, cut, region_of
from rsfrank.coherent.offsets import offsets_of
from rsfrank.engine.filtering.gain import window_samples
from rsfrank.engine.filtering.traces import mutes
from rsfrank.engine.planning.settings import Settings
from rsfrank.errors import InputError, require_choice, require_finite, warn_caller
from rsfrank.io import Axis
from rsfrank.io.header import windowed
from rsfrank.nulls import missing_samples
from rsfrank.params import Param
from rsfrank.params.words import spell
from rsfrank.plot.trial import Column, trial_grid
from rsfrank.plot.view import Limits
from rsfrank.qc import maps, planted
from rsfrank.qc.hidden import hidden_traces, linear_fill
from rsfrank.qc.snr import snr

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from typing_extensions import Unpack

    from rsfrank.plot.sheet import Sheet

FILTERS = (
    *("autorank", "drr", "mssa", "odrr", "rpca", "linear", "common", "interp"),
    *("fk", "fxdecon", "fxproject", "localfk", "seislet"),
)
PLANT = Param(
    "plant", "bool", False, "plant four features, and report the share of each that is kept"
)
HIDE = Param(
    "hide",
    "float",
    None,
    "the share of the traces to hide and predict; default none, or 0.2 for interp",
    above=0,
    below=1,
)
PATTERN = Param(
    "pattern", "string", "random", "of the hidden traces", choices=("random", "regular")
)
SEED = Param("seed", "int", 1, "seed of the random choice of hidden traces", minimum=0)
TRIAL = (PLANT, HIDE, PATTERN, SEED)

MOST_SETTINGS = 12
ZOOM = 12  # traces shown on each side of a narrow feature
PER_TRACE = ("mask", "coord", "dip")  # arrays that are cut as the data are
NEVER_VARIED = (*PER_TRACE, "embed", "up")


@dataclass(frozen=True)
class Trial:
    """What `trial` found.

    Attributes
    ----------
    table : list of dict
        A row for each setting, with the columns that sfrrtest prints.
    data : ndarray
        The part of the data that was filtered, with time last.
    outputs : list of ndarray
        That part after each setting.
    """

    table: list[dict[str, Any]]
    data: np.ndarray = field(repr=False)
    outputs: list[np.ndarray] = field(repr=False)
    _axes: Sequence[Axis] = field(repr=False)
    _dt: float = field(repr=False)
    _columns: Sequence[Column] = field(repr=False)

    def figure(self, title: str = "", *, agc: float = 0.0, clip: float | None = None) -> Figure:
        """Draw the middle section. `agc` and `clip` are those of `qc_sheet`."""
        return self._sheet(title, "", agc, clip).styled_figure()

    def _sheet(self, title: str, note: str, agc: float, clip: float | None) -> Sheet:
        from rsfrank.plot.sheet import Sheet

        time, *space = self._axes
        shown = (time, next(axis for axis in space if axis.n > 1))
        grid = trial_grid(shown, self._columns, agc and window_samples(agc, self._dt), clip)
        ends = (
            f"{a.label or f'axis {k}'} from {a.o:.7g} to {a.o + a.d * (a.n - 1):.7g} {a.unit}"
            for k, a in enumerate(self._axes, 1)
            if a.n > 1
        )
        gain = f", after the input's AGC of {agc:g} s" if agc else ""
        part = ", ".join(map(str.rstrip, ends))
        note = f"{note} Filtered: {part}. All panels share one clip{gain}.".strip()
        ratio = 0.7 if len(grid) > 2 else 1.2
        return Sheet(grid, title, note, width=1 + 2.6 * len(self._columns), screenratio=ratio)


@public(*TRIAL, TimeAxis)
def trial(
    data: ArrayLike,
    dt: float | None = None,
    filter: str | Callable[..., ArrayLike] = "autorank",
    settings: Mapping[str, Any] | None = None,
    *,
    plant: bool = False,
    hide: float | None = None,
    pattern: str = "random",
    seed: int = SEED.default,
    limits: Mapping[int, Limits] | None = None,
    **options: Unpack[TimeAxis],
) -> Trial:
    """Run a filter on a part of the data with several settings, and measure what each would lose.

    Parameters
    ----------
    {data}
    filter : str or callable, default "autorank"
        The name of one of rsfrank's filters. Or a function of your own, which is called with the
        samples, time last, and the `settings` as keywords; with `hide` it gets ``mask=`` too.
    settings : dict, optional
        The filter's keywords. A list gives values to try, and several lists give each combination.
    limits : dict, optional
        The part to filter, by axis: ``{1: (0.2, 0.6)}`` is ``min1=0.2 max1=0.6`` of sfrrtest. By
        default it is the middle of the data, or all of small data.
    {options}

    Returns
    -------
    Trial
        Its ``table`` has a row for each setting, and its ``figure()`` draws them. ``removed`` and
        ``leakage`` are as in `qc_maps`. With `plant`, ``crossing``, ``ramp``, ``fault`` and
        ``channel`` are the shares that are kept. With `hide`, ``predicted`` and ``linear`` are the
        SNR in dB, on the hidden traces, of the filter and of linear interpolation.

    Notes
    -----
    Rules of thumb: choose the harshest setting that keeps the feature which you are looking for.
    Hidden traces have noise that nothing can predict, so compare the two scores with each other.

    Examples
    --------
    >>> import rsfrank
    >>> noisy = rsfrank.add_noise(rsfrank.poststack((1, 60, 128))[0], snr=6)
    >>> settings = {"rank": [1, 6], "leakcheck": False}
    >>> harsh, mild = rsfrank.trial(noisy, 0.004, "mssa", settings, plant=True).table
    >>> harsh["removed"] > mild["removed"], harsh["channel"] < mild["channel"]
    (True, True)
    """
    layout = Layout.of(data, options.get("axis"))
    dt = layout.time_step(dt)
    axes = layout.axes(dt)
    if not isinstance(limits or {}, Mapping) or set(limits or {}) - set(range(1, len(axes) + 1)):
        raise InputError(f"limits= must be a dictionary with keys from 1 (time) to {len(axes)}")
    region = region_of(axes, limits or {})
    part = layout.floats()[box_of(region)]
    given = dict(settings or {})
    given |= {key: layout.arrange(given[key], key) for key in PER_TRACE if key in given}
    values = {"plant": plant, "hide": hide, "pattern": pattern, "seed": seed}
    return run_trial(part, axes, region, dt, filter, given, values)


def run_trial(
    part: np.ndarray,
    axes: Sequence[Axis],
    region: Sequence[range],
    dt: float,
    filter: str | Callable[..., ArrayLike],
    settings: Mapping[str, Any],
    values: Mapping[str, Any],
) -> Trial:
    """`part` is the `region` of data with these `axes`, and `values` has those of `TRIAL`."""
    given, missing = part, _missing(part, settings)
    part = np.where(missing, 0, part)
    cure = "repair it, or pass nan=missing to a filter that takes it"
    require_finite(part, "the part to be filtered", cure=cure, takes_null=True)
    shape = tuple(axis.n for axis in axes[::-1])
    settings = {k: cut(k, v, shape, region) if k in PER_TRACE else v for k, v in settings.items()}
    axes = [windowed(axis, samples) for axis, samples in zip(axes, region, strict=True)]
    hide, pattern = _hiding(filter, settings, values)
    if "mask" in settings:
        mask = settings["mask"] = settings["mask"].reshape(*part.shape[:-1], -1) != 0
        part = part * mask
    if not part.any():
        raise InputError("the part to be filtered is all zero; choose another with its limits")
    shown = known = np.ones_like(part[..., :1], bool)
    if hide:
        live = part.any(axis=-1)
        hidden = hidden_traces(np.squeeze(live), hide, pattern, values["seed"]).reshape(live.shape)
        shown, known = ~hidden[..., None], (live & ~hidden)[..., None]
        settings["mask"] = settings.get("mask", True) & known

    run, varied = _runner(filter, axes, dt, settings), _combinations(settings)

    def apply(data: np.ndarray, setting: Mapping[str, Any], name: str | None) -> np.ndarray:
        """The filter meets the nulls as they were, and the measures count them as zeros."""
        return run(np.where(missing, given, data), setting, name)

    names = [" ".join(f"{k.rstrip('_')}={spell(v)}" for k, v in each.items()) for each in varied]
    outputs = [apply(part * shown, *each) for each in zip(varied, names, strict=True)]
    first = Column(["Input", ""], [_section(part * shown), None])
    table, columns = [], [first]
    for setting, name, output in zip(varied, names, outputs, strict=True):
        sums = maps.products((part * shown).ravel(), output.ravel())
        removed, leakage = float(maps.removed(sums)), float(maps.leakage(sums))
        table.append(
            {
                **{k.rstrip("_"): v for k, v in setting.items()},
                "removed": removed,
                "leakage": leakage,
            }
        )
        titles = [name or "Output", f"Removed: {removed:.1%}, leakage {leakage:.2f}"]
        left = (part - output) * part.any(axis=-1, keepdims=True)
        columns.append(Column(titles, [_section(output), _section(left)]))

    if hide:
        linear = linear_fill(part, known[..., 0])
        score = snr(linear[hidden], part[hidden])
        first.titles[1] = f"Error of linear interpolation; SNR {score:.1f} dB"
        first.sections[1] = _section((part - linear) * ~shown)
        for row, column, output in zip(table, columns[1:], outputs, strict=True):
            row |= {"predicted": snr(output[hidden], part[hidden]), "linear": score}
            column.titles[1] = f"Error; SNR {row['predicted']:.1f} dB on hidden traces"

    # Every setting meets the same features, which are made from the middle one's output.
    features = _features(part, outputs[len(outputs) // 2]) if values["plant"] else {}
    for name, feature in features.items():
        first.titles.append(f"Planted: {name}")
        reach = ZOOM if name in ("fault", "channel") else None
        first.sections.append(_section(feature.change, reach))
        changed = ((part + feature.change) * shown).astype(part.dtype)
        for setting, row, column, output in zip(varied, table, columns[1:], outputs, strict=True):
            change = apply(changed, setting, None) - output
            row[name] = feature.kept(change)
            column.titles.append(f"Kept: {row[name]:.2f}")
            column.sections.append(_section(change, reach))
    return Trial(table, part, outputs, axes, dt, columns)


def _missing(part: np.ndarray, settings: Mapping[str, Any]) -> np.ndarray:
    """Where the filter's own nan= and null= say that nothing was recorded."""
    named = {key: settings[key] for key in ("nan", "null") if key in settings}
    if _combinations(named) != [{}]:
        raise InputError("nan= and null= describe the data; give each one value, not a list")
    gaps = Settings.among(named)
    return missing_samples(part, gaps.nan, gaps.null)


def _hiding(
    filter: object, settings: dict[str, Any], values: Mapping[str, Any]
) -> tuple[float, str]:
    """The share to hide, and its pattern. The up= of interp is taken out of `settings` for that."""
    if filter != "interp":
        return values["hide"] or 0, values["pattern"]
    if "up" not in settings:
        return values["hide"] or 0.2, values["pattern"]
    up = np.ravel(settings.pop("up"))
    if values["hide"] or up[0] < 2 or (up[1:] != 1).any():
        raise InputError("give hide=, or else one up= of 2 or more, which is tried along axis 2")
    return 1 - 1 / up[0], "regular"


def _features(part: np.ndarray, signal: np.ndarray) -> dict[str, planted.Feature]:
    if np.squeeze(part).shape[-2] < planted.FEWEST_TRACES:
        raise InputError(f"features need a line of {planted.FEWEST_TRACES} traces; widen the part")
    found = planted.features(np.squeeze(signal), np.squeeze(~mutes(part == 0)))
    return {k: planted.Feature(*(a.reshape(part.shape) for a in v)) for k, v in found.items()}


def _combinations(settings: Mapping[str, Any]) -> list[dict[str, Any]]:
    lists = {
        key: list(value)
        for key, value in settings.items()
        if key not in NEVER_VARIED and isinstance(value, list | tuple | range | np.ndarray)
    }
    if not 0 < (count := math.prod(map(len, lists.values()))) <= MOST_SETTINGS:
        raise InputError(f"the lists make {count} settings; give from 1 to {MOST_SETTINGS}")
    return [dict(zip(lists, each, strict=True)) for each in itertools.product(*lists.values())]


def _runner(
    filter: str | Callable[..., ArrayLike],
    axes: Sequence[Axis],
    dt: float,
    fixed: Mapping[str, Any],
) -> Callable[[np.ndarray, Mapping[str, Any], str | None], np.ndarray]:
    """Gives apply(data, setting, name). Warnings get the name, and are dropped without one."""
    if callable(filter):
        function, fixed = filter, dict(fixed)
    else:
        require_choice("filter", filter, FILTERS)
        function = getattr(import_module("rsfrank"), filter)
        takes = inspect.signature(function).parameters
        if "mask" in fixed and "mask" not in takes:
            raise InputError(f"{filter} does not fill in traces; leave out hide= and mask=")
        fixed = {"dt": dt, **fixed} if "dt" in takes else fixed

    def apply(data: np.ndarray, setting: Mapping[str, Any], name: str | None) -> np.ndarray:
        keywords = {**fixed, **setting}
        if filter == "linear":  # An array has lost the offsets of its axis.
            dx, coord = keywords.pop("dx", None), keywords.get("coord")
            keywords["coord"] = offsets_of(axes, dx, coord, "coord")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            output = function(data.copy(), **keywords)
        for each in caught if name is not None else ():
            warn_caller(each.category(f"{name}: {each.message}" if name else str(each.message)))
        if isinstance(output, tuple) or np.shape(output) != data.shape:
            raise InputError("the filter must return one array of its input's shape, and no more")
        return np.asarray(output)

    return apply


def _section(data: np.ndarray, reach: int | None = None) -> np.ndarray:
    """The middle line, or its middle traces."""
    data = np.squeeze(data)
    line = data[tuple(n // 2 for n in data.shape[:-2])]
    first = 0 if reach is None else max(len(line) // 2 - reach, 0)
    return np.array(line[first : first + 2 * reach] if reach and first else line)

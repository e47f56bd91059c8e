"""The settings that every filter shares.

Each is declared here and nowhere else. After a change, run `python user/make_mains.py` and
`python docs/make_reference.py`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from rsfrank.errors import InputError, plain
from rsfrank.linalg.solver import SOLVERS
from rsfrank.params import Param

MAX_DIM = 5


def _setting(kind: str, default: Any, text: str, **limits: Any) -> Any:
    """A field that is a parameter too, under the field's name."""
    return field(default=default, metadata={"param": Param("", kind, default, text, **limits)})


def _params(group: Any) -> tuple[Param, ...]:
    return tuple(replace(each.metadata["param"], name=each.name) for each in fields(group))


def _width(axis: int) -> Any:
    advice = "; narrow tiles follow curved events, and wide ones remove more noise" * (axis == 2)
    text = f"tile width in traces along axis {axis}, 0 for all{advice}"
    return _setting("int", None, text, minimum=0)


@dataclass(frozen=True)
class _TileSizes:
    w1: int | None = _setting(
        "int", None, "tile length in samples, 0 for the whole trace", minimum=0
    )
    w2: int | None = _width(2)
    w3: int | None = _width(3)
    w4: int | None = _width(4)
    w5: int | None = _width(5)


@dataclass(frozen=True)
class _Slicing:
    overlap: float = _setting("float", 0.5, "fraction by which tiles overlap", minimum=0, below=1)
    dim: int | None = _setting(
        "int",
        None,
        "axes filtered together, time included; default up to 3; later axes are looped over, so "
        "dim=2 filters gathers one by one",
        minimum=2,
        maximum=MAX_DIM,
    )
    fmin: float = _setting("float", 0.0, "lowest frequency filtered, in Hz", minimum=0)
    fmax: float | None = _setting(
        "float", None, "highest frequency filtered, in Hz; default Nyquist", minimum=0
    )
    nfft: int | None = _setting(
        "int", None, "transform length; default the next power of two from w1", minimum=1
    )


@dataclass(frozen=True)
class _Matrices:
    embed: str | Sequence[str] | None = _setting(
        "strings",
        None,
        "per spatial axis, axis 2 first: c for Cadzow, or e for eigenimage, which tolerates "
        "statics and uneven spacing",
        choices=("c", "e"),
    )
    solver: str = _setting(
        "string",
        "auto",
        "dense is the slow reference, a whole SVD in double precision; the others find only the "
        "leading singular values, in single precision",
        choices=SOLVERS,
    )


@dataclass(frozen=True)
class _Filtering:
    outside: str = _setting(
        "string", "zero", "what becomes of frequencies outside the band", choices=("zero", "keep")
    )
    agc: float = _setting(
        "float",
        0.0,
        "for ungained data, seconds over which to balance amplitudes while filtering, such as "
        "0.5; they are restored afterwards; 0 for none",
        minimum=0,
    )
    niter: int = _setting("int", 10, "iterations for missing traces and for robust=y", minimum=1)
    keep: bool = _setting("bool", False, "with mask=, leave the recorded traces untouched")
    robust: bool = _setting(
        "bool", False, "first replace erratic traces and hum, by iterative reweighting"
    )
    leakcheck: bool = _setting(
        "bool", True, "warn, with the place and a likely cure, if what was removed is coherent"
    )


@dataclass(frozen=True)
class _Missing:
    nan: str = _setting(
        "string",
        "error",
        "refuse NaN and Inf, or treat them as missing",
        choices=("error", "missing"),
    )
    null: float | None = _setting(
        "float", None, "a constant that stands for missing samples, such as 1e30 or -999.25"
    )

    @property
    def names_gaps(self) -> bool:
        """Whether the samples themselves may say that they are missing."""
        return self.nan == "missing" or self.null is not None


@dataclass(frozen=True)
class _Running:
    threads: int | None = _setting(
        "int",
        None,
        "default OMP_NUM_THREADS, or else every core; the result does not depend on it",
        minimum=0,
    )
    memsize: int | None = _setting(
        "int", None, "megabytes for data; default a quarter of the machine", minimum=1
    )
    verb: bool = _setting("bool", False, "say on stderr how the work is set up")


@dataclass(frozen=True, kw_only=True)
class Settings(_Running, _Missing, _Filtering, _Matrices, _Slicing, _TileSizes):
    """None leaves a setting to be worked out from the data."""

    def __post_init__(self) -> None:
        for param in _SETTINGS:
            value = plain(getattr(self, param.name))
            param.check(value)
            object.__setattr__(self, param.name, value)
        if self.fmax is not None and self.fmax < self.fmin:
            raise InputError(
                f"the band fmin={self.fmin:g} to fmax={self.fmax:g} is empty; put fmax above fmin"
            )

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Settings:
        """The settings among the values of a program or the keywords of a function."""
        return cls(**{each.name: values[each.name] for each in _SETTINGS if each.name in values})

    @property
    def kinds(self) -> str:
        """`embed` as one letter per spatial axis, axis 2 first."""
        return "" if self.embed is None else "".join(self.embed).replace(",", "")

    def width(self, axis: int) -> int | None:
        """The tile size given for an axis, numbered from 1 as in RSF."""
        size: int | None = getattr(self, f"w{axis}")
        return size


_SETTINGS = _params(Settings)

# These name data or workers, so they stay behind when the settings travel to a cluster.
NOISE = Param("noise", "output", None, "what was removed: the input minus the output")
SPARSE = Param("sparse", "output", None, "the erratic noise, which only rpca separates")
RANKS = Param("ranks", "output", None, "the rank chosen, by frequency, time window and tile")
MASK = Param("mask", "input", None, "0 where data are missing, per trace or per sample")
SCHEDULER = Param(
    "scheduler",
    "string",
    None,
    "run on Dask: tcp://HOST:PORT, a scheduler file, local, or in Python a Client",
)

TILE_SIZES = _params(_TileSizes)
SLICING = _params(_Slicing)
MATRICES = _params(_Matrices)
FILTERING = (NOISE, MASK, *_params(_Filtering))
MISSING = _params(_Missing)
RUNNING = (*_params(_Running), SCHEDULER)
SHARED = (*TILE_SIZES, *SLICING, *MATRICES, *FILTERING, *MISSING, *RUNNING)

_HELD = "output traces held at once along axis {}, 0 for all; fewer need less memory"
PATCH_WIDTHS = tuple(replace(each, help=_HELD.format(each.name[1:])) for each in TILE_SIZES[1:])

# Each group is a class of `api/options.py`, which functions take as `**options`.
GROUPS = {
    "TileSizes": TILE_SIZES,
    "PatchWidths": PATCH_WIDTHS,
    "Slicing": SLICING,
    "Matrices": MATRICES,
    "Filtering": FILTERING,
    "Missing": MISSING,
    "Diagnostics": (SPARSE, RANKS),
    "Running": RUNNING,
}

"""The shared keywords, for type checkers. Made by make_mains.py."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypedDict

from numpy.typing import ArrayLike


class TileSizes(TypedDict, total=False):
    w1: int | None
    w2: int | None
    w3: int | None
    w4: int | None
    w5: int | None


class PatchWidths(TypedDict, total=False):
    w2: int | None
    w3: int | None
    w4: int | None
    w5: int | None


class Slicing(TypedDict, total=False):
    overlap: float
    dim: int | None
    fmin: float
    fmax: float | None
    nfft: int | None


class Matrices(TypedDict, total=False):
    embed: str | Sequence[str] | None
    solver: str


class Filtering(TypedDict, total=False):
    noise: bool
    mask: ArrayLike | None
    outside: str
    agc: float
    niter: int
    keep: bool
    robust: bool
    leakcheck: bool


class Missing(TypedDict, total=False):
    nan: str
    null: float | None


class Diagnostics(TypedDict, total=False):
    sparse: bool
    ranks: bool


class Running(TypedDict, total=False):
    threads: int | None
    memsize: int | None
    verb: bool
    scheduler: Any

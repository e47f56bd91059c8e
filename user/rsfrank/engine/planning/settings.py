"""The settings that every filter shares, under the programs' parameter names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from rsfrank.errors import InputError, require_choice, require_number, require_whole
from rsfrank.linalg.solver import SOLVERS

MAX_DIM = 5
OUTSIDE = ("zero", "keep")
NAN = ("error", "missing")


@dataclass(frozen=True)
class Settings:
    """None leaves a setting to be worked out from the data. `sfmssa` run bare explains each."""

    fmin: float = 0.0
    fmax: float | None = None
    outside: str = "zero"
    nfft: int | None = None
    dim: int | None = None
    w1: int | None = None
    w2: int | None = None
    w3: int | None = None
    w4: int | None = None
    w5: int | None = None
    overlap: float = 0.5
    embed: str | Sequence[str] | None = None
    niter: int = 10
    keep: bool = False
    robust: bool = False
    nan: str = "error"
    solver: str = "auto"
    threads: int | None = None
    memsize: int | None = None
    verb: bool = False
    agc: float = 0.0
    leakcheck: bool = True

    def __post_init__(self) -> None:
        least = {"nfft": 1, "dim": 2, "niter": 1, "threads": 0, "memsize": 1}
        for name, bound in (least | {f"w{axis}": 0 for axis in range(1, MAX_DIM + 1)}).items():
            if getattr(self, name) is not None:
                require_whole(name, getattr(self, name), bound)
        for name, choices in (("outside", OUTSIDE), ("nan", NAN), ("solver", SOLVERS)):
            require_choice(name, getattr(self, name), choices)
        for name in ("keep", "robust", "verb", "leakcheck"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"{name}={getattr(self, name)!r} must be True or False")
        require_number("fmin", self.fmin)
        require_number("overlap", self.overlap)
        require_number("agc", self.agc)
        if self.fmax is not None:
            require_number("fmax", self.fmax)
            if self.fmax < self.fmin:
                raise InputError(
                    f"the band fmin={self.fmin:g} to fmax={self.fmax:g} is empty; "
                    "put fmax above fmin"
                )
        if self.overlap >= 1:
            raise InputError(f"overlap={self.overlap:g} is a fraction of a tile; use less than 1")
        if self.dim is not None and self.dim > MAX_DIM:
            raise InputError(f"dim={self.dim} is too many axes; use 2 to {MAX_DIM}")
        if set(self.kinds) - {"c", "e"}:
            raise InputError(
                f"embed={','.join(self.embed or '')} must be c (Cadzow) or e (eigenimage) "
                "for each spatial axis, as in embed=c,e"
            )

    @property
    def kinds(self) -> str:
        """`embed` as one letter per spatial axis, axis 2 first."""
        return "".join(self.embed or "").replace(",", "")

    def width(self, axis: int) -> int | None:
        """The tile size given for an axis, numbered from 1 as in RSF."""
        size: int | None = getattr(self, f"w{axis}")
        return size

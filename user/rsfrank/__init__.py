"""Seismic noise suppression by rank reduction.

    clean = rsfrank.drr(noisy, dt=0.004, rank=3)

`mssa`, `drr`, `odrr`, `autorank` and `rpca` are the five programs as functions. A method of your
own is a `FixedRank` or a `Method`; `denoise` runs it, and `filter_program` makes it a command.
`look_inside` shows one tile's singular values and the weights that a method gives them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rsfrank.errors import DataWarning, InputError
from rsfrank.version import VERSION as __version__

if TYPE_CHECKING:
    from rsfrank import io
    from rsfrank.api import autorank, denoise, drr, mssa, odrr, rpca
    from rsfrank.cli import Param
    from rsfrank.inside import look_inside
    from rsfrank.methods.base import Filtered, FixedRank, Method
    from rsfrank.plugin import filter_program

# Names load on first use, because every program imports this package and needs few of them.
_HOMES = {
    "api": ("mssa", "drr", "odrr", "autorank", "rpca", "denoise"),
    "methods.base": ("Filtered", "FixedRank", "Method"),
    "inside": ("look_inside",),
    "cli": ("Param",),
    "plugin": ("filter_program",),
}

__all__ = [
    "DataWarning", "Filtered", "FixedRank", "InputError", "Method", "Param", "__version__",
    "autorank", "denoise", "drr", "filter_program", "io", "look_inside", "mssa", "odrr", "rpca",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name == "io":
        return import_module("rsfrank.io")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"rsfrank.{module}"), name)
    raise AttributeError(f"module 'rsfrank' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__

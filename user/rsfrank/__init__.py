"""Seismic noise suppression by rank reduction.

    clean = rsfrank.autorank(noisy, dt=0.004)
    rsfrank.qc_sheet(noisy, clean, dt=0.004).savefig("qc.png")

Arrays have time last, unless `axis=` says otherwise. Each function's `help()` has an example.

    Filters        autorank, drr, mssa, odrr, rpca
    Coherent noise linear, common
    Reconstruction interp, regrid, blend, deblend, diffractions
    Surveys        nmo, bin_traces, unbin_traces
    Files          io.read and io.write for RSF; io.read_segy and io.write_segy
    Quality        qc_sheet, qc_maps, trial, similarity, snr, look_inside
    Synthetics     plane_waves, poststack, unmigrated, paper_model, add_noise
    Baselines      fk, fxdecon, fxproject, localfk, seislet
    Your methods   FixedRank or Method, run by denoise or made a command by filter_program
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rsfrank.errors import DataWarning, InputError, LeakageWarning
from rsfrank.version import VERSION as __version__

if TYPE_CHECKING:
    from rsfrank import io
    from rsfrank.api.baselines import fk, fxdecon, fxproject, localfk, seislet
    from rsfrank.api.coherent import common, linear
    from rsfrank.api.filters import autorank, denoise, drr, mssa, odrr, rpca
    from rsfrank.api.inside import TileSpectrum, look_inside
    from rsfrank.api.models import add_noise, paper_model, plane_waves, poststack, unmigrated
    from rsfrank.api.prestack import Binned, bin_traces, nmo, unbin_traces
    from rsfrank.api.quality import qc_maps, qc_sheet, similarity, snr
    from rsfrank.api.reconstruction import blend, deblend, diffractions, interp, regrid
    from rsfrank.api.trials import Trial, trial
    from rsfrank.linalg import Decomposition, Embedding, Solver
    from rsfrank.methods.base import Filtered, FixedRank, Method
    from rsfrank.params import Param
    from rsfrank.plugin import filter_program

# Names load on first use, because every program imports this package and needs few of them.
_HOMES = {
    "api.baselines": ("fk", "fxdecon", "fxproject", "localfk", "seislet"),
    "api.coherent": ("common", "linear"),
    "api.filters": ("autorank", "denoise", "drr", "mssa", "odrr", "rpca"),
    "api.models": ("add_noise", "paper_model", "plane_waves", "poststack", "unmigrated"),
    "api.prestack": ("Binned", "bin_traces", "nmo", "unbin_traces"),
    "api.quality": ("qc_maps", "qc_sheet", "similarity", "snr"),
    "api.reconstruction": ("blend", "deblend", "diffractions", "interp", "regrid"),
    "params": ("Param",),
    "api.inside": ("TileSpectrum", "look_inside"),
    "api.trials": ("Trial", "trial"),
    "linalg": ("Decomposition", "Embedding", "Solver"),
    "methods.base": ("Filtered", "FixedRank", "Method"),
    "plugin": ("filter_program",),
}

__all__ = [
    "Binned",
    "DataWarning",
    "Decomposition",
    "Embedding",
    "Filtered",
    "FixedRank",
    "InputError",
    "LeakageWarning",
    "Method",
    "Param",
    "Solver",
    "TileSpectrum",
    "Trial",
    "__version__",
    "add_noise",
    "autorank",
    "bin_traces",
    "blend",
    "common",
    "deblend",
    "denoise",
    "diffractions",
    "drr",
    "filter_program",
    "fk",
    "fxdecon",
    "fxproject",
    "interp",
    "io",
    "linear",
    "localfk",
    "look_inside",
    "mssa",
    "nmo",
    "odrr",
    "paper_model",
    "plane_waves",
    "poststack",
    "qc_maps",
    "qc_sheet",
    "regrid",
    "rpca",
    "seislet",
    "similarity",
    "snr",
    "trial",
    "unbin_traces",
    "unmigrated",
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

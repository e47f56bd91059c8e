"""The parameter table that the filters share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from rsfrank.cli import Param
from rsfrank.engine.planning.settings import MAX_DIM, NAN, OUTSIDE, Settings
from rsfrank.linalg.solver import SOLVERS
from rsfrank.methods.base import DEFAULT_RANK
from rsfrank.methods.drr import DEFAULT_DAMP


def _setting(name: str, kind: str, text: str, **limits: Any) -> Param:
    return Param(name, kind, getattr(Settings, name), text, **limits)


def settings_from(values: Mapping[str, Any]) -> Settings:
    return Settings(**{f.name: values[f.name] for f in fields(Settings) if f.name in values})


RANK = Param("rank", "int", DEFAULT_RANK, "singular values kept: the dips in a tile", minimum=1)
DAMP = Param("damp", "float", DEFAULT_DAMP, "damping exponent K; smaller is harsher")

GEOMETRY = (
    _setting("fmin", "float", "lowest frequency filtered, in Hz", minimum=0),
    _setting("fmax", "float", "highest frequency filtered, in Hz; default Nyquist", minimum=0),
    _setting("nfft", "int", "transform length; default the next power of two from w1", minimum=1),
    _setting(
        "dim",
        "int",
        "axes filtered together, time included; default up to 3; later axes are looped over",
        minimum=2,
        maximum=MAX_DIM,
    ),
    _setting("w1", "int", "tile length in samples, 0 for the whole trace", minimum=0),
    *(
        _setting(f"w{axis}", "int", f"tile width in traces along axis {axis}, 0 for all", minimum=0)
        for axis in range(2, MAX_DIM + 1)
    ),
    _setting("overlap", "float", "fraction by which tiles overlap, below 1", minimum=0),
    _setting(
        "embed", "strings", "per spatial axis: c for Cadzow, e for eigenimage", choices=("c", "e")
    ),
)

SOLVER = _setting("solver", "string", "dense is the slow reference, a whole SVD", choices=SOLVERS)

SHARED = (
    *GEOMETRY,
    _setting("outside", "string", "what becomes of frequencies outside the band", choices=OUTSIDE),
    _setting(
        "agc",
        "float",
        "seconds over which to balance amplitudes while filtering, then restored; 0 for none",
        minimum=0,
    ),
    Param("noise", "output", None, "what was removed: input minus output"),
    Param("mask", "input", None, "0 where data are to be reconstructed, per trace or per sample"),
    _setting("niter", "int", "iterations for missing traces and for robust=y", minimum=1),
    _setting("keep", "bool", "with mask=, leave the recorded traces untouched"),
    _setting("robust", "bool", "first replace erratic traces and hum, by iterative reweighting"),
    _setting("nan", "string", "refuse NaN and Inf, or fill them in as missing", choices=NAN),
    _setting("leakcheck", "bool", "warn if what was removed is plainly coherent"),
    SOLVER,
    _setting("threads", "int", "default OMP_NUM_THREADS, or else every core", minimum=0),
    _setting("memsize", "int", "megabytes for data; default a quarter of the machine", minimum=1),
    Param("scheduler", "string", None, "run on Dask: tcp://HOST:PORT, a scheduler file, or local"),
    _setting("verb", "bool", "say which settings, tiles and solver are in force"),
)

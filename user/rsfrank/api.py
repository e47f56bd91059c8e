"""The five filters as functions on arrays.

Arrays are C-ordered with time last, (..., n3, n2, n1). Each function takes its program's
parameters under the same names and with the same defaults. A parameter that names an output file
there is a flag here: `noise=True` returns (filtered, noise).
"""

from __future__ import annotations

from typing import Any

import numpy as np

from rsfrank.engine.arrays import filter_array
from rsfrank.engine.recipe import Recipe, prepare
from rsfrank.engine.settings import Settings
from rsfrank.errors import InputError
from rsfrank.io import as_array
from rsfrank.methods.base import DEFAULT_RANK, Method
from rsfrank.methods.drr import DEFAULT_DAMP, Drr
from rsfrank.methods.mssa import Mssa
from rsfrank.methods.odrr import Odrr
from rsfrank.methods.rpca import Rpca
from rsfrank.methods.trickett import DEFAULT_CAP
from rsfrank.rules import by_rule


def mssa(data: Any, dt: float | None = None, *, rank: int = DEFAULT_RANK, **options: Any) -> Any:
    """Cadzow filtering: keeps `rank` singular values of each slice. See `denoise` for options."""
    return denoise(data, dt, method=Mssa(rank), **options)


def drr(
    data: Any,
    dt: float | None = None,
    *,
    rank: int = DEFAULT_RANK,
    damp: float = DEFAULT_DAMP,
    **options: Any,
) -> Any:
    """Damped rank reduction. See `denoise` for options."""
    return denoise(data, dt, method=Drr(rank, damp), **options)


def odrr(
    data: Any,
    dt: float | None = None,
    *,
    rank: int = DEFAULT_RANK,
    damp: float = DEFAULT_DAMP,
    **options: Any,
) -> Any:
    """Optimally damped rank reduction. See `denoise` for options."""
    return denoise(data, dt, method=Odrr(rank, damp), **options)


def autorank(
    data: Any,
    dt: float | None = None,
    *,
    rule: str = "auto",
    cap: float = DEFAULT_CAP,
    **options: Any,
) -> Any:
    """Rank reduction with the rank chosen from the data. See `denoise` for options."""
    return denoise(data, dt, method=by_rule(rule, cap), **options)


def rpca(
    data: Any,
    dt: float | None = None,
    *,
    lambda_: float | None = None,
    mu: float | None = None,
    sigma: float | None = None,
    refit: bool = True,
    **options: Any,
) -> Any:
    """Robust PCA, against erratic noise. `lambda_` is `lambda=`. See `denoise` for options."""
    method = Rpca(options.pop("lambda", lambda_), mu, sigma, refit)
    return denoise(data, dt, method=method, **options)


def denoise(
    data: Any,
    dt: float | None = None,
    *,
    method: Method | Recipe,
    mask: Any = None,
    noise: bool = False,
    sparse: bool = False,
    ranks: bool = False,
    scheduler: Any = None,
    **settings: Any,
) -> Any:
    """Filters `data` with any method.

    `data` is a real array, an `m8r.File` or the result of `rsfrank.io.read`; the last two bring
    their own `dt`, in seconds. `mask` is non-zero where recorded, per trace or per sample.
    `settings` are the parameters that all the programs share: fmin, fmax, outside, nfft, dim,
    w1 to w5, overlap, embed, niter, keep, robust, nan, solver, threads, memsize, verb.
    `scheduler` is a Dask client, an address, a scheduler file or "local".

    Returns the filtered array, float64 for float64 data and otherwise float32. With `noise`,
    `sparse` or `ranks` set, returns a tuple of it and those, in that order. Raises `InputError`,
    a ValueError, for data or settings that cannot be filtered.
    """
    samples, dt = samples_and_step(data, dt)
    recorded = None if mask is None else as_array(mask)[0]
    block_filter = prepare(method, samples.shape, dt, Settings(**settings), mask is not None)
    asked = {"filtered": True, "noise": noise, "sparse": sparse, "ranks": ranks}
    wanted = [name for name, flag in asked.items() if flag]
    results = filter_array(block_filter, samples, recorded, frozenset(wanted), scheduler)
    return tuple(results[name] for name in wanted) if len(wanted) > 1 else results["filtered"]


def samples_and_step(data: Any, dt: float | None) -> tuple[np.ndarray, float]:
    samples, own_dt = as_array(data)
    if samples.dtype.kind not in "fiub":
        raise InputError(f"the data are {samples.dtype}; give real samples with time last")
    step = own_dt if dt is None else dt
    if step is None:
        raise InputError("the time step is unknown; pass dt, in seconds")
    return samples, step

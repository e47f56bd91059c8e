"""The keywords that several functions share, each named, typed and explained once.

A function that ends in `**options: Unpack[Options]` takes every key of that dictionary as a
keyword. Type checkers read this from the annotation. The decorator `public` spells it out in the
signature and the docstring, which is where `help()` and the manual look.

A new setting of the filters needs an entry in a class below, and in that class's docstring.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, TypedDict, TypeVar, get_type_hints

from numpy.typing import ArrayLike

from rsfrank.engine.planning.settings import Settings
from rsfrank.errors import checks_keywords

P = ParamSpec("P")
R = TypeVar("R")


class TimeAxis(TypedDict, total=False):
    """
    axis : int or str, optional
        The axis that holds time: by default the last, or the one of a DataArray whose name says so.
        Use 0 for arrays with time first, as pydrr's are. Their spatial axes are numbered 2, 3, ...
        from the front, and those of all other arrays from the back.
    """

    axis: int | str | None


class TileSizes(TypedDict, total=False):
    """
    w1 : int, optional
        The length of a tile in samples, or 0 for the whole trace. The default suits the method.
    w2, w3, w4, w5 : int, optional
        The width of a tile in traces along each spatial axis, or 0 for all of them. Narrow tiles
        follow curved events better, and wide ones remove more noise.
    """

    w1: int | None
    w2: int | None
    w3: int | None
    w4: int | None
    w5: int | None


class Slicing(TypedDict, total=False):
    """
    overlap : float, default 0.5
        The fraction by which neighbouring tiles overlap, below 1.
    dim : int, optional
        How many axes are filtered together, time included: 2 to 5, and by default up to 3. Later
        axes are looped over, so ``dim=2`` filters gathers one by one.
    fmin, fmax : float, optional
        The band that is filtered, in Hz; by default from 0 to the Nyquist frequency.
    nfft : int, optional
        The length of the Fourier transform; by default the next power of two from `w1`.
    """

    overlap: float
    dim: int | None
    fmin: float
    fmax: float | None
    nfft: int | None


class Matrices(TypedDict, total=False):
    """
    embed : str or sequence of str, optional
        How each spatial axis enters the matrix, axis 2 first: "c" for Cadzow (Hankel) and "e" for
        eigenimage, as in ``"c,e"``. An eigenimage axis tolerates statics and uneven spacing.
    solver : {"auto", "dense", "lanczos"}, default "auto"
        "dense" is the slow reference, a whole SVD in double precision. The others find only the
        leading singular values, in single precision.
    """

    embed: str | Sequence[str] | None
    solver: str


class Filtering(TypedDict, total=False):
    """
    outside : {"zero", "keep"}, default "zero"
        Whether frequencies outside the band are removed or passed unfiltered.
    mask : array_like, optional
        Zero where data are to be reconstructed, with one value per trace or per sample and its
        axes in the order of the data's.
    niter : int, default 10
        The number of iterations for missing traces and for `robust`.
    keep : bool, default False
        With a `mask`, leave the recorded traces untouched and only fill the gaps.
    robust : bool, default False
        First replace erratic traces and hum, by iterative reweighting.
    nan : {"error", "missing"}, default "error"
        Whether NaN and Inf are refused, or filled in as missing samples.
    agc : float, default 0
        For ungained data, a window in seconds such as 0.5. Each trace is divided by its envelope
        for the filter, and multiplied by it afterwards. With 0 there is no gain.
    noise : bool, default False
        Also return what was removed: the input minus the output.
    leakcheck : bool, default True
        Issue a `LeakageWarning`, with the place and a likely cure, if what was removed is plainly
        coherent.
    """

    outside: str
    mask: ArrayLike | None
    niter: int
    keep: bool
    robust: bool
    nan: str
    agc: float
    noise: bool
    leakcheck: bool


class Diagnostics(TypedDict, total=False):
    """
    sparse : bool, default False
        Also return the erratic noise. Of the five filters only `rpca` separates it. The others
        have none to give, and warn.
    ranks : bool, default False
        Also return the number of singular values kept in each tile at each frequency.
    """

    sparse: bool
    ranks: bool


class Running(TypedDict, total=False):
    """
    threads : int, optional
        By default OMP_NUM_THREADS, or else every core. The result does not depend on it.
    memsize : int, optional
        Megabytes of working memory for data; by default a quarter of the machine's.
    scheduler : str or distributed.Client, optional
        Run on Dask: a client, an address, a scheduler file, or "local".
    verb : bool, default False
        Say on stderr which tiles and solver are in force.
    """

    threads: int | None
    memsize: int | None
    scheduler: Any
    verb: bool


class Options(TimeAxis, TileSizes, Slicing, Matrices, Filtering, Diagnostics, Running):
    """Every keyword that the five filters share."""


OPTIONS = (TimeAxis, TileSizes, Slicing, Matrices, Filtering, Diagnostics, Running)

_DATA = """\
data : array_like
    Real samples with time last, ``(..., n3, n2, n1)``: an array, an `xarray.DataArray`, an
    ``m8r.File``, or what `rsfrank.io.read` or `rsfrank.io.read_segy` returns.
dt : float, optional
    The time step in seconds. A plain array needs it, and the others bring their own."""

_RESULTS = """\
filtered : ndarray or xarray.DataArray
    The filtered data, with the input's shape and labels: float64 for float64 data, and otherwise
    float32. It is returned alone unless a flag asks for more, and then first in a tuple.
noise, sparse : ndarray or xarray.DataArray
    If asked for, what was removed and its erratic part, each of the same shape.
ranks : ndarray or xarray.DataArray
    If asked for, the rank of each tile: the data's axes with an entry per tile, then frequency."""


def public(*groups: type) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Makes a function explain its keywords, and name the nearest one to a misspelt keyword.

    The keys of `groups` replace `**options` in the signature. In the docstring their descriptions
    replace the line `{options}`. The lines `{data}` and `{results}` become the descriptions of a
    filter's first two arguments and of what it returns.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        signature = _spelled_out(inspect.signature(function), groups)
        function.__signature__ = signature  # type: ignore[attr-defined]
        options = "\n".join(inspect.cleandoc(group.__doc__ or "") for group in groups)
        docstring = inspect.cleandoc(function.__doc__ or "")
        for name, text in (("data", _DATA), ("options", options), ("results", _RESULTS)):
            docstring = docstring.replace(f"{{{name}}}", text)
        function.__doc__ = docstring
        function.__annotations__ = {
            name: hint for name, hint in function.__annotations__.items() if name != "options"
        } | {name: hint for group in groups for name, hint in get_type_hints(group).items()}
        return checks_keywords(function)

    return decorate


def _spelled_out(signature: inspect.Signature, groups: Sequence[type]) -> inspect.Signature:
    parameters = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    for group in groups:
        for name, annotation in group.__annotations__.items():
            text = annotation.__forward_arg__
            # What is not a setting of the engine is a flag that is off, or a value that is absent.
            default = getattr(Settings, name, False if text == "bool" else None)
            keyword = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
            parameters.append(keyword.replace(annotation=text))
    return signature.replace(parameters=parameters)

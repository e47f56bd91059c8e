"""Gives a function its keywords, their checks and their documentation, from their `Param`s."""

from __future__ import annotations

import functools
import inspect
import re
import textwrap
from collections.abc import Callable, Sequence
from typing import ParamSpec, TypedDict, TypeVar, get_type_hints

from rsfrank.api.options import (
    Diagnostics,
    Filtering,
    Matrices,
    Missing,
    Running,
    Slicing,
    TileSizes,
)
from rsfrank.engine.planning.settings import GROUPS
from rsfrank.errors import checks_keywords
from rsfrank.params import Param
from rsfrank.params.python import annotation, default_of

P = ParamSpec("P")
R = TypeVar("R")

AXIS = Param(
    "axis",
    "string",
    None,
    "the axis that holds time: by default the last, or the one of a DataArray whose name says so. "
    "Use 0 for arrays with time first, as pydrr's are. Their spatial axes are numbered 2, 3, ... "
    "from the front, and those of all other arrays from the back",
)


class TimeAxis(TypedDict, total=False):
    axis: int | str | None


class Options(TimeAxis, TileSizes, Slicing, Matrices, Filtering, Missing, Diagnostics, Running):
    """Every keyword that the five filters share."""


_DATA = """\
data : array_like
    Real samples with time last, ``(..., n3, n2, n1)``: an array, an `xarray.DataArray`, an
    ``m8r.File``, or what `rsfrank.io.read` or `rsfrank.io.read_segy` returns. The masked samples
    of a masked array are missing.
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


def public(*declared: Param | type) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Makes a function check and explain its keywords, and name the nearest to a misspelt one.

    Give the function's own `Param`s, and then the class that its `**options` unpack, whose keys
    replace `**options` in the signature. In the docstring their descriptions replace the line
    `{options}`. The lines `{data}` and `{results}` become the descriptions of a filter's first two
    arguments and of what it returns.
    """
    params = {param.keyword: param for each in declared for param in _params_of(each)}
    classes = [each for each in declared if not isinstance(each, Param)]

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        own = inspect.signature(function)
        signature = _spelled_out(own, list(params.values()))

        @functools.wraps(function)
        def checked(*args: P.args, **kwargs: P.kwargs) -> R:
            for name, value in (dict(zip(own.parameters, args, strict=False)) | kwargs).items():
                if name in params:
                    params[name].check(value)
            return function(*args, **kwargs)

        checked.__signature__ = signature  # type: ignore[attr-defined]
        entries = "\n".join(_entry(each, signature.parameters[key]) for key, each in params.items())
        docstring = inspect.cleandoc(function.__doc__ or "")
        for name, text in (("data", _DATA), ("options", entries), ("results", _RESULTS)):
            docstring = docstring.replace(f"{{{name}}}", text)
        checked.__doc__ = docstring
        checked.__annotations__ = {
            name: hint for name, hint in function.__annotations__.items() if name != "options"
        } | {name: hint for each in classes for name, hint in get_type_hints(each).items()}
        return checks_keywords(checked)

    return decorate


def _params_of(declared: Param | type) -> list[Param]:
    """A class of options stands for the parameters of the groups that it is made of."""
    if isinstance(declared, Param):
        return [declared]
    left, params = set(declared.__annotations__), list[Param]()
    for group in ((AXIS,), *GROUPS.values()):
        if left >= (keys := {param.keyword for param in group}):
            left -= keys
            params += group
    if left:
        raise TypeError(f"{left} are in no whole group; run make_mains.py, or give their Params")
    return params


def _spelled_out(signature: inspect.Signature, params: Sequence[Param]) -> inspect.Signature:
    parameters = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    parameters += [
        inspect.Parameter(
            param.keyword,
            inspect.Parameter.KEYWORD_ONLY,
            default=default_of(param),
            annotation=annotation(param),
        )
        for param in params
        if param.keyword not in signature.parameters
    ]
    return signature.replace(parameters=parameters)


def _entry(param: Param, keyword: inspect.Parameter) -> str:
    """The parameter's lines in a NumPy-style docstring."""
    kind = getattr(keyword.annotation, "__name__", str(keyword.annotation))
    kind = kind.removesuffix(" | None").replace(" | ", " or ")
    kind = re.sub(r"Sequence\[(\w+)\]", r"sequence of \1", kind).replace("ArrayLike", "array_like")
    choices = ", ".join(f'"{choice}"' for choice in param.choices)
    if choices:
        kind = f"{kind}, each of {{{choices}}}" if param.is_list else f"{{{choices}}}"
    if keyword.default is None:
        kind += ", optional"
    elif keyword.default is not keyword.empty:
        kind += ", default " + repr(keyword.default).replace("'", '"')
    text = f"also return {param.help}" if param.kind == "output" else param.help
    text = re.sub(r"(?<=\w)=([yn])\b", lambda match: f"={match[1] == 'y'}", text)
    if not re.match(r"\w+=", text):
        text = text[0].upper() + text[1:]
    is_bounded = param.maximum is not None or param.below is not None
    text += f" ({param.allowed})." if is_bounded else "."
    return f"{param.keyword} : {kind}\n{textwrap.indent(textwrap.fill(text, 92), '    ')}"

"""What a parameter is in Python, where an input file is an array and an output file a flag."""

from typing import Any

from rsfrank.params.param import Param

_TYPES = {
    "string": "str",
    "input": "ArrayLike",
    "output": "bool",
    "path": "str",
    "ints": "int | Sequence[int]",
    "floats": "float | Sequence[float]",
    "strings": "str | Sequence[str]",
    "inputs": "Sequence[ArrayLike]",
}
# These take more in Python than a command line can spell.
_WIDER = {"axis": "int | str | None", "scheduler": "Any"}


def default_of(param: Param) -> Any:
    return False if param.kind == "output" else param.default


def annotation(param: Param) -> str:
    kind = _TYPES.get(param.kind, param.kind) + " | None" * (default_of(param) is None)
    return _WIDER.get(param.name, kind)

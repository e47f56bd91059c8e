"""Parameters that several supporting programs share."""

from typing import Any

from rsfrank.cli import Call, Param


def numbered(
    name: str, kind: str, default: Any, text: str, axes: range, **limits: Any
) -> list[Param]:
    """One parameter per axis: name1, name2, ... A # in the text stands for the number."""
    return [
        Param(f"{name}{axis}", kind, default, text.replace("#", str(axis)), **limits)
        for axis in axes
    ]


def smoothing(default: int) -> list[Param]:
    """rect1= to rect5=."""
    text = "radius of the smoothing along axis #, in samples"
    return numbered("rect", "int", default, text, range(1, 6), minimum=1, maximum=10_000)


def radii(call: Call) -> list[int]:
    """The values of `smoothing`'s parameters."""
    return [call[f"rect{axis}"] for axis in range(1, 6)]

"""What a figure is made of, free of Matplotlib."""

from dataclasses import dataclass, field

import numpy as np

from rsfrank.io import Axis

KINDS = ("section", "wiggle", "cube", "spectrum", "map", "curve")


@dataclass(frozen=True)
class View:
    """The part of a data set that one panel shows."""

    axes: tuple[Axis, ...]
    numbers: tuple[int, ...]  # which of the data set's axes these are, from 1
    planes: tuple[np.ndarray, ...]  # one (n2, n1) array; a cube has its front, side and top
    cuts: tuple[float, ...] = ()  # where a cube's faces were cut, along each axis


@dataclass(frozen=True)
class Scale:
    """The range of values and the colours that a group of panels shares."""

    low: float
    high: float
    color: str = "gray"
    bar: bool = False
    label: str = ""
    whole: bool = False  # the values are counts, so ticks fall on whole numbers


@dataclass(frozen=True)
class Marks:
    """What is drawn over the data, in its coordinates. Keys are axis numbers, from 1."""

    lines: dict[int, list[float]] = field(default_factory=dict)
    box: dict[int, tuple[float, float]] = field(default_factory=dict)
    arrows: tuple[tuple[float, float], ...] = ()  # tips, along the first two axes shown


@dataclass(frozen=True)
class Panel:
    """One lettered picture. Panels that hold the same `Scale` object form a group."""

    kind: str
    view: View
    scale: Scale
    title: str = ""
    marks: Marks = field(default_factory=Marks)
    transp: bool = True  # the first axis is the vertical one
    yreverse: bool = True  # the vertical axis grows downward
    legend: tuple[str, ...] = ()
    symbols: str = ""
    log: bool = False
    first_style: int = 0  # colours and markers go on from those of an earlier panel


def caption(label: str, unit: str) -> str:
    """`Time (s)` from a label and a unit, either of which may be empty."""
    return f"{label} ({unit})" if label and unit else label or unit


def coordinates(axis: Axis) -> np.ndarray:
    """The position of each sample."""
    return axis.o + axis.d * np.arange(axis.n)


def edges(axis: Axis) -> tuple[float, float]:
    """The outer edges of the first and the last sample."""
    return axis.o - axis.d / 2, axis.o + axis.d * (axis.n - 0.5)

"""The sheet of a trial: a column for each setting, with what it removed and what it kept."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsfrank.engine.filtering.gain import balanced, envelope
from rsfrank.io import Axis
from rsfrank.io.header import windowed
from rsfrank.plot.panel import Panel, View
from rsfrank.plot.scale import shared_scale


class Column(NamedTuple):
    """The titles and the middle sections of one setting, from the top down."""

    titles: list[str]
    sections: list[np.ndarray | None]  # (trace, time); a narrow one is from the middle


def trial_grid(
    axes: Sequence[Axis], columns: Sequence[Column], window: float, clip: float | None
) -> list[list[Panel | None]]:
    """The first column starts with the input, whose AGC of `window` samples serves all."""
    reference = columns[0].sections[0]
    assert reference is not None
    level = np.ones(reference.shape)
    if window:
        level = envelope(reference, window, np.asarray(reference.any(axis=1, keepdims=True)))

    def view(section: np.ndarray) -> View:
        first = len(level) // 2 - len(section) // 2
        shown = range(first, first + len(section))
        plane = balanced(section, level[first : shown.stop])
        return View((axes[0], windowed(axes[1], shown)), (1, 2), (plane,))

    scale = shared_scale([view(reference)], "wiggle", clip=clip)
    rows = zip(*(zip(*column, strict=True) for column in columns), strict=True)
    return [
        [
            None if each is None else Panel("section", view(each), scale, title)
            for title, each in row
        ]
        for row in rows
    ]

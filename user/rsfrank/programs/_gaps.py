"""Reading data with gaps. It is apart from _traces.py, so that the utilities load no solver."""

from collections.abc import Iterator

import numpy as np

from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.running.source import mark_gaps
from rsfrank.io import Reader


def panels_with_gaps(source: Reader, settings: Settings, dim: int = 1) -> Iterator[np.ndarray]:
    """As `finite_panels`, for a program with nan= and null=. What they call missing is NaN."""
    start = 0
    for block in source.blocks(dim):
        yield mark_gaps(block, settings, source.name, shape=source.shape, offset=start)
        start += block.size

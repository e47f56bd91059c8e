"""What the thresholding programs share."""

from collections.abc import Callable

import numpy as np

from rsfrank.baselines.panels import around_gaps
from rsfrank.cli import Call
from rsfrank.engine.planning.settings import Settings
from rsfrank.programs._gaps import panels_with_gaps


def write_filtered(call: Call, method: Callable[[np.ndarray], np.ndarray]) -> None:
    """Applies `method` to each panel of `dim` axes, and writes the result and the removed noise."""
    source, sink = call.input(), call.output()
    noise = call.output("noise") if call["noise"] else None
    for block in panels_with_gaps(source, Settings.among(call.values), call["dim"]):
        for panel in block:
            filtered, removed = around_gaps(method, panel)
            sink.write(filtered)
            if noise:
                noise.write(removed)

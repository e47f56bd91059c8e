"""What the thresholding programs and sfrrdip share."""

from collections.abc import Callable

import numpy as np

from rsfrank.baselines.threshold import MODES
from rsfrank.cli import Call, Param
from rsfrank.programs._traces import each_panel

THRESHOLD = (
    Param("pclip", "float", 10.0, "per cent of the coefficients kept", minimum=0, maximum=100),
    Param("mode", "string", "soft", "soft also shrinks the coefficients kept", choices=MODES),
)
DIM = Param("dim", "int", 3, "axes taken together, time included", minimum=2, maximum=5)
NOISE = Param("noise", "output", None, "the input minus the output")


def write_filtered(call: Call, method: Callable[[np.ndarray], np.ndarray]) -> None:
    """Applies `method` to each panel of `dim` axes, and writes the result and the removed noise."""
    source, sink = call.input(), call.output()
    removed = call.output("noise") if call["noise"] else None
    for panel in each_panel(source, call["dim"]):
        filtered = method(panel)
        sink.write(filtered)
        if removed:
            removed.write(panel - filtered)

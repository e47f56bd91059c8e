"""sfrrseislet: seislet thresholding."""

import numpy as np

from rsfrank.baselines.dips import local_dips
from rsfrank.baselines.params import DIM, MODE, PCLIP
from rsfrank.baselines.seislet import seislet_threshold
from rsfrank.cli import Call, Param, Program
from rsfrank.engine.planning.settings import MISSING, NOISE
from rsfrank.programs._baseline import write_filtered
from rsfrank.programs._params import radii, smoothing
from rsfrank.programs._traces import each_panel, require_shape


def run(call: Call) -> None:
    shape = call.input().shape
    dim = min(call["dim"], len(shape))
    stored = None
    if call["dip"]:
        components = (dim - 1,) if dim > 2 else ()
        require_shape(call.input("dip"), (*shape[:-dim], *components, *shape[-dim:]))
        stored = each_panel(call.input("dip"), dim + len(components))

    def method(panel: np.ndarray) -> np.ndarray:
        dips = next(stored).reshape(-1, *panel.shape) if stored else local_dips(panel, radii(call))
        return seislet_threshold(panel, dips, call["pclip"], call["mode"])

    write_filtered(call, method)


PROGRAM = Program(
    name="sfrrseislet",
    summary="Suppress random noise by thresholding in the seislet domain.",
    description="""\
The transform follows the local dips along each space axis in turn. Without dip= they are estimated
from the input, as sfrrdip does, with the smoothing of rect1=, rect2=, ... It follows one dip at
each point, so it harms crossing events.""",
    example="< noisy.rsf sfrrseislet pclip=8 > filtered.rsf",
    params=(
        PCLIP,
        MODE,
        Param("dip", "input", None, "dips from sfrrdip, to use them more than once"),
        *smoothing(10),
        DIM,
        NOISE,
        *MISSING,
    ),
    run=run,
)

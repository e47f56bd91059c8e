"""sfrrlocalfk: local f-k thresholding with a Wiener stage."""

import numpy as np

from rsfrank.baselines.local_fk import local_fk
from rsfrank.baselines.params import LOCAL_FK
from rsfrank.cli import Call, Program
from rsfrank.engine.planning.settings import MISSING, NOISE, TILE_SIZES, Settings
from rsfrank.programs._baseline import write_filtered


def run(call: Call) -> None:
    settings = Settings.among(call.values)
    dt = call.input().time_step(settings.dim or 3)

    def method(panel: np.ndarray) -> np.ndarray:
        options = (call[name] for name in ("thr", "sigma", "mirror", "wiener"))
        return local_fk(panel, dt, settings, *options)

    write_filtered(call, method)


PROGRAM = Program(
    name="sfrrlocalfk",
    summary="Suppress random noise by thresholding in local f-k, and then a Wiener filter.",
    description="""
Keeps the f-k coefficients of tapered tiles that stand out of the noise, and uses that result as
the signal of a Wiener filter on the input. The noise is measured as sfautorank does it. Default
tiles are about four periods of the signal by 24 traces, or 14 x 14.
""",
    example="< noisy.rsf sfrrlocalfk w1=24 w2=12 w3=12 mirror=4 > filtered.rsf",
    params=(*LOCAL_FK, *TILE_SIZES, NOISE, *MISSING),
    run=run,
)

"""The parameters of the methods that rank reduction is compared with."""

from dataclasses import replace

from rsfrank.baselines.local_fk import DEFAULT_THRESHOLD
from rsfrank.baselines.threshold import MODES
from rsfrank.engine.planning.settings import MAX_DIM, SLICING
from rsfrank.params import Param

LENF = Param(
    "lenf", "int", 4, "traces that predict along each axis; at most a third of a tile", minimum=1
)
WHITENING = Param("eps", "float", 0.01, "pre-whitening, over the mean power; larger is harsher")
CLOSENESS = Param("eps", "float", 0.03, "weight on staying near the input; smaller is harsher")
PASSES = Param(
    "passes",
    "int",
    2,
    "times that the filters are fitted: to the data, and then to the last signal",
    minimum=1,
)

PCLIP = Param("pclip", "float", 10.0, "per cent of the coefficients kept", minimum=0, maximum=100)
MODE = Param("mode", "string", "soft", "soft also shrinks the coefficients kept", choices=MODES)
DIM = Param(
    "dim",
    "int",
    3,
    "axes taken together, time included; later axes are looped over",
    minimum=2,
    maximum=MAX_DIM,
)

THR = Param("thr", "float", DEFAULT_THRESHOLD, "threshold, in deviations of the noise", minimum=0)
SIGMA = Param("sigma", "float", None, "deviation of white noise; default measured", minimum=0)
WIENER = Param("wiener", "bool", True, "use the thresholded result as a Wiener filter's signal")
MIRROR = Param(
    "mirror", "int", 0, "traces reflected beyond each edge; suits gentle dips", minimum=0
)
OVERLAP = next(replace(each, default=0.75) for each in SLICING if each.name == "overlap")
LOCAL_FK = (THR, SIGMA, WIENER, MIRROR, OVERLAP, DIM)

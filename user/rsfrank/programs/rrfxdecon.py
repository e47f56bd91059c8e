"""sfrrfxdecon: f-xy prediction."""

from rsfrank.baselines.fxy import Prediction
from rsfrank.baselines.params import LENF, WHITENING
from rsfrank.plugin import filter_program
from rsfrank.programs._fxy import without_matrices

PROGRAM = without_matrices(
    filter_program(
        "sfrrfxdecon",
        "Suppress random noise by f-x or f-xy prediction (deconvolution).",
        Prediction,
        [LENF, WHITENING],
        description="""
Keeps what least squares can predict of each sample of a frequency slice from its neighbours, on
every side. Default tiles are 0.4 s by 40 traces, or 24 x 24.
""",
        example="< noisy.rsf sfrrfxdecon lenf=4 > filtered.rsf",
    )
)

"""sfrrfxproject: f-xy projection."""

from rsfrank.baselines.fxy import Projection
from rsfrank.baselines.params import CLOSENESS, LENF, PASSES
from rsfrank.plugin import filter_program
from rsfrank.programs._fxy import without_matrices

PROGRAM = without_matrices(
    filter_program(
        "sfrrfxproject",
        "Suppress random noise by f-x or f-xy projection.",
        Projection,
        [LENF, CLOSENESS, PASSES],
        description="""
Finds the signal nearest to each frequency slice that its prediction-error filters annihilate. Each
pass after the first fits them to the last signal. Default tiles are 0.4 s by 40 traces, or 24 x 24.
""",
        example="< noisy.rsf sfrrfxproject lenf=4 fmax=80 > filtered.rsf",
    )
)

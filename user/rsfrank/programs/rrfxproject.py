"""sfrrfxproject: f-xy projection."""

from rsfrank.baselines.fxy import Projection
from rsfrank.cli import Param
from rsfrank.plugin import filter_program
from rsfrank.programs._fxy import LENF, without_matrices

PROGRAM = without_matrices(
    filter_program(
        "sfrrfxproject",
        "Suppress random noise by f-x or f-xy projection.",
        Projection,
        [
            LENF,
            Param("eps", "float", 0.03, "weight on staying near the input; smaller is harsher"),
            Param("passes", "int", 2, "times that the filters are fitted", minimum=1),
        ],
        description="""
Finds the signal nearest to each frequency slice that its prediction-error filters annihilate. Each
pass after the first fits them to the last signal. Default tiles are 0.4 s by 40 traces, or 24 x 24.
""",
        example="< noisy.rsf sfrrfxproject lenf=4 fmax=80 > filtered.rsf",
    )
)

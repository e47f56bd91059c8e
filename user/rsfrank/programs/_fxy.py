"""What sfrrfxdecon and sfrrfxproject share."""

import dataclasses

from rsfrank.cli import Param, Program
from rsfrank.engine.planning.settings import MATRICES

LENF = Param(
    "lenf", "int", 4, "traces that predict along each axis; at most a third of a tile", minimum=1
)


def without_matrices(program: Program) -> Program:
    """A filter program less the parameters that only rank reduction has a use for."""
    params = [param for param in program.params if param not in MATRICES]
    return dataclasses.replace(program, params=params)

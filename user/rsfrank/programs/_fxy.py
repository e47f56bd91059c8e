"""What sfrrfxdecon and sfrrfxproject share."""

import dataclasses

from rsfrank.cli import Program
from rsfrank.engine.planning.settings import MATRICES


def without_matrices(program: Program) -> Program:
    """A filter program less the parameters that only rank reduction has a use for."""
    params = [param for param in program.params if param not in MATRICES]
    return dataclasses.replace(program, params=params)

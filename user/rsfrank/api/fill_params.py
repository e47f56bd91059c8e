"""The parameters of finer sampling and of deblending."""

from rsfrank.api.times import UNITS
from rsfrank.engine.planning.settings import MAX_DIM
from rsfrank.params import Param

UP = Param(
    "up",
    "ints",
    None,
    "n traces become (n - 1) up + 1; a list starts with axis 2, and its last entry repeats; "
    "default 2, or 1 with a mask",
    minimum=1,
)
DIM = Param(
    "dim",
    "int",
    None,
    "axes taken together, time included; default up to 5; later axes are looped over",
    minimum=2,
    maximum=MAX_DIM,
)
N1 = Param("n1", "int", None, "samples in one shot's trace", minimum=1, required=True)
UNIT = Param(
    "unit",
    "string",
    "auto",
    "the unit of the firing times; auto obeys their header, and otherwise takes samples unless "
    "they only make sense as seconds",
    choices=UNITS,
)

"""Command lines in Madagascar's manner: a table of `Param`s and a function make a `Program`."""

from rsfrank.cli.call import Call
from rsfrank.cli.program import Program
from rsfrank.params import Param

__all__ = ["Call", "Param", "Program"]

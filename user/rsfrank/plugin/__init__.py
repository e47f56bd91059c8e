"""Turns a method into a program with tiles, threads, streaming and help."""

from rsfrank.methods.base import RANK
from rsfrank.methods.drr import DAMP
from rsfrank.plugin.program import filter_program

__all__ = ["DAMP", "RANK", "filter_program"]

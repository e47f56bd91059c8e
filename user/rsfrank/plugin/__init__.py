"""Turns a method into a program with tiles, threads, streaming and help."""

from rsfrank.plugin.params import DAMP, RANK
from rsfrank.plugin.program import filter_program

__all__ = ["DAMP", "RANK", "filter_program"]

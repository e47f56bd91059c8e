"""Reproducible flows for SConstruct files, which start `from rsfrank.proj import *`.

`Flow`, `Result` and `End` follow Madagascar's `rsf.proj` but need only SCons. The other names
let an experiment measure its results and hold them against a paper's. See docs/flows.md.
"""

from rsfrank.proj.book import Book, End
from rsfrank.proj.claims import Check, Claim, Untestable
from rsfrank.proj.field import Field
from rsfrank.proj.flows import Flow, Quote, Result
from rsfrank.proj.measures import Computed, Curves, Measure, Number, Seconds, Snr
from rsfrank.proj.quantities import Draws, Either, Max, Mean, Min
from rsfrank.proj.vocabulary import Note, Parameter, Recipe, Table, Title

__all__ = [
    "Book",
    "Check",
    "Claim",
    "Computed",
    "Curves",
    "Draws",
    "Either",
    "End",
    "Field",
    "Flow",
    "Max",
    "Mean",
    "Measure",
    "Min",
    "Note",
    "Number",
    "Parameter",
    "Quote",
    "Recipe",
    "Result",
    "Seconds",
    "Snr",
    "Table",
    "Title",
    "Untestable",
]

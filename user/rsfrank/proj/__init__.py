"""Reproducible flows for SConstruct files, which start `from rsfrank.proj import *`.

`Flow`, `Result`, `Fetch` and `End` follow Madagascar's `rsf.proj` but need only SCons. The others
let an experiment measure its results and hold them against a paper's. See docs/flows.md.
"""

from rsfrank.proj.book import Book, End
from rsfrank.proj.claims import Check, Claim, Untestable
from rsfrank.proj.fetch import Fetch
from rsfrank.proj.field import Field
from rsfrank.proj.flows import Flow, Quote, Result
from rsfrank.proj.measures import Computed, Curves, Measure, Number, Numbers, Seconds, Snr
from rsfrank.proj.quantities import Draws, Either, Max, Mean, Min
from rsfrank.proj.verdicts import Across
from rsfrank.proj.vocabulary import Note, Parameter, Recipe, Table, Title

__all__ = [
    "Across",
    "Book",
    "Check",
    "Claim",
    "Computed",
    "Curves",
    "Draws",
    "Either",
    "End",
    "Fetch",
    "Field",
    "Flow",
    "Max",
    "Mean",
    "Measure",
    "Min",
    "Note",
    "Number",
    "Numbers",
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

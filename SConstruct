# Builds every book/CHAPTER/EXPERIMENT/SConstruct, and book/report.html. See docs/book.md.
from rsfrank.proj import *

PAPERS = ["trickett2008", "trickett2015", "quiaro", "bai2020", "cheng2015"]
Book(
    "book",
    first=[*PAPERS, "field", "auto", "reconstruction", "coherent", "course"],
    verdicts="docs/verdicts.md",
)

# Builds every book/CHAPTER/EXPERIMENT/SConstruct, and book/report.html. See docs/book.md.
from rsfrank.proj import *

Book("book", first=["trickett2008", "trickett2015", "quiaro", "bai2020", "cheng2015"])

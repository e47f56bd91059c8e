"""The programs as functions on arrays.

`filters` has the five filters, `baselines` what the papers compare them with, `quality` the
measures and the QC sheet, and `models` the synthetics. `keywords` turns declared parameters into
keywords, and `layout` brings any array into the engine's order of axes and back.

To add a function, give it a NumPy-style docstring and the decorator `keywords.public`, with the
`Param`s of its program. Then list it in `rsfrank/__init__.py`, from where the manual takes it.
"""

from rsfrank.api.filters import autorank, denoise, drr, mssa, odrr, rpca

__all__ = ["autorank", "denoise", "drr", "mssa", "odrr", "rpca"]

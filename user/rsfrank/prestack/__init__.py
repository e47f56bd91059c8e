"""Prestack traces on their way onto a regular grid, and back.

`keys` knows which coordinates are offsets. `moveout` flattens events, with `offsets` and
`velocity`. `cells` chooses a grid, and `binning` averages traces into it and samples it again.
"""

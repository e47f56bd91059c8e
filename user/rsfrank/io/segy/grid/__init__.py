"""The place of each trace.

`keys` has the header values that place a trace, with `angles` for those that are no lengths, and
`geometry` picks among them. `bin_grid` ties line numbers to the map, `lattice` finds the bins
behind bare positions, `binning` makes axes, and `placement` ties those together.
"""

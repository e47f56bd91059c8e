"""What happens to one block of traces.

`traces` deals with mutes, dead traces and `gain`, and calls a filter, which `recipe` has chosen.
For the papers' methods that is the loop in `frequency`, over the slices that `cutter` makes, with
`gaps` filled. `leakage`, `coherence` and `patterns` find what the user must be warned of.
"""

"""rule=auto: rank reduction with nothing to set. docs/auto.md gives the reasons and the results.

In each patch of the data, `measure` finds the noise, `shrinkage` filters at three tile sizes,
`refine` offers two further estimates, and `risk` blends them all without knowing the answer.
`patch` is that sequence, and `survey` covers the data with patches.
"""

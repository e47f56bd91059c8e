"""rule=auto: rank reduction with nothing to set. docs/auto.md gives the reasons and the results.

Start at `patch`, which has every step in order. `loop` splits the data into a low-rank fit, trim
statics and a misfit. `misfit` says how much of that is signal, and `estimate` removes the rest.
"""

"""What is to be done, decided before any data are read.

`settings` holds the user's parameters and `grid` the data's shape. `plan` makes them definite: the
`tiles`, the frequency band, the embedding and the solver.
"""

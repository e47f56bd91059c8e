"""Taking all the blocks from the input to the output, within the memory allowed.

`stream` is the whole run, and `arrays` is that run on NumPy arrays. Blocks come from a `source`,
follow a `schedule`, and are filtered by `workers` or on a Dask `cluster`.
"""

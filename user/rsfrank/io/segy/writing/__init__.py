"""Making a file.

`writer` puts new samples under the headers of an existing file, which `conversion` translates if
need be, and `likeness` checks that they belong there. `new_file` makes headers instead, from
`blank` and `axis_headers`. Both write through `output`.
"""

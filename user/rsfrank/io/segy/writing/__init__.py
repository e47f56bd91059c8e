"""Making a file.

`writer` puts new samples under the headers of an existing file, which `conversion` translates if
need be, and `likeness` checks that they belong there. `new_file` makes headers instead, from
`blank` and `axis_headers`. Both write through `output`.

`holes` adds filled holes to a copy, and `regridded` writes data on another grid. Their new traces
get a place from `new_traces`, which interpolates with `neighbours`, and a header from
`new_headers`.
"""

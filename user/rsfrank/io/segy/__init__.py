"""SEG-Y and Seismic Unix files, streamed.

The bytes: `formats` converts samples, and `fields` the numbers in trace headers. `file_header`
reads what a file declares, `evidence` tests a layout against the traces, and `recognise` settles
the `structure`. `records` moves raw traces, and `tape` is the open file.

Their meaning: `flags` knows dead, auxiliary and weighted traces, `vertical` the time or depth axis
and `keys` the fields that place a trace. `geometry` picks keys, `lattice` finds the bins behind map
positions, and `grid` makes axes. `placement` ties those together, `survey` presents the traces as
RSF does, and `summary` describes them.

Writing: `original` opens a file as it was once read, and `writer` puts new samples under its
headers. `new_file` makes headers with `axis_headers` instead. Both write through `output`.
`arrays` has the Python functions.

Field names and IBM floats come from segyio. Traces are moved as raw bytes, because segyio opens
no file that is cut off or wrongly labelled, and because an unchanged sample must keep its bits.
"""

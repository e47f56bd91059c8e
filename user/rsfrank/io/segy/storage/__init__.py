"""The bytes of a file.

`formats` converts samples, and `fields` the numbers in trace headers, which `names` lists.
`seismic_unix` knows where that format differs. `file_header` reads what a file declares,
`candidates` lists the layouts that it could mean, `evidence` tests one against the traces, and
`recognise` settles the `structure`. `records` moves raw traces, and `tape` is the open file.
"""

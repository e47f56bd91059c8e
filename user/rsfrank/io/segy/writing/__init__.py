"""Making a file.

`writer` puts new samples under the headers of an existing file. `new_file` makes headers instead,
from `blank` and `axis_headers`. Both write through `output`.
"""

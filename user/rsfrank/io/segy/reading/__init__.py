"""A file as a regular array.

`flags` knows dead, auxiliary and weighted traces, `vertical` the time or depth axis, `alignment`
traces that start at different times, and `caveats` what else the user should be told. `survey`
presents the traces as RSF does, and `summary` describes them. `original` opens a file again as it
was once read, and `matching` follows traces that have been moved since. `regridding` tells when
data are on another grid, and `relation` where the recorded traces lie on that.
"""

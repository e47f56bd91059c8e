"""A file as a regular array.

`flags` knows dead, auxiliary and weighted traces, and `vertical` the time or depth axis. `survey`
presents the traces as RSF does, and `summary` describes them. `original` opens a file again as it
was once read.
"""

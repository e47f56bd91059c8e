"""SEG-Y and Seismic Unix files, streamed.

Each part imports only from those before it: `storage` knows the bytes, `grid` gives each trace a
place, `reading` presents a file as RSF does, and `writing` makes one. `arrays` has the Python
functions, and `dimensions` takes in arrays that name their axes.

Traces are moved as raw bytes, and not through segyio, because that opens no file that is cut off or
wrongly labelled, and because an unchanged sample must keep its bits.
"""

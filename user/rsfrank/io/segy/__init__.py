"""SEG-Y files, streamed.

`formats` converts samples, `structure` finds where they lie in a file, `records` moves raw traces
and `tape` reads them with their header fields. `geometry` picks the fields that are axes, `grid`
places the traces by them, `survey` presents the grid as RSF does, and `writer` puts new samples
under the old headers.

Header fields and IBM floats come from segyio. Traces are moved as raw bytes, because segyio opens
no file that is cut off or wrongly labelled, and because an unchanged sample must keep its bits.
"""

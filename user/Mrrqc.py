#!/usr/bin/env python3
"""Draw a filter's input, output, removed noise, leakage and spectra on one sheet.

Stdin is the filtered data. The original is an RSF file, ref=, or the SEG-Y file that was read,
like=. The data pass through to stdout unchanged, unless that is a terminal, so the program can
sit between a filter and sfrrsegywrite. At the end of a pipe in a script, add > /dev/null.

The sheet has a row for the section along each spatial axis and, for a cube, one for a time
slice. Of the data, only these slices are held in memory. They go through the middle, or through
frame1, frame2, ..., and show at most 1000 traces unless min2, max2, ... ask for more. The last
row has the f-k spectra of the first section and the average spectra of all the traces.

Two maps cover every trace, between min1= and max1=: the share of the energy that was removed,
and leakage, which is 0 where only noise went and 0.5 where the signal was halved. A cube has
them around its time slice too. The data may be interpolated, by mask= or up=; the recorded
traces are then compared.

Look for reflections in the removed noise, and for bright events in the similarity. Faint noise
shows better with gain=4, or zoomed by min1, max1, ... Ungained records need agc=, which gives
every panel the gain that balances the input. It changes the sheet only, never stdout.

Example:
sfrrsegyread tape=in.sgy | sfautorank | sfrrqc like=in.sgy png=qc.png |
    sfrrsegywrite like=in.sgy tape=out.sgy
< in.rsf sfdrr rank=4 | sfrrqc ref=in.rsf pdf=qc.pdf > out.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrqc.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("ref")  # the data before filtering, as RSF
# par.string("like")  # the data before filtering, as SEG-Y
# par.string("pdf")  # PDF file to write
# par.string("png")  # PNG file to write
# par.string("title")  # heading of the figure
# par.string("note")  # footnote, such as which data and what noise are shown
# par.string("removed")  # a map of the share of the energy that was removed
# par.string("leakage")  # a map of the share of the signal that leaked
# par.string("by", trace)  # [trace/gather] give the maps a value for each trace, or for each gather along axis 2
# par.float("pclip", 99)  # [1 to 100] the clip as a percentile of the input
# par.float("clip")  # [at least 0] amplitude at the end of the grey scale
# par.float("gain", 1)  # [at least 0.001] amplifies the removed noise in its panels
# par.float("agc", 0)  # [at least 0] seconds of AGC for the display; 0 for none
# par.int("rect1", 10)  # [at least 2] smoothing radius of the similarity, in samples
# par.int("rect2", 5)  # [at least 2] smoothing radius of the similarity, in traces
# par.int("frame1")  # [at least 0] sample, from 0, at which axis 1 is cut
# par.int("frame2")  # [at least 0] sample, from 0, at which axis 2 is cut
# par.int("frame3")  # [at least 0] sample, from 0, at which axis 3 is cut
# par.int("frame4")  # [at least 0] sample, from 0, at which axis 4 is cut
# par.int("frame5")  # [at least 0] sample, from 0, at which axis 5 is cut
# par.float("min1")  # least coordinate shown on axis 1
# par.float("max1")  # greatest coordinate shown on axis 1
# par.float("min2")  # least coordinate shown on axis 2
# par.float("max2")  # greatest coordinate shown on axis 2
# par.float("min3")  # least coordinate shown on axis 3
# par.float("max3")  # greatest coordinate shown on axis 3

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrqc())

#!/usr/bin/env python3
"""Read a line, cube or set of gathers from SEG-Y or Seismic Unix onto a regular grid.

The kind of file, the byte order and the geometry are recognised. A cube comes out as time x
crossline x inline, with numbers ascending, however the file is sorted; holes and the cells
outside a ragged outline hold zeros. A 2-D line comes out as time x CDP or time x trace, and
prestack data as gathers. Whatever had to be assumed is said on stderr; giving keys= settles it.

Auxiliary traces are left out, dead ones are read as zeros, weighting factors are applied, short
traces are padded, and those with different delays are aligned. sfrrsegywrite undoes all of
that.

With coord=, the traces are put on no grid. The live ones come out as time x trace, and the file
coord= has a row of their keys for each, with the scalars applied, as sfrrnmo, sfrrbin and
sfrrinterp take it. hxline and hiline are the offset along the directions in which crossline and
inline numbers grow. Those come from the bin grid, which is fitted to the line numbers and
positions, or is given by origin=, azimuth= and spacing=.

Where the file is ambiguous, nothing is read, and the message names the parameter to give.
sfrrsegyinfo shows what the headers hold.

The settings travel in the header's history, so sfrrsegywrite and sfrrqc need only like=.

Example:
sfrrsegyread tape=in.sgy | sfautorank | sfrrsegywrite like=in.sgy tape=out.sgy
sfrrsegyread tape=in.sgy iline=9 xline=21 mask=mask.rsf > in.rsf
sfrrsegyread tape=gather.su keys=offset coord=offsets.rsf > traces.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrsegyread.py. The comments below are for sfdoc.
# out = rsf.Output()
# par.string("tape")  # the SEG-Y or Seismic Unix file (required)
# par.string("mask")  # one value per trace: 1 if live, 0 if dead or missing
# par.string("coord")  # the keys of each live trace, which is then put on no grid
# par.int("iline", 189)  # [1 to 237] first byte of the inline number
# par.int("xline", 193)  # [1 to 237] first byte of the crossline number
# par.string("keys")  # header fields for axes 2, 3, ...: iline, xline, cdp, offset, fldr, cdpx, cdpy, another Seismic Unix name or a first byte; mx, my, hx, hy, hxline, hiline for midpoints and offsets; trace counts in the order of the file. Recognised if not given
# par.string("duplicates")  # [first/last] which to use of the traces that share a bin
# par.bool("flags", y)  # [y/n] obey the headers: dead traces are zero, auxiliary ones are left out, weights are applied
# par.bool("align", y)  # [y/n] put traces that start at different times on one time axis
# par.string("unit1")  # [s/ms/us/ns/m/km/ft] unit of axis 1: m, ft or km for depth, ns for radar; default s, unless the file says
# par.float("dt")  # [at least 1e-12] true sample interval, in seconds or in unit1
# par.int("format")  # [1/2/3/5/6/7/8/9/10/11/12/15/16] true format, if the header is wrong: 1 IBM float, 2 int32, 3 int16, 5 IEEE float, 6 double, 8 int8
# par.int("ns")  # [at least 1] samples in a trace, if the headers are wrong
# par.int("n2")  # [at least 1] take only this many traces from the start of the file
# par.string("origin")  # x and y of a bin's centre; with azimuth= and spacing=, a bin grid that numbers the lines
# par.string("azimuth")  # degrees from north to where crossline numbers grow, and inline ones if not 90 less
# par.string("spacing")  # [above 0] from one crossline to the next, and one inline
# par.string("first")  # crossline and inline numbers of the bin at origin=; default 1

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrsegyread())

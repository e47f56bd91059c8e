#!/usr/bin/env python3
"""Read a SEG-Y line, cube or set of gathers onto a regular grid.

The byte order and the geometry are recognised. A cube comes out as time x crossline x inline,
with numbers ascending, however the file is sorted; holes and the cells outside a ragged outline
hold zeros. A 2-D line comes out as time x CDP or time x trace, and prestack data as gathers.
Whatever had to be assumed is said on stderr; giving keys= settles it.

Where the file is ambiguous, nothing is read, and the message names the parameter to give.

The settings travel in the header's history, so sfrrsegywrite and sfrrqc need only like=.

Example:
sfrrsegyread tape=in.sgy | sfautorank | sfrrsegywrite like=in.sgy tape=out.sgy
sfrrsegyread tape=in.sgy iline=9 xline=21 mask=mask.rsf > in.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrsegyread.py. The comments below are for sfdoc.
# out = rsf.Output()
# par.string("tape")  # the SEG-Y file (required)
# par.string("mask")  # one value per trace: 1 if live, 0 if dead or missing
# par.int("iline", 189)  # [1 to 237] first byte of the inline number
# par.int("xline", 193)  # [1 to 237] first byte of the crossline number
# par.string("keys")  # header fields for axes 2, 3, ...: iline, xline, cdp, offset, fldr, another Seismic Unix name or a first byte; trace counts in the order of the file. Recognised if not given
# par.string("duplicates")  # [first/last] which to use of the traces that share a bin
# par.float("dt")  # [at least 1e-12] true sample interval in seconds
# par.int("format")  # [1/2/3/5/6/8/9/10/11/12/16] true format, if the header is wrong: 1 IBM float, 2 int32, 3 int16, 5 IEEE float, 6 double, 8 int8
# par.int("ns")  # [at least 1] samples in a trace, if the headers are wrong
# par.int("n2")  # [at least 1] take only this many traces from the start of the file

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrsegyread())

#!/usr/bin/env python3
"""Describe the headers and the geometry of a SEG-Y or Seismic Unix file.

Prints the text header, the layout of the file, the range of each trace header field that
varies, the geometry that sfrrsegyread would choose with the same parameters, and the bin grid.

To find iline= and xline=, look in the table of fields. In a cube, one line number changes with
every trace and the other once in a line, and both have a range like the size of the survey.

Example:
sfrrsegyinfo tape=in.sgy
sfrrsegyinfo tape=in.sgy iline=9 xline=21
"""

# Made by make_mains.py from rsfrank/programs/rrsegyinfo.py. The comments below are for sfdoc.
# par.string("tape")  # the SEG-Y or Seismic Unix file (required)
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
    sys.exit(launch.rrsegyinfo())

#!/usr/bin/env python3
"""Write SEG-Y or Seismic Unix, with the headers of the file that was read or new ones.

With like=, the new file has the headers, trace order, byte order and sample format of that one.
Samples that have not changed keep their bits, so reading and writing with nothing between
copies the file. How like= was read is taken from the history of the input. Only data that have
lost their history need iline=, xline=, keys=, duplicates=, flags=, align=, ns= or n2= again.
After sfintbin, the axes' values say which trace is which. After sfheadersort, keys= must give
the order.

Filtered samples are not whole numbers. If like= holds integers, the new file holds IEEE floats,
its format code is the one header field that changes, and a warning says so. To have integers,
ask for them with format=: they are rounded, with a warning, and never clipped.

After filling, sfrrinterp, sfrrbin, a stack or a window, a recorded trace still has its own
header. A new one gets its source, receiver and CDP positions, line numbers, offset and
elevations from the recorded ones, and 16384 is added to its trace code, bytes 29-30.

Without like=, the headers are made from the axes. Labels such as Inline, Offset, CDP or Shot
choose the fields, and so does keys=. Otherwise axis 2 is the crossline and axis 3 the inline.
Their values are the x and y of each trace, unless a bin grid came with the data.

A name that ends in .su gives Seismic Unix, and one that ends in .sgy or .segy gives SEG-Y.

Example:
sfrrsegyread tape=in.sgy | sfautorank | sfrrsegywrite like=in.sgy tape=out.sgy
< cube.rsf sfrrsegywrite tape=cube.sgy
"""

# Made by make_mains.py from rsfrank/programs/rrsegywrite.py. The comments below are for sfdoc.
# in = rsf.Input()
# par.string("tape")  # the SEG-Y or Seismic Unix file to write (required)
# par.string("like")  # the file that was read; without it the headers are new
# par.int("format")  # [1/2/3/5/6/7/8/9/10/11/12/15/16] format to write: 1 IBM float, 2 int32, 3 int16, 5 IEEE float, 6 double, 8 int8
# par.bool("su")  # [y/n] write Seismic Unix; default by the name of tape=, or as like=
# par.string("endian")  # [big/little] byte order; default big for new SEG-Y, and the machine's for new Seismic Unix. Stock Seismic Unix needs big
# par.bool("renumber", n)  # [y/n] on a new grid, count lines and CDPs from 1 in every trace
# par.int("iline", 189)  # [1 to 237] first byte of the inline number
# par.int("xline", 193)  # [1 to 237] first byte of the crossline number
# par.string("keys")  # header fields for axes 2, 3, ...: iline, xline, cdp, offset, fldr, cdpx, cdpy, another Seismic Unix name or a first byte; mx, my, hx, hy, hxline, hiline for midpoints and offsets; trace counts in the order of the file. Recognised if not given
# par.string("duplicates")  # [first/last] which to use of the traces that share a bin
# par.bool("flags", y)  # [y/n] obey the headers: dead traces are zero, auxiliary ones are left out, weights are applied
# par.bool("align", y)  # [y/n] put traces that start at different times on one time axis
# par.int("ns")  # [at least 1] samples in a trace, if the headers are wrong
# par.int("n2")  # [at least 1] take only this many traces from the start of the file

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrsegywrite())

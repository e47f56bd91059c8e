#!/usr/bin/env python3
"""Write SEG-Y with the headers and trace order of the file that the data came from.

The new file has the headers, trace order, byte order and sample format of like=. Samples that
have not changed keep their bits, so reading and writing with nothing between copies the file.

Filtered samples are not whole numbers. If like= holds integers, the new file holds IEEE floats,
its format code is the one header field that changes, and a warning says so. To have integers,
ask for them with format=: they are rounded, with a warning, and never clipped.

How like= was read is taken from the history of the input. Only data that have lost their
history need iline=, xline=, keys=, duplicates=, ns= or n2= again.

Example:
sfrrsegyread tape=in.sgy | sfautorank | sfrrsegywrite like=in.sgy tape=out.sgy
"""

# Made by make_mains.py from rsfrank/programs/rrsegywrite.py. The comments below are for sfdoc.
# in = rsf.Input()
# par.string("tape")  # the SEG-Y file to write (required)
# par.string("like")  # the SEG-Y file that was read (required)
# par.int("format")  # [1/2/3/5/6/8/9/10/11/12/16] format to write: 1 IBM float, 2 int32, 3 int16, 5 IEEE float, 6 double, 8 int8
# par.int("iline", 189)  # [1 to 237] first byte of the inline number
# par.int("xline", 193)  # [1 to 237] first byte of the crossline number
# par.string("keys")  # header fields for axes 2, 3, ...: iline, xline, cdp, offset, fldr, another Seismic Unix name or a first byte; trace counts in the order of the file. Recognised if not given
# par.string("duplicates")  # [first/last] which to use of the traces that share a bin
# par.int("ns")  # [at least 1] samples in a trace, if the headers are wrong
# par.int("n2")  # [at least 1] take only this many traces from the start of the file

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrsegywrite())

#!/usr/bin/env python3
"""Average traces into the cells of a grid, or sample a grid at the traces' positions.

The input is a list of traces in any order, and coord= has a row of keys for each, as
sfrrsegyread writes it. Each key becomes an axis, and each cell gets the mean of its traces.
Traces of zeros and mutes do not count. Apply sfrrnmo first, so that the traces of a cell are
alike.

keys=hxline,hiline,xline,iline gives offset tiles, keys=distance,azimuth,xline,iline gives
sectors of azimuth, which wrap around, and keys=offset,cdp suits a 2-D line. o#= is the centre
of the first cell. What is not given of n#=, d#= and o#= is chosen to hold every trace, and is
reported with the share of cells filled and the traces left outside.

With inv=y the input is a volume, and each trace of coord= gets the cell that it lies in. One
that lies outside, or in a cell of zeros, gets the nearest live cell. reciprocal= is as it was
binned.

Example:
< traces.rsf sfrrbin coord=c.rsf d2=400 d3=400 mask=m.rsf fold=fold.rsf > bins.rsf
< bins.rsf sfautorank dim=5 mask=m.rsf | sfrrbin inv=y coord=c.rsf > back.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrbin.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("coord")  # the keys of each trace (required)
# par.int("n2")  # [at least 1] cells along axis 2
# par.int("n3")  # [at least 1] cells along axis 3
# par.int("n4")  # [at least 1] cells along axis 4
# par.int("n5")  # [at least 1] cells along axis 5
# par.float("d2")  # their size along axis 2
# par.float("d3")  # their size along axis 3
# par.float("d4")  # their size along axis 4
# par.float("d5")  # their size along axis 5
# par.float("o2")  # the centre of the first along axis 2
# par.float("o3")  # the centre of the first along axis 3
# par.float("o4")  # the centre of the first along axis 4
# par.float("o5")  # the centre of the first along axis 5
# par.string("mask")  # one value per cell: 1 if it has a trace, 0 if not
# par.string("fold")  # the number of traces in each cell
# par.bool("reciprocal", n)  # [y/n] also use each trace with its source and receiver exchanged
# par.bool("inv", n)  # [y/n] sample a volume at the positions of coord=
# par.string("nan", error)  # [error/missing] refuse NaN and Inf, or treat them as missing
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25
# par.int("memsize")  # [at least 1] megabytes for data; the rest waits in TMPDIR

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrbin())

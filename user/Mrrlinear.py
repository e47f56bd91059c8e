#!/usr/bin/env python3
"""Remove ground roll and linear noise: the events that are slower than vmax=.

Each frequency slice is split into damped plane waves by its Hankel matrix. The slow ones are
subtracted, aliased or not, at the times where they stand out. All else passes, random noise
too. The data need no gain. Dead traces and mutes stay zero.

Gathers lie along axis 2 and are filtered one by one. Offsets come from o2= and d2=, and the
sides of a split spread are parted at offset 0. For a 3-D shot or uneven traces, give the true
offsets by coord=, with the traces of each receiver line in order.

Put vmax= a third above the fastest noise, and below the apparent speed of the steepest
reflection.

Example:
< shot.rsf sfrrlinear vmax=1300 fmax=40 noise=roll.rsf | sfautorank > clean.rsf
sfrrsegyread tape=shot.sgy keys=offset coord=x.rsf | sfrrlinear coord=x.rsf vmax=900 > o.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrlinear.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.float("vmax")  # [above 0] events slower than this are removed; in units of offset per second (required)
# par.float("vmin", 0)  # [at least 0] events slower than this are kept
# par.float("fmax")  # [above 0] highest frequency of the noise, in Hz; default Nyquist
# par.float("fmin", 0)  # [at least 0] lowest frequency of the noise, in Hz
# par.string("side", both)  # [both/positive/negative/outward] remove events that travel either way, only toward positive or negative offsets, or only outward from offset 0
# par.float("dx")  # [above 0] the trace spacing, in place of the data's own
# par.string("coord")  # each trace's offset, or its x and y from the source
# par.float("strength", 1)  # [at least 0] 2 or 3 also removes fainter events and scattered noise; 0 removes nothing
# par.int("rank", 8)  # [at least 1] events fitted to a slice, signal included
# par.int("w1")  # [at least 0] tile length in samples, 0 for all; default 2 s
# par.int("w2")  # [at least 0] tile width in traces, 0 for all; default 32, or more on dense spreads
# par.string("noise")  # what was removed: the input minus the output
# par.string("nan", error)  # [error/missing] refuse NaN and Inf, or treat them as missing
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25
# par.int("threads")  # [at least 0] default OMP_NUM_THREADS, or else every core; the result does not depend on it
# par.int("memsize")  # [at least 1] megabytes for data; default a quarter of the machine
# par.bool("verb", n)  # [y/n] say on stderr how the work is set up
# par.string("scheduler")  # run on Dask: tcp://HOST:PORT, a scheduler file, local, or in Python a Client

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrlinear())

#!/usr/bin/env python3
"""Remove the waveform that all channels share, as in fibre records and radar ringing.

The noise is one waveform times a gain for each channel. Both are fitted robustly, so wild
channels and the flat apex of an arrival stay out of it. The fit is made in overlapping runs of
w2= channels, and follows a slow change along the line. Records lie along axis 2 and are
filtered one by one.

An event that is flat across half of a run is removed too, so do not use it on stacks, or after
NMO. A warning says when the waveform sets in after a quiet start, as arrivals do.

Example:
< fibre.rsf sfrrcommon noise=stripes.rsf | sfautorank > clean.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrcommon.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.int("w2", 400)  # [at least 0] channels that share one waveform, 0 for all; fewer follow a change along the line, and more spare broader flat events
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
    sys.exit(launch.rrcommon())

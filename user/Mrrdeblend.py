#!/usr/bin/env python3
"""Separate the overlapping shots of a continuous record, by inversion.

The input has one continuous record per receiver, along axis 1. times= has the firing time of
each shot, counted from the record's first sample, and it need not fall on a sample. Its axes,
one to four, are those of the shots, with neighbours on the ground next to each other. The
output is time x shots x receivers.

The result is the most coherent gather that blends back into the record, so random noise stays.
The waits between shots must vary at random. There is nothing to tune. Only the slowest axis of
the shots is worked on in parts.

Example:
sfrrsynth model=quiaro | sfrrblend record=record.rsf times=times.rsf > blended.rsf
< record.rsf sfrrdeblend times=times.rsf n1=200 > deblended.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrdeblend.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("times")  # when each shot was fired (required)
# par.int("n1")  # [at least 1] samples in one shot's trace (required)
# par.string("unit", auto)  # [auto/samples/seconds/ms/us/ns] the unit of the firing times; auto obeys their header, and otherwise takes samples unless they only make sense as seconds
# par.string("nan", error)  # [error/missing] refuse NaN and Inf, or treat them as missing
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25
# par.int("w2")  # [at least 0] output traces held at once along axis 2, 0 for all; fewer need less memory
# par.int("w3")  # [at least 0] output traces held at once along axis 3, 0 for all; fewer need less memory
# par.int("w4")  # [at least 0] output traces held at once along axis 4, 0 for all; fewer need less memory
# par.int("w5")  # [at least 0] output traces held at once along axis 5, 0 for all; fewer need less memory
# par.int("threads")  # [at least 0] default OMP_NUM_THREADS, or else every core; the result does not depend on it
# par.int("memsize")  # [at least 1] megabytes for data; default a quarter of the machine
# par.bool("verb", n)  # [y/n] say on stderr how the work is set up
# par.string("scheduler")  # run on Dask: tcp://HOST:PORT, a scheduler file, local, or in Python a Client

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrdeblend())

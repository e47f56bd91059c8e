#!/usr/bin/env python3
"""Blend the shots of a receiver gather, then cut them apart again (pseudo-deblending).

Each trace is one shot, and they are fired in the order of the file, before the last has died
away. In the output each shot is aligned on its own firing time, so the others appear as erratic
noise. The wait between shots is uniform from delay (1 - jitter) to delay (1 + jitter) record
lengths. sfrrdeblend takes record= and times=, and separates the shots again.

Example:
sfrrsynth model=vsp | sfrrblend delay=0.7 > blended.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrblend.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.float("delay", 0.7)  # [0 to 10] mean wait, in record lengths
# par.float("jitter", 1)  # [0 to 1] spread of the wait about its mean
# par.int("seed", 1)  # [at least 0] seed of the random numbers
# par.bool("between", n)  # [y/n] fire between samples too, and not only on them
# par.string("fire")  # firing times to use, in place of random ones
# par.string("unit", auto)  # [auto/samples/seconds/ms/us/ns] the unit of the firing times; auto obeys their header, and otherwise takes samples unless they only make sense as seconds
# par.string("record")  # the continuous blended record
# par.string("times")  # the sample of that record at which each shot is fired

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrblend())

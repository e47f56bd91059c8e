#!/usr/bin/env python3
"""Apply normal moveout, or undo it.

A sample at the time sqrt(t0^2 + x^2 / v(t0)^2) moves to t0, where x is the offset. inv=y moves
it back. Samples are interpolated with a sinc, and nothing is muted unless stretch= is given.

velocity= is a number, a text table with a time and a velocity on each line, or an RSF file.
That file has one function for all, one for each gather as sfnmo takes it, or a coarser field
whose axes are labelled as the data's midpoints. Velocities are in the offsets' unit per second.

Offsets come from coord=, or else from the axes: the one or two that are labelled as offsets, or
axis 2. They are full offsets, where sfnmo takes half offsets by default.

Example:
< shot.rsf sfrrnmo velocity=1500 | sfrrinterp up=5 | sfrrnmo inv=y velocity=1500 > fine.rsf
sfrrsegyread tape=in.sgy keys=offset,cdp coord=c.rsf | sfrrnmo coord=c.rsf velocity=v.txt
"""

# Made by make_mains.py from rsfrank/programs/rrnmo.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("velocity")  # a number, a text table or an RSF file (required)
# par.string("coord")  # the keys of each trace, with its offset among them
# par.bool("inv", n)  # [y/n] put the moveout back
# par.float("stretch")  # [at least 0] mute where the wavelet grows by more than this share, such as 0.5; default no mute
# par.bool("half")  # [y/n] offsets are half offsets; default only if they are so labelled
# par.string("nan", error)  # [error/missing] refuse NaN and Inf, or treat them as missing
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25
# par.int("memsize")  # [at least 1] megabytes for data; the rest waits in TMPDIR

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrnmo())

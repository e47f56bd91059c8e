#!/usr/bin/env python3
"""Sample more finely, beyond aliasing, or put traces onto a grid from their positions.

In overlapping tiles, each frequency slice is fitted with plane waves under a wavenumber
spectrum. That spectrum is carried up from low frequencies, where dips are not yet aliased, and
is measured with the noise. There is nothing to tune. It takes one to four spatial axes.

With up=, n traces become (n - 1) up + 1, and the recorded ones are kept as they are. With
mask=, the missing ones are filled in as well.

With coord=, the input is a list of traces in any order, and coord has a row of n1 coordinates
for each, axis 2 first. Give n#= or d#= for each axis; the rest is chosen to span the positions.
Traces of zeros are left out.

An axis or a key that is named azimuth is in degrees, and wraps around. Given only n#= or d#=,
its sectors go round from north.

Example:
sfrrsynth model=quiaro | sfrrinterp up=2 > finer.rsf
sfrrsegyread tape=cdp.su keys=offset coord=x.rsf | sfrrinterp coord=x.rsf d2=50 > even.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrinterp.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("up")  # [at least 1] n traces become (n - 1) up + 1; a list starts with axis 2, and its last entry repeats; default 2, or 1 with a mask
# par.string("mask")  # 0 where data are missing, per trace or per sample
# par.int("dim")  # [2 to 5] axes taken together, time included; default up to 5; later axes are looped over
# par.string("coord")  # the position of each trace
# par.int("n2")  # [at least 1] with coord=, output traces along axis 2
# par.int("n3")  # [at least 1] with coord=, output traces along axis 3
# par.int("n4")  # [at least 1] with coord=, output traces along axis 4
# par.int("n5")  # [at least 1] with coord=, output traces along axis 5
# par.float("d2")  # with coord=, their step along axis 2
# par.float("d3")  # with coord=, their step along axis 3
# par.float("d4")  # with coord=, their step along axis 4
# par.float("d5")  # with coord=, their step along axis 5
# par.float("o2")  # with coord=, their origin along axis 2
# par.float("o3")  # with coord=, their origin along axis 3
# par.float("o4")  # with coord=, their origin along axis 4
# par.float("o5")  # with coord=, their origin along axis 5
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
    sys.exit(launch.rrinterp())

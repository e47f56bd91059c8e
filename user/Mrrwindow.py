#!/usr/bin/env python3
"""Cut a window out of a file, as Madagascar's sfwindow.

Limits given by min and max go to the nearest sample that the axis has.

Example:
< cube.rsf sfrrwindow n3=1 f3=10 min1=0.2 max1=0.6 > inline.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrwindow.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.int("n1")  # [at least 1] samples kept along axis 1
# par.int("n2")  # [at least 1] samples kept along axis 2
# par.int("n3")  # [at least 1] samples kept along axis 3
# par.int("n4")  # [at least 1] samples kept along axis 4
# par.int("n5")  # [at least 1] samples kept along axis 5
# par.int("n6")  # [at least 1] samples kept along axis 6
# par.int("f1")  # first sample on axis 1, from 0; -1 is the last
# par.int("f2")  # first sample on axis 2, from 0; -1 is the last
# par.int("f3")  # first sample on axis 3, from 0; -1 is the last
# par.int("f4")  # first sample on axis 4, from 0; -1 is the last
# par.int("f5")  # first sample on axis 5, from 0; -1 is the last
# par.int("f6")  # first sample on axis 6, from 0; -1 is the last
# par.int("j1")  # [at least 1] step along axis 1, in samples
# par.int("j2")  # [at least 1] step along axis 2, in samples
# par.int("j3")  # [at least 1] step along axis 3, in samples
# par.int("j4")  # [at least 1] step along axis 4, in samples
# par.int("j5")  # [at least 1] step along axis 5, in samples
# par.int("j6")  # [at least 1] step along axis 6, in samples
# par.float("min1")  # first coordinate on axis 1
# par.float("min2")  # first coordinate on axis 2
# par.float("min3")  # first coordinate on axis 3
# par.float("min4")  # first coordinate on axis 4
# par.float("min5")  # first coordinate on axis 5
# par.float("min6")  # first coordinate on axis 6
# par.float("max1")  # last coordinate on axis 1
# par.float("max2")  # last coordinate on axis 2
# par.float("max3")  # last coordinate on axis 3
# par.float("max4")  # last coordinate on axis 4
# par.float("max5")  # last coordinate on axis 5
# par.float("max6")  # last coordinate on axis 6
# par.bool("squeeze", y)  # [y/n] move axes of one sample to the end

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrwindow())

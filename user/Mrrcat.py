#!/usr/bin/env python3
"""Join files along an axis, as Madagascar's sfcat.

Example:
< a.rsf sfrrcat b.rsf c.rsf axis=2 > abc.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrcat.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("other")  # the files after stdin; bare file names do as well
# par.int("axis", 3)  # [1 to 9] the axis to join along
# par.float("o")  # origin of that axis; default that of stdin
# par.float("d")  # step of that axis; default that of stdin

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrcat())

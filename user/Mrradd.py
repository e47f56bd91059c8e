#!/usr/bin/env python3
"""Scale files and add or multiply them, as Madagascar's sfadd.

Example:
< noisy.rsf sfrradd filtered.rsf scale=1,-1 > removed.rsf
"""

# Made by make_mains.py from rsfrank/programs/rradd.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("other")  # the files after stdin; bare file names do as well
# par.string("scale", 1)  # a factor for each file, stdin first; the last repeats
# par.string("mode", add)  # [add/product] how the files combine

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rradd())

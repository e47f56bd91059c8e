#!/usr/bin/env python3
"""Local similarity of two files, as Madagascar's sfsimilarity.

It is about 1 where the files are alike, whatever their scale and sign, and about 0.1 where they
are unrelated. Between filtered data and removed noise, high values show leaked signal.

Example:
< filtered.rsf sfrrsimilarity other=noise.rsf rect1=5 rect2=5 rect3=5 > leak.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrsimilarity.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("other")  # the file to compare with (required)
# par.int("rect1", 1)  # [1 to 10000] radius of the smoothing along axis 1, in samples
# par.int("rect2", 1)  # [1 to 10000] radius of the smoothing along axis 2, in samples
# par.int("rect3", 1)  # [1 to 10000] radius of the smoothing along axis 3, in samples
# par.int("rect4", 1)  # [1 to 10000] radius of the smoothing along axis 4, in samples
# par.int("rect5", 1)  # [1 to 10000] radius of the smoothing along axis 5, in samples
# par.int("niter", 20)  # [at least 1] iterations of each smooth division

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrsimilarity())

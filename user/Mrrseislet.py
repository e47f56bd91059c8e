#!/usr/bin/env python3
"""Suppress random noise by thresholding in the seislet domain.

The transform follows the local dips along each space axis in turn. Without dip= they are
estimated from the input, as sfrrdip does, with the smoothing of rect1=, rect2=, ... It follows
one dip at each point, so it harms crossing events.

Example:
< noisy.rsf sfrrseislet pclip=8 > filtered.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrseislet.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.float("pclip", 10)  # [0 to 100] per cent of the coefficients kept
# par.string("mode", soft)  # [soft/hard] soft also shrinks the coefficients kept
# par.string("dip")  # dips from sfrrdip, to use them more than once
# par.int("rect1", 10)  # [1 to 10000] radius of the smoothing along axis 1, in samples
# par.int("rect2", 10)  # [1 to 10000] radius of the smoothing along axis 2, in samples
# par.int("rect3", 10)  # [1 to 10000] radius of the smoothing along axis 3, in samples
# par.int("rect4", 10)  # [1 to 10000] radius of the smoothing along axis 4, in samples
# par.int("rect5", 10)  # [1 to 10000] radius of the smoothing along axis 5, in samples
# par.int("dim", 3)  # [2 to 5] axes taken together, time included; later axes are looped over
# par.string("noise")  # what was removed: the input minus the output
# par.string("nan", error)  # [error/missing] refuse NaN and Inf, or treat them as missing
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrseislet())

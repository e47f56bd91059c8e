#!/usr/bin/env python3
"""Average or sum along an axis, as Madagascar's sfstack.

Zeros count as missing samples: norm=y divides by the fold. For a mean that counts them, use
norm=n and scale the result with sfrradd.

Example:
< gathers.rsf sfrrstack axis=2 > stack.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrstack.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.int("axis", 2)  # [1 to 9] the axis to stack along
# par.bool("norm", y)  # [y/n] divide by the number of samples that are not zero
# par.bool("rms", n)  # [y/n] stack the squares, and take the root
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrstack())

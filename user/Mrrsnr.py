#!/usr/bin/env python3
"""Print the signal-to-noise ratio in dB against the noise-free data.

The ratio is 10 log10(|ref|^2 / |input - ref|^2). The output is that number alone, or inf if the
two files are equal.

Example:
< filtered.rsf sfrrsnr ref=cube.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrsnr.py. The comments below are for sfdoc.
# in = rsf.Input()
# par.string("ref")  # the noise-free data (required)

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrsnr())

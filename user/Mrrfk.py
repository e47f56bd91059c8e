#!/usr/bin/env python3
"""Suppress random noise by thresholding in the frequency-wavenumber domain.

The Fourier transform is unpadded and has no tiles, as in Bai et al. (2020).

Example:
< noisy.rsf sfrrfk pclip=10 > filtered.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrfk.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.float("pclip", 10)  # [0 to 100] per cent of the coefficients kept
# par.string("mode", soft)  # [soft/hard] soft also shrinks the coefficients kept
# par.int("dim", 3)  # [2 to 5] axes taken together, time included; later axes are looped over
# par.string("noise")  # what was removed: the input minus the output
# par.string("nan", error)  # [error/missing] refuse NaN and Inf, or treat them as missing
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrfk())

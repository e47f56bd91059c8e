#!/usr/bin/env python3
"""Suppress random noise by thresholding in local f-k, and then a Wiener filter.

Keeps the f-k coefficients of tapered tiles that stand out of the noise, and uses that result as
the signal of a Wiener filter on the input. The noise is measured as sfautorank does it. Default
tiles are about four periods of the signal by 24 traces, or 14 x 14.

Example:
< noisy.rsf sfrrlocalfk w1=24 w2=12 w3=12 mirror=4 > filtered.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrlocalfk.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.float("thr", 2.7)  # [at least 0] threshold, in deviations of the noise
# par.float("sigma")  # [at least 0] deviation of white noise; default measured
# par.bool("wiener", y)  # [y/n] use the thresholded result as a Wiener filter's signal
# par.int("mirror", 0)  # [at least 0] traces reflected beyond each edge; suits gentle dips
# par.float("overlap", 0.75)  # [at least 0 and below 1] fraction by which tiles overlap
# par.int("dim", 3)  # [2 to 5] axes taken together, time included; later axes are looped over
# par.int("w1")  # [at least 0] tile length in samples, 0 for the whole trace
# par.int("w2")  # [at least 0] tile width in traces along axis 2, 0 for all; narrow tiles follow curved events, and wide ones remove more noise
# par.int("w3")  # [at least 0] tile width in traces along axis 3, 0 for all
# par.int("w4")  # [at least 0] tile width in traces along axis 4, 0 for all
# par.int("w5")  # [at least 0] tile width in traces along axis 5, 0 for all
# par.string("noise")  # what was removed: the input minus the output
# par.string("nan", error)  # [error/missing] refuse NaN and Inf, or treat them as missing
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrlocalfk())

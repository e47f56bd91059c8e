#!/usr/bin/env python3
"""The estimated signal-to-noise ratio of each rank, as sfautorank rule=snr sees it.

Writes SNR_k for k = 1, 2, ... around the dominant frequency of the first cube, taken as one
tile. The header key rank= gives the k at which it is largest.

Example:
sfrrsynth model=quiaro | sfrrnoise snr=0 | sfrrsnrk > curve.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrsnrk.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.int("dim")  # [2 to 5] axes filtered together, time included; default up to 3; later axes are looped over, so dim=2 filters gathers one by one
# par.float("fmin", 0)  # [at least 0] lowest frequency filtered, in Hz
# par.float("fmax")  # [at least 0] highest frequency filtered, in Hz; default Nyquist
# par.int("nfft")  # [at least 1] transform length; default the next power of two from w1
# par.string("embed")  # [c/e] per spatial axis, axis 2 first: c for Cadzow, or e for eigenimage, which tolerates statics and uneven spacing

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrsnrk())

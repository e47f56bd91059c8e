#!/usr/bin/env python3
"""Cadzow (MSSA) and eigenimage filtering of random noise.

In overlapping tiles, lays out each frequency slice as a Hankel matrix and keeps its rank=
largest singular values. Events of up to that many dips in a tile pass unchanged, so a higher
rank is milder. embed=e,e gives eigenimage filtering, which tolerates statics and uneven trace
spacing.

Default tiles are 0.4 s long and 40, 15, 10 or 8 traces wide for one to four spatial axes.

Trickett (2008), F-xy Cadzow noise suppression.

Example:
sfrrsynth model=quiaro | sfrrnoise snr=0 > noisy.rsf
< noisy.rsf sfmssa rank=3 fmax=80 noise=removed.rsf > clean.rsf
"""

# Made by make_mains.py from rsfrank/programs/mssa.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.int("rank", 4)  # [at least 1] singular values kept, which is the dips that a tile may hold
# par.int("w1")  # [at least 0] tile length in samples, 0 for the whole trace
# par.int("w2")  # [at least 0] tile width in traces along axis 2, 0 for all; narrow tiles follow curved events, and wide ones remove more noise
# par.int("w3")  # [at least 0] tile width in traces along axis 3, 0 for all
# par.int("w4")  # [at least 0] tile width in traces along axis 4, 0 for all
# par.int("w5")  # [at least 0] tile width in traces along axis 5, 0 for all
# par.float("overlap", 0.5)  # [at least 0 and below 1] fraction by which tiles overlap
# par.int("dim")  # [2 to 5] axes filtered together, time included; default up to 3; later axes are looped over, so dim=2 filters gathers one by one
# par.float("fmin", 0)  # [at least 0] lowest frequency filtered, in Hz
# par.float("fmax")  # [at least 0] highest frequency filtered, in Hz; default Nyquist
# par.int("nfft")  # [at least 1] transform length; default the next power of two from w1
# par.string("embed")  # [c/e] per spatial axis, axis 2 first: c for Cadzow, or e for eigenimage, which tolerates statics and uneven spacing
# par.string("solver", auto)  # [auto/dense/lanczos] dense is the slow reference, a whole SVD in double precision; the others find only the leading singular values, in single precision
# par.string("noise")  # what was removed: the input minus the output
# par.string("mask")  # 0 where data are missing, per trace or per sample
# par.string("outside", zero)  # [zero/keep] what becomes of frequencies outside the band
# par.float("agc", 0)  # [at least 0] for ungained data, seconds over which to balance amplitudes while filtering, such as 0.5; they are restored afterwards; 0 for none
# par.int("niter", 10)  # [at least 1] iterations for missing traces and for robust=y
# par.bool("keep", n)  # [y/n] with mask=, leave the recorded traces untouched
# par.bool("robust", n)  # [y/n] first replace erratic traces and hum, by iterative reweighting
# par.bool("leakcheck", y)  # [y/n] warn, with the place and a likely cure, if what was removed is coherent
# par.string("nan", error)  # [error/missing] refuse NaN and Inf, or treat them as missing
# par.float("null")  # a constant that stands for missing samples, such as 1e30 or -999.25
# par.int("threads")  # [at least 0] default OMP_NUM_THREADS, or else every core; the result does not depend on it
# par.int("memsize")  # [at least 1] megabytes for data; default a quarter of the machine
# par.bool("verb", n)  # [y/n] say on stderr how the work is set up
# par.string("scheduler")  # run on Dask: tcp://HOST:PORT, a scheduler file, local, or in Python a Client

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.mssa())

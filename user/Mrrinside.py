#!/usr/bin/env python3
"""The singular values of one tile by frequency, and the weights that a method gives them.

Writes every singular value along axis 1, for each frequency along axis 2, or for freq= alone. A
filter multiplies each value by its weight. The tiles are those of the filter with the same
parameters, and trickett, snr and ratio are the rules of sfautorank. The whole input is read.

Its rule=auto is refused, since it makes many passes and no one tile's weights describe it.
sfautorank ranks= counts what it keeps.

Dead traces stay zero, where a filter would first fill them. With method=rpca, the values and
pictures are those of the data less their sparse part. For a method of your own, call
rsfrank.look_inside in Python.

Example:
sfrrsynth model=planes | sfrrnoise snr=0 > noisy.rsf
< noisy.rsf sfrrinside method=drr rank=3 weights=weights.rsf > values.rsf
< noisy.rsf sfrrinside freq=30 matrix=hankel.rsf | sfrrplot symbol=o png=values.png
"""

# Made by make_mains.py from rsfrank/programs/rrinside.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("weights")  # the factor that the method gives each value
# par.float("freq")  # [at least 0] write only the frequency nearest to this, in Hz
# par.string("slice")  # the real part of the slice at freq
# par.string("matrix")  # the real part of its matrix
# par.string("eigenimages")  # the real parts of the first 8, unweighted
# par.string("method", mssa)  # what gives the weights: mssa, drr, odrr, rpca, trickett, snr, ratio
# par.string("tile")  # [at least 0] the tile's number along axes 1, 2, ...; default 0
# par.int("rank", 4)  # [at least 1] singular values kept, which is the dips that a tile may hold
# par.float("damp", 4)  # [above 0] damping exponent K; a smaller one is harsher
# par.float("cap", 0.75)  # [0 to 1] rule=trickett keeps every singular value above this share of the largest; 0 for no cap
# par.float("sigma")  # [above 0] deviation of the random noise; default estimated per slice
# par.float("mu")  # [above 0] threshold on singular values, in the data's units; default the largest of the random noise
# par.float("lambda")  # [above 0] weight on the sparse part; default 1/sqrt of the matrix's longer side
# par.bool("refit", y)  # [y/n] give back the amplitude that the two thresholds take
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

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrinside())

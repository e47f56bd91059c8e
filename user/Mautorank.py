#!/usr/bin/env python3
"""Rank reduction of random and erratic noise, with the rank chosen from the data.

rule=auto needs no other setting, on raw shots as on stacks. It weighs each trace by its noise
at each time and frequency, so that bursts, hum and gaps count for little, and robust= adds
nothing. It fits a slowly changing delay and gain to each trace, so that statics, faults and
uneven coupling need no rank. Singular values are shrunk towards the noise's own at three tile
sizes, and the results are blended by an estimate of their errors. A tile size that you give
replaces all three along its axis. ranks= counts the values kept at the middle size. verb=y
shows the blend and the share of the energy that was removed. Raise strength= on migrated data,
whose noise is coherent.

rule=trickett keeps the singular values above a threshold set by each matrix's own noise level:
Trickett (2015), Preserving signal: automatic rank determination for noise suppression.

rule=snr takes one rank for a whole tile, from the signal-to-noise ratio near the dominant
frequency: Quiaro, SNR based automatic rank determination. It suits only a few distinct events.

rule=ratio cuts each slice at the largest ratio of neighbouring singular values.

Example:
sfrrsynth model=quiaro | sfrrnoise snr=0 > noisy.rsf
< noisy.rsf sfautorank ranks=ranks.rsf noise=removed.rsf > clean.rsf
"""

# Made by make_mains.py from rsfrank/programs/autorank.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.string("rule", auto)  # [auto/trickett/snr/ratio] how the rank is chosen: auto measures the noise and needs no other setting; trickett keeps what stands above each matrix's own noise; snr takes one rank for a tile from the signal-to-noise ratio; ratio cuts at the largest ratio of neighbouring singular values
# par.float("cap", 0.75)  # [0 to 1] rule=trickett keeps every singular value above this share of the largest; 0 for no cap
# par.float("strength", 1)  # [0 to 100] how hard rule=auto filters: 0 passes the data, 0.5 removes about half the energy that 1 does, and 2 takes the noise to be twice as strong
# par.string("statics", keep)  # [keep/remove] rule=auto fits a delay and a gain to each trace: keep leaves them in the output, and remove takes out what changes from trace to trace, but leaves faults
# par.string("shifts")  # the delay that rule=auto fitted to each sample, in the time axis's unit; later is positive
# par.string("removed")  # the share of the energy that was removed, one number
# par.string("ranks")  # the rank chosen, by frequency, time window and tile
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
    sys.exit(launch.autorank())

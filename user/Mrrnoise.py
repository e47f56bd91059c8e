#!/usr/bin/env python3
"""Add seeded noise: Gaussian, field-like, erratic traces, hum or dead traces.

One of snr=, std= and var= sets the level of the Gaussian noise; with no noise named at all it
has unit variance. snr= is met exactly, after band= and ramp=, whereas std= and var= describe
the white noise before them. Dead traces are zeroed last. The same seed gives the same noise, so
two runs that should be independent need different seeds.

field= adds noise like that of a land record. Each trace has a spectrum of its own, and levels
differ up to a hundredfold between neighbours. About 30 % of the traces have a burst, 10 % hum
at humfreq=, and 2 % have a spike.

A level that depends on the data takes two passes. Beyond 64 MB the input then waits in a
temporary file under $TMPDIR, so memory stays small.

Example:
< cube.rsf sfrrnoise snr=0 seed=1 | sfodrr rank=8 | sfrrsnr ref=cube.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrnoise.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.float("snr")  # [-200 to 200] energy of the data over that of the Gaussian noise, in dB; met exactly
# par.float("std")  # [at least 0] in place of snr, the deviation before band and ramp
# par.float("field")  # [-200 to 200] energy of the data over that of field-like noise, in dB
# par.int("seed", 1)  # [at least 0] seed of the random numbers
# par.string("band")  # 2 or 4 corners in Hz, for Gaussian and erratic noise
# par.string("ramp")  # gains of the Gaussian noise, spread evenly along rampaxis
# par.int("rampaxis", 2)  # [at least 1] the axis of ramp, numbered as in RSF; 1 is time
# par.float("erratic", 0)  # [0 to 1] fraction of the traces that get strong random noise
# par.float("hum", 0)  # [0 to 1] fraction of the traces that get a power line's cosine
# par.float("humfreq", 60)  # frequency of the hum in Hz
# par.float("peak", 3)  # [at least 0] peak of erratic noise and hum, over the data's
# par.float("badsnr")  # [-200 to 200] in place of peak, the data over erratic noise and hum, in dB
# par.float("dead", 0)  # [0 to 1] fraction of the traces that are set to zero, last of all
# par.float("var")  # [at least 0] in place of std, its square
# par.string("mask")  # one value per trace: 1 if it is live, 0 if dead
# par.bool("rep", n)  # [y/n] write the noise in place of the data

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrnoise())

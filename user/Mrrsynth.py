#!/usr/bin/env python3
"""Make a noise-free synthetic: a paper's model, a post-stack cube or plane waves.

The models named after papers, and vsp (Cheng et al.'s receiver gather), have a fixed size.
model=poststack is a cube of folded layers with a fault and a channel, by default 192 x 64 x 64.
model=unmigrated adds weak conflicting dips and diffractions to the last two thirds of its axis
2. model=planes is plane waves in 2-D to 5-D, by default 128 x 32. Its k events have rank k at
every frequency. Lists take one value per event; with no list there are three events.

Example:
sfrrsynth model=planes n2=20 n3=20 p2=0.5,-1 p3=0,0.8 > planes.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrsynth.py. The comments below are for sfdoc.
# out = rsf.Output()
# par.string("model")  # [bai-linear/bai-highfreq/bai-hyperbolic/trickett2008/trickett2015/quiaro/cheng/vsp/planes/poststack/unmigrated] which model (required)
# par.int("n1")  # [at least 1] samples along axis 1
# par.int("n2")  # [at least 1] samples along axis 2
# par.int("n3")  # [at least 1] samples along axis 3
# par.int("n4")  # [at least 1] samples along axis 4
# par.int("n5")  # [at least 1] samples along axis 5
# par.float("d1", 0.004)  # time step in s
# par.float("freq", 30)  # peak frequency of the Ricker wavelet in Hz
# par.string("p2")  # planes: dips along axis 2, in samples per trace
# par.string("p3")  # planes: dips along axis 3, in samples per trace
# par.string("p4")  # planes: dips along axis 4, in samples per trace
# par.string("p5")  # planes: dips along axis 5, in samples per trace
# par.string("t0")  # planes: times at the centre of the grid in s; default spread
# par.string("mag")  # planes: amplitudes; default 1
# par.int("seed", 1)  # [at least 0] seed of the random numbers

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrsynth())

#!/usr/bin/env python3
"""Cut a small cube from the middle of a survey.

An axis that is shorter than asked is kept whole. The time window moves away from the middle
only to avoid muted samples. Of more than three axes, the first cube is used. The survey is read
one line at a time.

Example:
< survey.rsf sfrrcrop n1=128 n2=40 n3=40 > sample.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrcrop.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.int("n1", 128)  # [at least 1] most time samples
# par.int("n2", 64)  # [at least 1] most traces along axis 2
# par.int("n3", 64)  # [at least 1] most traces along axis 3

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrcrop())

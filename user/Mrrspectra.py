#!/usr/bin/env python3
"""Amplitude spectra: of each trace, of each section in f-k, or their average.

The transforms are unpadded and unitary. In f-k, an event that arrives later with distance lies
at positive wavenumbers.

Example:
< cube.rsf sfrrspectra all=y > spectrum.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrspectra.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.bool("fk", n)  # [y/n] transform axis 2 as well as time
# par.bool("all", n)  # [y/n] average over all traces, or with fk=y over all sections

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrspectra())

#!/usr/bin/env python3
"""Estimate local dips by plane-wave destruction.

Dips are in samples per trace. For a cube, axis 4 of the output holds the dips along axes 2 and
3. The method finds one dip at each point, up to about three samples per trace.

Example:
< cube.rsf sfrrdip rect1=20 rect2=10 rect3=10 > dip.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrdip.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.int("rect1", 10)  # [1 to 10000] radius of the smoothing along axis 1, in samples
# par.int("rect2", 10)  # [1 to 10000] radius of the smoothing along axis 2, in samples
# par.int("rect3", 10)  # [1 to 10000] radius of the smoothing along axis 3, in samples
# par.int("rect4", 10)  # [1 to 10000] radius of the smoothing along axis 4, in samples
# par.int("rect5", 10)  # [1 to 10000] radius of the smoothing along axis 5, in samples
# par.int("niter", 5)  # [at least 1] Gauss-Newton steps
# par.int("liter", 20)  # [at least 1] iterations of the smooth division in each step
# par.int("dim", 3)  # [2 to 5] axes taken together, time included; later axes are looped over

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrdip())

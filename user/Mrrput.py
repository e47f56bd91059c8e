#!/usr/bin/env python3
"""Change the axes or the labels of a file, as Madagascar's sfput.

Example:
< in.rsf sfrrput d1=0.004 label1=Time unit1=s > out.rsf
"""

# Made by make_mains.py from rsfrank/programs/rrput.py. The comments below are for sfdoc.
# in = rsf.Input()
# out = rsf.Output()
# par.int("n1")  # [at least 1] length of axis 1; the total must not change
# par.int("n2")  # [at least 1] length of axis 2; the total must not change
# par.int("n3")  # [at least 1] length of axis 3; the total must not change
# par.int("n4")  # [at least 1] length of axis 4; the total must not change
# par.int("n5")  # [at least 1] length of axis 5; the total must not change
# par.int("n6")  # [at least 1] length of axis 6; the total must not change
# par.float("d1")  # step of axis 1
# par.float("d2")  # step of axis 2
# par.float("d3")  # step of axis 3
# par.float("d4")  # step of axis 4
# par.float("d5")  # step of axis 5
# par.float("d6")  # step of axis 6
# par.float("o1")  # origin of axis 1
# par.float("o2")  # origin of axis 2
# par.float("o3")  # origin of axis 3
# par.float("o4")  # origin of axis 4
# par.float("o5")  # origin of axis 5
# par.float("o6")  # origin of axis 6
# par.string("label1")  # name of axis 1
# par.string("label2")  # name of axis 2
# par.string("label3")  # name of axis 3
# par.string("label4")  # name of axis 4
# par.string("label5")  # name of axis 5
# par.string("label6")  # name of axis 6
# par.string("unit1")  # unit of axis 1
# par.string("unit2")  # unit of axis 2
# par.string("unit3")  # unit of axis 3
# par.string("unit4")  # unit of axis 4
# par.string("unit5")  # unit of axis 5
# par.string("unit6")  # unit of axis 6
# par.string("label")  # name of the values
# par.string("unit")  # unit of the values
# par.string("title")  # title of the file

import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrput())

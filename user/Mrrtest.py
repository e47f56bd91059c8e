#!/usr/bin/env python3
"""Try a filter's settings on a part of the data, and measure what each would lose.

Name the filter, and give it its own parameters. A list, such as strength=0.7,1,1.5, gives
values to try, and several lists give each combination. They may also stand inside filter="...",
as they must in a par= file. The part is the middle of the data, unless min1=, max1=, ... choose
another. The figure has a column for each setting, with what it removed.

Stdout is a table with tabs, and a row for each setting. The columns removed and leakage are as
in sfrrqc.

With plant=y, four features are added to the data in turn: a weak crossing event, an amplitude
ramp, a small fault and a channel 3 traces wide. Their columns give the share of each that comes
through the filter, from 0 to 1. That takes five times as long.

With hide=, the filter has to predict recorded traces. The columns predicted and linear give the
SNR in dB on those traces, of the filter and of linear interpolation.

Example:
< in.rsf sfrrtest filter=sfautorank strength=0.7,1,1.5 plant=y png=test.png
< in.rsf sfrrtest filter=sfrrinterp hide=0.5 pattern=regular
"""

# Made by make_mains.py from rsfrank/programs/rrtest.py. The comments below are for sfdoc.
# in = rsf.Input()
# par.string("filter", sfautorank)  # the program to try
# par.bool("plant", n)  # [y/n] plant four features, and report the share of each that is kept
# par.float("hide")  # [above 0 and below 1] the share of the traces to hide and predict; default none, or 0.2 for interp
# par.string("pattern", random)  # [random/regular] of the hidden traces
# par.int("seed", 1)  # [at least 0] seed of the random choice of hidden traces
# par.string("pdf")  # PDF file to write
# par.string("png")  # PNG file to write
# par.string("title")  # heading of the figure
# par.string("note")  # footnote, such as which data and what noise are shown
# par.float("clip")  # [above 0] amplitude at the end of the grey scale
# par.float("viewagc", 0)  # [at least 0] seconds of AGC for the display; 0 for none
# par.float("min1")  # least coordinate filtered on axis 1
# par.float("max1")  # greatest coordinate filtered on axis 1
# par.float("min2")  # least coordinate filtered on axis 2
# par.float("max2")  # greatest coordinate filtered on axis 2
# par.float("min3")  # least coordinate filtered on axis 3
# par.float("max3")  # greatest coordinate filtered on axis 3

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrtest())

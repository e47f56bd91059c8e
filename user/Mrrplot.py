#!/usr/bin/env python3
"""Draw sections, wiggles, cubes, spectra, maps or curves as one PDF or PNG figure.

Stdin is panel (a), and the files in with= are (b), (c), ... in reading order. Axes are labelled
from the headers.

kind=section   a grey image with time downward; of a cube, the slice at frame3
kind=wiggle    the same as wiggle traces, thinned if there are over 30 to the inch
kind=cube      three faces, each showing the slice cut at the blue lines (frame1, frame2, frame3)
kind=spectrum  an f-k amplitude spectrum, as made by sfrrspectra, in colour with a bar
kind=map       the first axis across and the second upward, with a bar; of a cube, a time slice
kind=curve     each row of a file is a curve; min2 and max2 then limit the values, as in sfgraph

Slices. To cut a cube along another axis, give only that axis a frame: frame2=40 is a crossline
and frame1=100 a time slice. Frames count samples from 0 and default to the middle. A list of
frames is dealt to the panels in turn, over and over.

Groups. All panels share one clip, the largest that any of them needs, unless layout= puts them
in groups. It has a digit for each panel, a slash between rows and a dot for an empty cell:
layout=1111/1111/2222 has two rows of group 1 and one of group 2, and layout=112/112/112 has
them in columns. Parameters marked "per group" take a list: its last item stands for all later
groups, and an empty item for the default, so clip=,1 clips only group 2, at 1. A group with no
negative values, such as local similarity, is drawn from zero upward, in colour.

In a list, type a comma that belongs to the text as \\, (backslash, comma).

Example:
< noisy.rsf sfrrplot with=out.rsf,noise.rsf titles=Input,Output,Removed pdf=a.pdf png=a.png

< rr.rsf sfrrplot kind=cube with=drr.rsf,rr-noise.rsf,drr-noise.rsf,rr-sim.rsf,drr-sim.rsf \\
    layout=11/11/22 clip=,1 barlabel=,Similarity titles=RR,DRR png=cubes.png

< snr.rsf sfrrplot kind=curve legend=RR,DRR,ODRR symbol=os^ barlabel="SNR (dB)" pdf=snr.pdf
"""

# Made by make_mains.py from rsfrank/programs/rrplot.py. The comments below are for sfdoc.
# in = rsf.Input()
# par.string("pdf")  # PDF file to write
# par.string("png")  # PNG file to write
# par.string("title")  # heading of the figure
# par.string("note")  # footnote, such as which data and what noise are shown
# par.string("with")  # the files of the other panels
# par.string("titles")  # a title for each panel, after its letter
# par.int("columns")  # [at least 1] panels in a row; by default at most 4
# par.string("layout")  # the group of each cell, in place of columns=
# par.string("kind")  # per group: section, or curve for 1-D data, unless given [section/wiggle/cube/spectrum/map/curve]
# par.string("clip")  # per group: amplitude at the end of the colour scale [at least 0]
# par.string("pclip")  # per group: the clip as a percentile of live samples: 99 for seismic amplitudes, else 100 [0.01 to 100]
# par.string("minval")  # per group: least value of the colour scale, or of curves
# par.string("maxval")  # per group: greatest value of the colour scale, or of curves
# par.string("color")  # per group: Matplotlib colour map, or Madagascar's i, j, e, g, h or a
# par.string("scalebar")  # per group: draw a colour bar; y for every image [y/n]
# par.string("barlabel")  # per group: name of the values; by default the header's label and unit
# par.string("transp")  # per group: axis 1 is vertical; y for sections, wiggles and spectra [y/n]
# par.string("yreverse")  # per group: the vertical axis grows downward; y unless a map [y/n]
# par.int("gainpanel")  # [at least 0] the panel, from 0, that sets its group's clip
# par.string("frame1")  # [at least 0] sample, from 0, at which axis 1 is cut
# par.string("frame2")  # [at least 0] sample, from 0, at which axis 2 is cut
# par.string("frame3")  # [at least 0] sample, from 0, at which axis 3 is cut
# par.string("frame4")  # [at least 0] sample, from 0, at which axis 4 is cut
# par.string("frame5")  # [at least 0] sample, from 0, at which axis 5 is cut
# par.float("min1")  # least coordinate shown on axis 1
# par.float("max1")  # greatest coordinate shown on axis 1
# par.float("min2")  # least coordinate shown on axis 2
# par.float("max2")  # greatest coordinate shown on axis 2
# par.float("min3")  # least coordinate shown on axis 3
# par.float("max3")  # greatest coordinate shown on axis 3
# par.string("line1")  # red marker lines at coordinates on axis 1
# par.string("line2")  # red marker lines at coordinates on axis 2
# par.string("line3")  # red marker lines at coordinates on axis 3
# par.string("box")  # a green box: min1,max1,min2,max2 and optionally min3,max3
# par.string("arrows")  # tips of arrows: pairs of coordinates on the axes shown
# par.string("legend")  # a name for each curve of a panel, or of all the panels
# par.string("symbol")  # markers of the curves, a character each, from os^vD*+x.
# par.bool("log", n)  # [y/n] curves are on a logarithmic scale, and spectra in dB
# par.float("screenratio")  # [0.05 to 8] a panel's height over width
# par.float("screenwd")  # [1 to 40] width of the figure in inches

# ruff: noqa: E501
import sys

from rsfrank import launch

if __name__ == "__main__":
    sys.exit(launch.rrplot())

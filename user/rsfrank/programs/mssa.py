"""sfmssa: Cadzow and eigenimage filtering."""

from rsfrank.methods.mssa import Mssa
from rsfrank.plugin import RANK, filter_program

PROGRAM = filter_program(
    "sfmssa",
    "Cadzow (MSSA) and eigenimage filtering of random noise.",
    Mssa,
    [RANK],
    description="""
In overlapping tiles, lays out each frequency slice as a Hankel matrix and keeps its rank= largest
singular values. Events of up to that many dips in a tile pass unchanged, so a higher rank is
milder. embed=e,e gives eigenimage filtering, which tolerates statics and uneven trace spacing.

Default tiles are 0.4 s long and 40, 15, 10 or 8 traces wide for one to four spatial axes.

Trickett (2008), F-xy Cadzow noise suppression.
""",
    example="""
sfrrsynth model=quiaro | sfrrnoise snr=0 > noisy.rsf
< noisy.rsf sfmssa rank=3 fmax=80 noise=removed.rsf > clean.rsf
""",
)

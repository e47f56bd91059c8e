"""sfdrr: damped rank reduction."""

from rsfrank.methods.drr import Drr
from rsfrank.plugin import DAMP, RANK, filter_program

PROGRAM = filter_program(
    "sfdrr",
    "Damped rank reduction of random noise.",
    Drr,
    [RANK, DAMP],
    description="""
As sfmssa, but each kept singular value s is multiplied by 1 - (d/s)^K, where d is the first
discarded one and K is damp=. That removes noise from the kept components, at the same speed.

Default tiles are 0.4 s long and 40, 15, 10 or 8 traces wide for one to four spatial axes.

Bai, Huang, Wang and Chen (2020), Seismic signal enhancement based on the low-rank methods.
""",
    example="""
sfrrsynth model=quiaro | sfrrnoise snr=0 > noisy.rsf
< noisy.rsf sfdrr rank=3 damp=4 noise=removed.rsf > clean.rsf
""",
)

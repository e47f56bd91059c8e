"""sfodrr: optimally damped rank reduction."""

from rsfrank.methods.odrr import Odrr
from rsfrank.plugin import DAMP, RANK, filter_program

PROGRAM = filter_program(
    "sfodrr",
    "Optimally damped rank reduction of random noise.",
    Odrr,
    [RANK, DAMP],
    description="""
As sfdrr, with a further weight estimated from all the discarded singular values. Components that
hold only noise get weights near zero, so a generous rank= does little harm.

Default tiles are 0.4 s long and 40, 15, 10 or 8 traces wide for one to four spatial axes.

Bai, Huang, Wang and Chen (2020), Seismic signal enhancement based on the low-rank methods.
""",
    example="""
sfrrsynth model=quiaro | sfrrnoise snr=0 > noisy.rsf
< noisy.rsf sfodrr rank=8 noise=removed.rsf > clean.rsf
""",
)

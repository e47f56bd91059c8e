"""sfrpca: robust principal component analysis."""

from rsfrank.engine.planning.settings import SPARSE
from rsfrank.methods.rpca import LAMBDA, MU, REFIT, SIGMA, Rpca
from rsfrank.plugin import filter_program

PROGRAM = filter_program(
    "sfrpca",
    "Robust principal component analysis, against erratic and random noise.",
    Rpca,
    [SIGMA, MU, LAMBDA, REFIT, SPARSE],
    description="""
Splits each frequency slice D into a low-rank signal L and sparse noise S, by minimising
|D - L - S|^2 / (2 mu) + lambda |S|_1 + |L|_*, and writes L. It removes bad traces, bursts, hum
and blending noise, and needs no rank. sigma and mu are in the units of the data.

A slice of a cube is its own matrix (embed=e,e), in default tiles of 0.4 s and 50 x 50 traces.
Lines, and data of more than three axes, go through the Hankel embedding.

Cheng, Chen and Sacchi (2015), Application of robust principal component analysis (RPCA) to
suppress erratic noise in seismic records.
""",
    example="""
sfrrsynth model=cheng | sfrrnoise snr=5 erratic=0.05 > noisy.rsf
< noisy.rsf sfrpca fmin=1 fmax=40 sparse=erratic.rsf > clean.rsf
""",
)

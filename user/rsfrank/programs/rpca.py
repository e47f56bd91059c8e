"""sfrpca: robust principal component analysis."""

from rsfrank.cli import Param
from rsfrank.methods.rpca import Rpca
from rsfrank.plugin import filter_program

PROGRAM = filter_program(
    "sfrpca",
    "Robust principal component analysis, against erratic and random noise.",
    Rpca,
    [
        Param("sigma", "float", None, "deviation of the random noise; default estimated per slice"),
        Param(
            "mu", "float", None, "threshold on singular values; default the largest of the noise"
        ),
        Param("lambda", "float", None, "weight on the sparse part; default 1/sqrt(longer side)"),
        Param("refit", "bool", True, "give back the amplitude that the thresholds take"),
        Param("sparse", "output", None, "the erratic part"),
    ],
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

"""sfautorank: rank reduction with the rank chosen from the data."""

from rsfrank.auto.params import AUTORANK
from rsfrank.auto.rules import by_rule
from rsfrank.engine.planning.settings import RANKS
from rsfrank.plugin import filter_program

PROGRAM = filter_program(
    "sfautorank",
    "Rank reduction of random and erratic noise, with the rank chosen from the data.",
    by_rule,
    [*AUTORANK, RANKS],
    description="""
rule=auto needs no other setting, on raw shots as on stacks. It weighs each trace by its noise at
each time and frequency, so that bursts, hum and gaps count for little, and robust= adds nothing.
It fits a slowly changing delay and gain to each trace, so that statics, faults and uneven coupling
need no rank. Singular values are shrunk towards the noise's own at three tile sizes, and the
results are blended by an estimate of their errors. A tile size that you give replaces all three
along its axis. ranks= counts the values kept at the middle size. verb=y shows the blend and the
share of the energy that was removed. Raise strength= on migrated data, whose noise is coherent.

rule=trickett keeps the singular values above a threshold set by each matrix's own noise level:
Trickett (2015), Preserving signal: automatic rank determination for noise suppression.

rule=snr takes one rank for a whole tile, from the signal-to-noise ratio near the dominant
frequency: Quiaro, SNR based automatic rank determination. It suits only a few distinct events.

rule=ratio cuts each slice at the largest ratio of neighbouring singular values.
""",
    example="""
sfrrsynth model=quiaro | sfrrnoise snr=0 > noisy.rsf
< noisy.rsf sfautorank ranks=ranks.rsf noise=removed.rsf > clean.rsf
""",
)

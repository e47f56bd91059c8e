"""The parameters of sfautorank and `autorank`, beyond those that all filters share."""

from rsfrank.auto.rules import RULES
from rsfrank.methods.trickett import CAP
from rsfrank.params import Param

RULE = Param(
    "rule",
    "string",
    "auto",
    "how the rank is chosen: auto measures the noise and needs no other setting; trickett keeps "
    "what stands above each matrix's own noise; snr takes one rank for a tile from the "
    "signal-to-noise ratio; ratio cuts at the largest ratio of neighbouring singular values",
    choices=RULES,
)
STRENGTH = Param(
    "strength",
    "float",
    1.0,
    "how hard rule=auto filters: 0 passes the data, 0.5 removes about half the energy that 1 "
    "does, and 2 takes the noise to be twice as strong",
    minimum=0,
    maximum=100,
)
STATICS = Param(
    "statics",
    "string",
    "keep",
    "rule=auto fits a delay and a gain to each trace: keep leaves them in the output, and remove "
    "takes out what changes from trace to trace, but leaves faults",
    choices=("keep", "remove"),
)
SHIFTS = Param(
    "shifts",
    "output",
    None,
    "the delay that rule=auto fitted to each sample, in the time axis's unit; later is positive",
)
REMOVED = Param("removed", "output", None, "the share of the energy that was removed, one number")
AUTORANK = (RULE, CAP, STRENGTH, STATICS, SHIFTS, REMOVED)

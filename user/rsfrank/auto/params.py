"""The parameters of sfautorank and `autorank`, beyond those that all filters share."""

from rsfrank.auto.rules import RULES, STRONGEST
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
    "rule=auto takes the noise to be this many times as strong; 0.5 is mild and 2 harsh",
    minimum=0,
    maximum=STRONGEST,
)
AUTORANK = (RULE, CAP, STRENGTH)

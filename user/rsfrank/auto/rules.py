"""The rules by which sfautorank chooses a rank."""

from __future__ import annotations

import warnings
from functools import partial

from rsfrank.auto.survey import AutoFilter
from rsfrank.engine.filtering.recipe import Recipe
from rsfrank.errors import InputError, require_choice, require_number
from rsfrank.methods.base import Method
from rsfrank.methods.quiaro import Quiaro
from rsfrank.methods.ratio import LargestRatio
from rsfrank.methods.trickett import DEFAULT_CAP, Trickett

RULES = ("auto", "trickett", "snr", "ratio")
STRONGEST = 100


def by_rule(rule: str = "auto", cap: float = DEFAULT_CAP, strength: float = 1.0) -> Method | Recipe:
    require_choice("rule", rule, RULES)
    if cap != DEFAULT_CAP and rule != "trickett":
        warnings.warn(f"cap= is ignored by rule={rule}; it belongs to rule=trickett", stacklevel=4)
    require_number("strength", strength)
    if strength > STRONGEST:
        raise InputError(f"strength={strength:g} would leave nothing; use {STRONGEST} or less")
    if strength != 1 and rule != "auto":
        warnings.warn(f"strength= is ignored by rule={rule}; it belongs to rule=auto", stacklevel=4)
    rules: dict[str, Method | Recipe] = {
        "auto": partial(AutoFilter, strength=float(strength)),
        "trickett": Trickett(cap),
        "snr": Quiaro(),
        "ratio": LargestRatio(),
    }
    return rules[rule]

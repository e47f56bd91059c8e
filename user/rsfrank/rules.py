"""The rules by which sfautorank chooses a rank."""

from __future__ import annotations

import warnings

from rsfrank.auto.survey import AutoFilter
from rsfrank.engine.recipe import Recipe
from rsfrank.errors import require_choice
from rsfrank.methods.base import Method
from rsfrank.methods.quiaro import Quiaro
from rsfrank.methods.ratio import LargestRatio
from rsfrank.methods.trickett import DEFAULT_CAP, Trickett

RULES = ("auto", "trickett", "snr", "ratio")


def by_rule(rule: str = "auto", cap: float = DEFAULT_CAP) -> Method | Recipe:
    require_choice("rule", rule, RULES)
    if cap != DEFAULT_CAP and rule != "trickett":
        warnings.warn(f"cap= is ignored by rule={rule}; it belongs to rule=trickett", stacklevel=4)
    rules: dict[str, Method | Recipe] = {
        "auto": AutoFilter,
        "trickett": Trickett(cap),
        "snr": Quiaro(),
        "ratio": LargestRatio(),
    }
    return rules[rule]

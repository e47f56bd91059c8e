"""The rules by which sfautorank chooses a rank."""

from __future__ import annotations

import warnings
from functools import partial

from rsfrank.auto.patch import Options
from rsfrank.auto.survey import AutoFilter
from rsfrank.engine.filtering.recipe import Recipe
from rsfrank.errors import InputError
from rsfrank.methods.base import Method
from rsfrank.methods.quiaro import Quiaro
from rsfrank.methods.ratio import LargestRatio
from rsfrank.methods.trickett import DEFAULT_CAP, Trickett

RULES = ("auto", "trickett", "snr", "ratio")


def by_rule(
    rule: str = "auto",
    cap: float = DEFAULT_CAP,
    strength: float = 1.0,
    statics: str = "keep",
    shifts: bool = False,
) -> Method | Recipe:
    if cap != DEFAULT_CAP and rule != "trickett":
        warnings.warn(f"cap= is ignored by rule={rule}; it belongs to rule=trickett", stacklevel=4)
    if strength != 1 and rule != "auto":
        warnings.warn(f"strength= is ignored by rule={rule}; it belongs to rule=auto", stacklevel=4)
    if (statics != "keep" or shifts) and rule != "auto":
        raise InputError(f"rule={rule} fits no statics; use rule=auto with statics= and shifts=")
    rules: dict[str, Method | Recipe] = {
        "auto": partial(AutoFilter, options=Options(float(strength), statics == "remove")),
        "trickett": Trickett(cap),
        "snr": Quiaro(),
        "ratio": LargestRatio(),
    }
    return rules[rule]

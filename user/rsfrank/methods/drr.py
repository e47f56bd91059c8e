"""Damped rank reduction."""

from __future__ import annotations

import numpy as np

from rsfrank.linalg import Decomposition
from rsfrank.methods.base import RANK, FixedRank
from rsfrank.params import Param

DAMP = Param("damp", "float", 4.0, "damping exponent K; a smaller one is harsher", above=0)


class Drr(FixedRank):
    """s_i becomes s_i (1 - (s_{N+1} / s_i)^K) for i <= N.

    The kept components hold noise too. The first discarded value measures how much, and values
    near it are damped most. Bai et al. (2020), equations 8 to 10.
    """

    def __init__(self, rank: int = RANK.default, damp: float = DAMP.default) -> None:
        super().__init__(rank)
        DAMP.check(damp)
        self.damp = damp

    def weights(self, parts: Decomposition) -> np.ndarray:
        kept, first_discarded = parts.values[..., : self.rank], parts.values[..., self.rank, None]
        return 1 - (first_discarded / kept) ** self.damp

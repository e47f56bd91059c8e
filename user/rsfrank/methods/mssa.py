"""Plain rank reduction: Cadzow filtering, or multichannel singular spectrum analysis."""

from __future__ import annotations

import numpy as np

from rsfrank.linalg import Decomposition, Embedding
from rsfrank.methods.base import FixedRank


class Mssa(FixedRank):
    """The nearest matrix of rank N: s_i stays for i <= N, and the rest become 0.

    Noise-free data with at most N dips pass unchanged.
    Trickett (2008), F-xy Cadzow noise suppression, theorems 1 and 2.
    """

    def discarded_values(self, embedding: Embedding) -> int:
        return 0

    def weights(self, parts: Decomposition) -> np.ndarray:
        return np.ones(self.rank)

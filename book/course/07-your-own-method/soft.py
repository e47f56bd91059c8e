import sys

import numpy as np

from rsfrank import FixedRank, Param, filter_program


class Soft(FixedRank):
    def __init__(self, rank, cut):
        super().__init__(rank)
        self.cut = cut

    def weights(self, parts):
        kept, noise = parts.values[..., : self.rank], parts.values[..., self.rank, None]
        return np.maximum(1 - self.cut * noise / kept, 0)


RANK = Param("rank", "int", 4, "singular values kept", minimum=1)
CUT = Param("cut", "float", 0.5, "share of the first discarded value to subtract", minimum=0)
PROGRAM = filter_program("soft.py", "Soft thresholding of singular values.", Soft, [RANK, CUT])

if __name__ == "__main__":
    sys.exit(PROGRAM.main())

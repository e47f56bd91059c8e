"""One answer to the task: shrink each singular value against the noise that the rest imply."""

import sys

import numpy as np

from rsfrank import FixedRank, Param, filter_program


class Shrink(FixedRank):
    """The weight is sqrt((1 - (upper / s)^2) (1 - (lower / s)^2)) above `upper`, and 0 below.

    The singular values of an a x b matrix of noise of deviation sigma lie between
    lower = sigma (sqrt(b) - sqrt(a)) and upper = sigma (sqrt(b) + sqrt(a)). For a large matrix of
    independent noise, this weight makes the squared error least (Donoho and Gavish, 2014).
    """

    def weights(self, parts):
        a, b = parts.embedding.short_side, parts.embedding.long_side
        kept = parts.values[..., : self.rank]
        # What the kept components leave is noise, with (a - rank) (b - rank) degrees of freedom.
        left = np.maximum(parts.energy - np.sum(kept**2, axis=-1), 0)
        sigma = np.sqrt(left / max((a - self.rank) * (b - self.rank), 1))[..., None]
        lower, upper = sigma * (b**0.5 - a**0.5), sigma * (b**0.5 + a**0.5)
        product = (1 - (upper / kept) ** 2) * (1 - (lower / kept) ** 2)
        return np.sqrt(np.where(kept > upper, product, 0))


RANK = Param("rank", "int", 4, "most singular values kept", minimum=1)
PROGRAM = filter_program("solution.py", "Optimal shrinkage of singular values.", Shrink, [RANK])

if __name__ == "__main__":
    sys.exit(PROGRAM.main())

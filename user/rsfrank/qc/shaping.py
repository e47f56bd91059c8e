"""Division made stable by smoothing (shaping regularisation, Fomel 2007)."""

import math
from collections.abc import Sequence

import numpy as np

from rsfrank.local.smoothing import smooth
from rsfrank.qc.snr import energy

# The division stops once the squared residual has fallen to this share of its first or its last
# value. The test is that of Madagascar's sf_conjgrad (api/c/conjgrad.c), and the figure is what
# sf_divn gives it, so that sfrrsimilarity stops at the same step as sfsimilarity.
TOLERANCE = 1e-6


def divide(
    numerator: np.ndarray, denominator: np.ndarray, rect: Sequence[int], niter: int
) -> np.ndarray:
    """The smooth ratio c that best satisfies denominator * c = numerator.

    With S the smoothing, a the numerator and B the denominator scaled to unit rms, c = S p where
    (I + S (B^2 - I) S) p = S B a, solved by at most `niter` steps of conjugate gradients.
    """
    scale, level = _rms(denominator), _rms(numerator)
    ratio = np.zeros(numerator.shape, np.float32)
    if scale == 0 or level == 0:
        return ratio
    b = (denominator / scale).astype(np.float32)
    excess = b * b - 1
    residual = smooth(b * (numerator / level).astype(np.float32), rect)
    direction = residual.copy()
    first = size = energy(residual)
    for _ in range(niter if first else 0):
        shaped = smooth(direction, rect)
        image = direction + smooth(excess * shaped, rect)
        step = size / float(np.einsum("i,i", direction.ravel(), image.ravel(), dtype=np.float64))
        ratio += step * shaped
        residual -= step * image
        previous, size = size, energy(residual)
        if size < TOLERANCE * max(first, previous):
            break
        direction = residual + (size / previous) * direction
    return ratio * (level / scale)


def _rms(data: np.ndarray) -> float:
    return math.sqrt(energy(data) / data.size)

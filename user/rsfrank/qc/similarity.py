"""Local similarity, which is used to look for signal that has leaked into the removed noise.

It ignores amplitude, so it also rises where there is no signal and a filter lets a little of the
noise through. Where the clean data are known, compare with them instead.
"""

from collections.abc import Sequence

import numpy as np

from rsfrank.errors import InputError
from rsfrank.qc.shaping import divide


def similarity(
    data: np.ndarray, other: np.ndarray, rect: Sequence[int], niter: int = 20
) -> np.ndarray:
    """Local similarity (Fomel 2007; Chen and Fomel 2015), scaled as Madagascar's sfsimilarity.

    With c1 the smooth ratio data / other and c2 its converse, q = sqrt|c1 c2| is a local
    correlation and the result is ((1 + q) / 2)^4: about 1 where the two are alike and about 0.1
    where they are unrelated. `rect` holds the smoothing radii in samples, time first. Axes beyond
    the last smoothed one are treated one panel at a time.
    """
    if data.shape != other.shape:
        raise InputError(f"data of shape {data.shape} cannot be compared with shape {other.shape}")
    smoothed = [axis for axis, radius in enumerate(rect, 1) if radius > 1]
    if not smoothed:
        raise InputError("local similarity needs smoothing; give radii such as rect1=5 rect2=5")
    result = np.empty(data.shape, np.float32)
    for panel in np.ndindex(data.shape[: -smoothed[-1]]):
        forward = divide(data[panel], other[panel], rect, niter)
        converse = divide(other[panel], data[panel], rect, niter)
        product = forward * converse
        # Where the ratios differ in sign, q is negative if the converse is the larger. This rule
        # and the fourth power are not in the papers. They are the behaviour of Madagascar's
        # sf_divn_combine (api/c/divn.c), with which the published similarity figures were drawn.
        sign = np.where((product < 0) & (np.abs(converse) >= np.abs(forward)), -1, 1)
        result[panel] = ((1 + sign * np.sqrt(np.abs(product))) / 2) ** 4
    return result

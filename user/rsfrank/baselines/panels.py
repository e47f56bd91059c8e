"""What the methods that take a panel whole do about its gaps."""

from collections.abc import Callable

import numpy as np

from rsfrank.errors import DataWarning, warn_caller

NOTHING = 1e-3  # of the input's peak


def around_gaps(
    method: Callable[[np.ndarray], np.ndarray], panel: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The filtered panel, and what was removed. Gaps, which are NaN, are zero in both."""
    gaps = np.isnan(panel)
    known = np.where(gaps, 0, panel)
    filtered = np.where(gaps, 0, method(known))
    if np.abs(filtered).max() < NOTHING * np.abs(known).max():
        message = "the threshold leaves nothing of a panel; raise pclip=, or lower thr= or sigma="
        warn_caller(DataWarning(message))
    return filtered, known - filtered

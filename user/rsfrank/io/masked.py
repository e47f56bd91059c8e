"""NumPy's masked arrays, whose hidden values must never be taken for samples."""

import sys
from typing import Any

import numpy as np

from rsfrank.errors import DataWarning, warn_caller


def as_masked(data: Any) -> Any:
    """`data` as a masked array if it is one, or a list of some; otherwise None."""
    # Until numpy.ma has loaded nothing can be masked, and another thread may be loading it now.
    masked = sys.modules.get("numpy.ma")
    if masked is None or not hasattr(masked, "MaskedArray"):
        return None
    if isinstance(data, masked.MaskedArray):
        return data
    if isinstance(data, list | tuple) and data and np.ndim(data[0]):
        items = [as_masked(each) for each in data]
        if any(each is not None for each in items):
            return masked.stack([b if a is None else a for a, b in zip(items, data, strict=True)])
    return None


def for_file(data: Any, name: str) -> np.ndarray:
    """The samples to write. Files have no mask, so masked ones are zeros, as in a dead trace."""
    if (masked := as_masked(data)) is None:
        return np.asarray(data)
    if count := np.ma.count_masked(masked):
        message = (
            f"{count} masked samples go to {name} as zeros; to keep the mask, write "
            "~np.ma.getmaskarray(data) to a file for mask="
        )
        warn_caller(DataWarning(message))
    return np.asarray(masked.filled(0))

"""Reading for the supporting programs: in blocks or whole, and checked."""

from collections.abc import Iterator, Sequence

import numpy as np

from rsfrank.errors import InputError, require_finite
from rsfrank.io import Reader

BLOCK_SAMPLES = 1 << 18


def panels(source: Reader, dim: int = 1) -> Iterator[np.ndarray]:
    """The file in blocks of whole panels, each panel being its first `dim` axes."""
    shape = source.shape[-dim:]
    size = int(np.prod(shape))
    step = max(1, BLOCK_SAMPLES // size) * size
    for start in range(0, source.size, step):
        yield source.read_samples(min(step, source.size - start)).reshape(-1, *shape)


def finite_panels(source: Reader, dim: int = 1) -> Iterator[np.ndarray]:
    """As `panels`, but a NaN or an infinity is an error."""
    start = 0
    for block in panels(source, dim):
        require_finite(block, source.name, shape=source.shape, offset=start)
        start += block.size
        yield block


def each_panel(source: Reader, dim: int) -> Iterator[np.ndarray]:
    """The finite panels of the first `dim` axes, one at a time."""
    for block in finite_panels(source, dim):
        yield from block


def require_shape(source: Reader, shape: Sequence[int]) -> None:
    """Refuses a file that does not fit the input. Trailing axes of one sample do not count."""
    found, wanted = (
        " x ".join(map(str, lengths[::-1])) for lengths in (source.shape, tuple(shape))
    )
    if f"{found}{' x 1' * (len(shape) - len(source.shape))}" != wanted:
        raise InputError(
            f"{source.name} has {found} samples where the input calls for {wanted}; "
            "give a file of that size"
        )

"""Where the traces lie in a file: byte order, sample format, trace lengths and trace count."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rsfrank.io.segy.storage import formats
from rsfrank.io.segy.storage.fields import HEADER_BYTES, Order


@dataclass(frozen=True, eq=False)
class Structure:
    """The arrangement of a file's bytes.

    If traces differ, `sizes` has a row for each: the bytes of its headers, and its samples.
    `header_bytes` and `ns` are then the largest, to which the others are padded in memory.
    """

    order: Order
    format: int
    ns: int
    start: int  # The position of the first trace. Seismic Unix has nothing before it.
    header_bytes: int = HEADER_BYTES
    count: int = 0
    trailer_bytes: int = 0
    sizes: np.ndarray | None = None
    has_swapped_samples: bool = False  # Whether they are in the other order than the headers.

    @property
    def is_su(self) -> bool:
        return self.start == 0

    @property
    def record(self) -> np.dtype:
        """One trace in memory, as a NumPy record of its `header` and its `samples`."""
        sample = formats.dtype(self.format).newbyteorder(self.order)
        sample = sample.newbyteorder() if self.has_swapped_samples else sample
        return np.dtype([("header", "u1", (self.header_bytes,)), ("samples", sample, (self.ns,))])

    @property
    def trace_bytes(self) -> int:
        """The length in the file of the longest trace, headers included."""
        return self.header_bytes + self.ns * formats.width(self.format)

    @property
    def end(self) -> int:
        """The position that follows the last trace."""
        return self.position(self.count)

    def position(self, trace: int) -> int:
        if self.sizes is None:
            return self.start + int(trace) * self.trace_bytes
        return self.start + int(self._bytes_before[trace])

    def lengths(self, traces: np.ndarray) -> np.ndarray:
        """The number of samples in each of the given traces."""
        return np.full(len(traces), self.ns) if self.sizes is None else self.sizes[traces, 1]

    def first(self, count: int) -> "Structure":
        """The same file with only its first `count` traces."""
        return replace(self, count=count, sizes=None if self.sizes is None else self.sizes[:count])

    @cached_property
    def _bytes_before(self) -> np.ndarray:
        assert self.sizes is not None
        return np.r_[0, np.cumsum(self.sizes @ [1, formats.width(self.format)])]

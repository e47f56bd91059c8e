"""What a trace's header says of its samples: that they are dead, auxiliary or weighted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from rsfrank.io.segy.storage import formats
from rsfrank.io.segy.storage.fields import BYTES, INTERPOLATED
from rsfrank.io.segy.storage.tape import Tape

FLAG_FIELDS = (BYTES["trid"], BYTES["trwf"])
SEISMIC, OTHER = 1, -1
DEAD_CODES = (2, 3)  # Dead and dummy.
# Time break, uphole, sweep, timing, water break, gun signatures; vibrator signals, velocity tables.
AUXILIARY_CODES = (*range(4, 11), *range(18, 25))
_LARGEST_WEIGHT = 64  # No recorder needs more, and far beyond it float32 holds only zeros.


@dataclass(frozen=True)
class TraceFlags:
    """One value for each trace of a file. A stored sample stands for itself times 2^-weight."""

    dead: np.ndarray
    auxiliary: np.ndarray
    weights: np.ndarray
    live_code: int = SEISMIC

    @property
    def has_one_weight(self) -> bool:
        """Whether the live traces are weighted, and all alike."""
        weights = self.weights[~self.dead & ~self.auxiliary]
        return bool(weights[0] and (weights == weights[0]).all())

    @classmethod
    def ignored(cls, count: int) -> "TraceFlags":
        """Every trace is taken as it is stored."""
        return cls(np.zeros(count, bool), np.zeros(count, bool), np.zeros(count, np.int8))


def read_flags(
    tape: Tape, found: Mapping[int, np.ndarray], warn: Callable[[str], None]
) -> TraceFlags:
    """The flags in the header fields `found`. Those that cannot be meant are ignored aloud."""
    codes = found[BYTES["trid"]]
    codes = np.where(codes >= INTERPOLATED, codes - INTERPOLATED, codes)
    dead, auxiliary = np.isin(codes, DEAD_CODES), np.isin(codes, AUXILIARY_CODES)
    if (~dead & ~auxiliary & (codes > 0)).any():
        auxiliary |= codes == OTHER

    def named(which: np.ndarray) -> str:
        return f"trace code {', '.join(map(str, np.unique(codes[which])))}"

    if (dead | auxiliary).all():
        taken = auxiliary if auxiliary.any() else dead
        warn(f"{tape.name}: no trace is flagged as seismic, so those of {named(taken)} are read")
        dead, auxiliary = dead & ~taken, np.zeros_like(auxiliary)
    if auxiliary.any():
        warn(
            f"{tape.name}: {auxiliary.sum()} auxiliary traces ({named(auxiliary)}) are left out, "
            "and are written back unchanged; flags=n reads them as data"
        )
    live = ~dead & ~auxiliary
    live_codes, counts = np.unique(codes[live], return_counts=True)
    usual = int(live_codes[counts.argmax()])
    weights = _weights(tape, found[BYTES["trwf"]], live, warn)
    return TraceFlags(dead, auxiliary, weights, SEISMIC if usual in DEAD_CODES else usual)


def _weights(
    tape: Tape, stated: np.ndarray, live: np.ndarray, warn: Callable[[str], None]
) -> np.ndarray:
    # Seismic Unix weights the samples as it imports them, and leaves the factor in the header.
    if tape.structure.is_su or not stated[live].any():
        return np.zeros(len(stated), np.int8)
    # Floats need no weight. One that is the same everywhere was left behind by a conversion.
    if not formats.is_integer(tape.structure.format) and not np.ptp(stated[live]):
        return np.zeros(len(stated), np.int8)
    span = f"{tape.name}: weighting factors of {stated[live].min()} to {stated[live].max()}"
    is_usable = np.abs(stated.astype(int)) <= _LARGEST_WEIGHT
    if not is_usable[live].all():
        warn(f"{span} (bytes 169-170) cannot be meant, and are ignored")
        return np.zeros(len(stated), np.int8)
    if not formats.is_integer(tape.structure.format):
        warn(f"{span} (bytes 169-170) are applied to floats; flags=n reads them as they are stored")
    return np.where(is_usable, stated, 0).astype(np.int8)

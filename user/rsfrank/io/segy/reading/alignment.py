"""Traces that start at different times, moved onto one axis and back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

_NEGLIGIBLE = 1e-3  # Of a sample.
_MOST_GROWTH = 20  # Delays that need an axis this many times a trace's length are no common clock.


@dataclass(frozen=True)
class Alignment:
    """An axis of `ns` samples, from the start of the trace `earliest` on.

    `shifts` has the place on it of each trace's first sample, unless they all start together.
    `is_astray` marks the empty traces whose own delays are off the axis. They start with it.
    """

    ns: int
    earliest: int
    is_astray: np.ndarray
    shifts: np.ndarray | None = None

    def applied(self, stored: np.ndarray, traces: np.ndarray) -> np.ndarray:
        """The samples of these traces on the axis, with zeros before and after them."""
        if self.shifts is None:
            return stored
        window, fractions = self._window(traces, stored.shape[1])
        aligned = np.zeros((len(traces), self.ns), np.float32)
        aligned[window] = _delayed(stored, fractions)
        return aligned

    def undone(self, aligned: np.ndarray, stored: np.ndarray, traces: np.ndarray) -> np.ndarray:
        """The inverse of `applied`. A trace that has not changed comes back as it was `stored`."""
        if self.shifts is None:
            return aligned
        window, fractions = self._window(traces, stored.shape[1])
        cut = aligned[window]
        is_same = (cut.view(np.uint32) == _delayed(stored, fractions).view(np.uint32)).all(axis=1)
        return np.where(is_same[:, None], stored, _delayed(cut, -fractions))

    def _window(
        self, traces: np.ndarray, length: int
    ) -> tuple[tuple[np.ndarray, np.ndarray], np.ndarray]:
        """The samples of the axis that are nearest to the traces' own, and the rest of the way."""
        assert self.shifts is not None
        whole = np.rint(self.shifts[traces])
        columns = whole.astype(int)[:, None] + np.arange(length)
        return (np.arange(len(traces))[:, None], columns), self.shifts[traces] - whole


def alignment_of(
    starts: np.ndarray, live: np.ndarray, length: int, is_wanted: bool, warn: Callable[[str], None]
) -> Alignment:
    """`starts` are the times of all traces' first samples, in samples. The `live` ones count."""
    spread = float(np.ptp(starts[live]))
    earliest = int(live[starts[live].argmin()])
    shifts = starts - starts[earliest]
    is_astray = (shifts < 0) | (shifts > shifts[live].max())
    if spread < _NEGLIGIBLE:
        return Alignment(length, earliest, is_astray)
    finding = f"traces start at different times, up to {spread:.6g} samples apart"
    if not is_wanted or spread > _MOST_GROWTH * length:
        why = ", which is too far to align" if is_wanted else ""
        warn(f"{finding}{why}; they are not shifted, and o1 is the first trace's")
        return Alignment(length, int(live[0]), np.zeros_like(is_astray))
    shifts[is_astray] = 0
    is_between = np.abs(shifts - np.rint(shifts))[live].max() >= _NEGLIGIBLE
    warn(
        f"{finding}; they are aligned{', by interpolation' * bool(is_between)}, and get their "
        "delays back on writing (align=n leaves them)"
    )
    return Alignment(length + int(np.rint(shifts.max())), earliest, is_astray, shifts)


def _delayed(traces: np.ndarray, fractions: np.ndarray) -> np.ndarray:
    """Each trace made later by a part of a sample. A mute stays zero."""
    rows = np.abs(fractions) >= _NEGLIGIBLE
    if not rows.any():
        return traces
    moving, length = traces[rows].astype(float), traces.shape[1]
    phases = np.exp(-2j * np.pi * np.fft.rfftfreq(2 * length) * fractions[rows, None])
    result = traces.copy()
    is_muted = np.logical_and.accumulate(moving == 0, axis=1)
    is_muted |= np.logical_and.accumulate(moving[:, ::-1] == 0, axis=1)[:, ::-1]
    with np.errstate(over="ignore", invalid="ignore"):
        # With its mirror image behind it, a trace has no jump at its ends to ring from.
        spectra = np.fft.rfft(np.hstack([moving, moving[:, ::-1]]))
        result[rows] = np.where(is_muted, 0, np.fft.irfft(spectra * phases)[:, :length])
    return result

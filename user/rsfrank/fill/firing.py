"""Shots that overlap in a continuous record. Firing times count samples from its start."""

from __future__ import annotations

import math

import numpy as np

from rsfrank.errors import DataWarning, InputError, warn_caller

PER_SECOND = {"seconds": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
UNITS = ("auto", "samples", *PER_SECOND)
COARSEST_STEP = 0.1  # seconds; beyond it, seconds and samples are too alike to tell apart
LEAST_USED = 0.6  # of a record; milliseconds taken for samples of 0.5 ms would use half
GUARD = 32  # samples after a trace, so that a shift by a fraction of one does not wrap round


class Firing:
    """The blending operator, record(t) = sum_i gather_i(t - times_i), and its adjoint."""

    def __init__(self, times: np.ndarray, samples: int) -> None:
        whole, fraction = np.divmod(np.ravel(times).astype(np.float64), 1)
        self.samples, self.starts = samples, whole.astype(np.int64)
        # A shot that is fired between two samples reaches one sample further.
        self.ends = self.starts + samples + (fraction > 0)
        self._nfft = 32 * math.ceil((samples + GUARD) / 32)
        self._delays = None
        if fraction.any():
            phases = np.outer(fraction, np.fft.rfftfreq(self._nfft))
            self._delays = np.exp(-2j * np.pi * phases).astype(np.complex64)

    def blend(self, gather: np.ndarray, length: int | None = None) -> np.ndarray:
        traces = gather.reshape(-1, self.samples)
        if self._delays is not None:
            traces = self._shifted(traces, self._delays)
        record = np.zeros(length or self.ends.max(), gather.dtype)
        for trace, start, end in zip(traces, self.starts.tolist(), self.ends.tolist(), strict=True):
            record[start:end] += trace[: end - start]
        return record

    def cut(self, record: np.ndarray) -> np.ndarray:
        """Pseudo-deblending: the record from each firing time on, (shot, time)."""
        windows = np.lib.stride_tricks.sliding_window_view
        if self._delays is None:
            return np.asarray(windows(record, self.samples)[self.starts])
        traces = windows(np.pad(record, (0, 1)), self.samples + 1)[self.starts]
        traces[self.ends - self.starts == self.samples, -1] = 0
        return self._shifted(traces, self._delays.conj())[:, : self.samples]

    def fold(self, length: int) -> np.ndarray:
        """How many shots each sample of the record holds."""
        begun, ended = (
            np.bincount(np.clip(at, 0, length), minlength=length + 1)
            for at in (self.starts, self.ends)
        )
        return np.asarray(np.cumsum(begun - ended)[:length])

    def _shifted(self, traces: np.ndarray, delays: np.ndarray) -> np.ndarray:
        spectra = np.fft.rfft(traces, self._nfft, norm="ortho") * delays
        return np.fft.irfft(spectra, self._nfft, norm="ortho").astype(traces.dtype, copy=False)


def in_samples(times: np.ndarray, unit: str, dt: float | None, name: str) -> np.ndarray:
    """Checked firing times, from "samples" or a unit of time."""
    times = np.asarray(times, np.float64)
    bad = np.flatnonzero(~(np.isfinite(times) & (times >= 0)))
    if len(bad):
        raise InputError(
            f"{name} has {times.flat[bad[0]]:g} for shot {bad[0]} (counting from 0); "
            "count firing times from the record's first sample"
        )
    if unit not in PER_SECOND:
        return times
    if dt is None:
        raise InputError("the time step is unknown; pass dt, in seconds")
    # A time that is on a sample must stay there, though it and the step have been rounded.
    exact = times / (dt * PER_SECOND[unit])
    nearest = np.rint(exact)
    return np.where(np.abs(exact - nearest) <= 2e-7 * nearest, nearest, exact)


def likely_unit(
    times: np.ndarray, dt: float | None, samples: int, length: int | None, guess: bool = True
) -> str:
    """Seconds, if only then do the shots spread out as blended ones do, and fit the record.

    `length` is the record's, if there is one yet. A doubtful guess draws a warning, and so do
    times that look like seconds where it may not `guess`.
    """
    if not (times.size and np.isfinite(times).all()):
        return "samples"
    last, is_whole = float(times.max()), times.dtype.kind != "f"
    may_be_seconds = dt is not None and dt <= COARSEST_STEP
    if length is None:
        is_crowded = last < 0.05 * samples * (times.size - 1)
        if is_crowded and may_be_seconds and guess and not is_whole:
            return "seconds"
        doubt = "nearly all the shots overlap" if is_crowded and may_be_seconds else ""
    else:
        # Read as samples, times that overrun the record as seconds would use almost none of it.
        is_crowded = last < 0.05 * (length - samples) and not is_whole
        if may_be_seconds and (is_crowded or fits(times, dt, samples, length)):
            return "seconds"
        share = (last + samples) / length
        doubt = f"they use only {share:.0%} of the record" if share < LEAST_USED else ""
    if doubt:
        cure = "say so with unit=" + ", and give dt" * (dt is None)
        cure = cure if guess else "divide them by the time step"
        message = f"the times are taken as samples, though {doubt}; if they are seconds or ms, "
        warn_caller(DataWarning(message + cure))
    return "samples"


def fits(seconds: np.ndarray, dt: float | None, samples: int, length: int) -> bool:
    """Whether the last shot ends within the record."""
    return dt is not None and float(seconds.max()) / dt + samples <= length + 1

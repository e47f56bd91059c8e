"""Shots that overlap in a continuous record. Firing times count samples from its start."""

from __future__ import annotations

import math

import numpy as np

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

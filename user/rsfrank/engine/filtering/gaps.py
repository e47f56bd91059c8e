"""A block's mask, as the frequency slices of one time window see it."""

from __future__ import annotations

import numpy as np

from rsfrank.engine.filtering.cutter import Cutter
from rsfrank.methods.missing import Known


class Gaps:
    def __init__(self, cutter: Cutter, mask: np.ndarray | None, window: int) -> None:
        """`mask` has time last, with one entry or one per sample; None is all recorded."""
        self.plan = cutter.plan
        if mask is None:
            self._recorded = np.ones((1, len(cutter.tiles), *self.plan.embedding.shape), bool)
        else:
            in_window = mask if mask.shape[-1] == 1 else mask[..., cutter.times(window)]
            self._recorded = cutter.cut(np.moveaxis(in_window, -1, 0))

    def tiles(self) -> np.ndarray:
        """The tiles that have a gap."""
        others = (0, *range(2, self._recorded.ndim))
        return np.flatnonzero(~self._recorded.min(axis=others))

    def known(self, tiles: np.ndarray | slice = np.s_[:]) -> Known:
        recorded = self._recorded[:, tiles]
        traces = recorded.max(axis=0)
        if (recorded == traces).all():
            factor = traces.astype(np.complex64)
            return Known(traces, lambda slices: slices * factor)

        # Gaps within traces can only be cut out in time. The padding counts as recorded zeros.
        nfft, band = self.plan.nfft, self.plan.band
        padding = np.broadcast_to(traces, (nfft - len(recorded), *traces.shape))
        padded = np.concatenate([recorded, padding])

        def restrict(slices: np.ndarray) -> np.ndarray:
            spectra = np.zeros((nfft // 2 + 1, *traces.shape), slices.dtype)
            spectra[band] = slices
            return np.fft.rfft(np.fft.irfft(spectra, nfft, 0, "ortho") * padded, nfft, 0, "ortho")[
                band
            ]

        return Known(traces, restrict, whole_traces=False)

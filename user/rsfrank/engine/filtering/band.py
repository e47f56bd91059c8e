"""How much of the data the band holds, since one in the wrong unit holds next to none."""

from __future__ import annotations

import numpy as np

from rsfrank.engine.planning.plan import Plan

TRACES = 8  # that are looked at in a block


def shares_in_band(plan: Plan | None, data: np.ndarray) -> tuple[float, ...]:
    """The band's share of the energy of a few live traces, less their means.

    It is empty if the band is the whole spectrum.
    """
    if plan is None or plan.frequencies > plan.nfft // 2:
        return ()
    band, samples = plan.band, data.shape[-1]
    traces = data.reshape(-1, samples)
    live = np.flatnonzero(traces.max(axis=-1) > traces.min(axis=-1))
    some = traces[live[:: len(live) // TRACES + 1]].astype(np.float64)
    some /= np.abs(some).max(axis=-1, keepdims=True)
    power = np.abs(np.fft.rfft(some - some.mean(axis=-1, keepdims=True))) ** 2
    bins = np.fft.rfftfreq(samples) * plan.nfft
    # A band of the zero frequency alone holds no wave, however slow.
    top = band.stop - 0.5 if band.stop > 1 else 0
    inside = power[:, (bins >= band.start - 0.5) & (bins <= top)].sum(axis=-1)
    return tuple((inside / power.sum(axis=-1)).tolist())

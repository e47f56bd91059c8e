"""Fills gaps and replaces erratic noise before rule=auto's main pass."""

from __future__ import annotations

import numpy as np

from rsfrank.auto.measure import measure_noise
from rsfrank.auto.scales import MEDIUM, frame_for
from rsfrank.auto.shrinkage import shrink
from rsfrank.engine.grid import Grid
from rsfrank.engine.plan import usual_samples
from rsfrank.engine.settings import Settings
from rsfrank.methods.outliers import Trust, clipping, live_quantile, rejection
from rsfrank.methods.robust import LEAST_NOISE, STRONG_SIGNAL, TRACE_LIMIT
from rsfrank.qc.shaping import smooth

FIRST_CAUTION = 6  # times the threshold
BURST_PERIODS = 8  # the radius over which a trace's misfit is judged
NEIGHBOURS = (15, 7, 5, 3)  # traces along each axis that it is judged against, by number of axes


def repair(
    data: np.ndarray, recorded: np.ndarray | None, grid: Grid, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Repeats x = f + w (data - f), with f the shrunk x. Returns x, and the weights w.

    w is 0 in gaps and, with robust=y, where a trace misfits f far more than its neighbours do.
    Gaps and bursts look like noise, so the measured noise, and with it the threshold, falls as they
    are mended.
    """
    live = np.ones((1, *data.shape[1:]), bool) if recorded is None else recorded
    estimate, period = np.zeros_like(data), float(usual_samples(0.04, grid.dt))
    for iteration in range(settings.niter + 1):
        residual = (data - estimate) * live
        weights = live.astype(data.dtype)
        if settings.robust:
            trust = clipping if iteration < settings.niter // 2 else rejection
            weights = weights * _trust(residual, estimate, live, period, trust)
        mended = estimate + weights * residual
        if iteration < settings.niter:
            noise = measure_noise(mended, grid)
            period = noise.period
            frame = frame_for(mended, grid, settings, MEDIUM.periods * period, MEDIUM.traces)
            # Gaps and bursts can look like signal too, so at first only strong events are kept.
            caution = max(FIRST_CAUTION ** (1 - iteration / (0.6 * settings.niter)), 1)
            variance = noise.variance * caution**2
            estimate = shrink(mended, noise._replace(variance=variance), frame).data
    return mended, weights


def _trust(
    residual: np.ndarray, estimate: np.ndarray, live: np.ndarray, period: float, trust: Trust
) -> np.ndarray:
    radius = round(BURST_PERIODS * period)
    misfit, signal = (np.sqrt(smooth((each**2).T, [radius]).T) for each in (residual, estimate))
    # The misfit is smooth in time, so a few times are enough for the costly median.
    step = max(radius // 4, 1)
    is_live = _neighbourhoods(np.broadcast_to(live, misfit.shape)[::step])
    typical = live_quantile(_neighbourhoods(misfit[::step]), is_live)
    strong = live_quantile(_neighbourhoods(signal[::step]), None, STRONG_SIGNAL)
    usual = np.maximum(typical, LEAST_NOISE * strong)[..., 0]
    nearest = np.minimum((np.arange(len(misfit)) + step // 2) // step, len(usual) - 1)
    return trust(misfit, TRACE_LIMIT * usual[nearest])


def _neighbourhoods(values: np.ndarray) -> np.ndarray:
    """(time, *space) to (time, *space, the traces around each)."""
    axes = tuple(range(1, values.ndim))
    width = NEIGHBOURS[len(axes) - 1]
    padded = np.pad(values, [(0, 0)] + [(width // 2, width // 2)] * len(axes), "reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, (width,) * len(axes), axes)
    return windows.reshape(*values.shape, -1)

"""Local dips by plane-wave destruction (Fomel 2002)."""

from collections.abc import Sequence
from math import comb, factorial

import numpy as np

from rsfrank.qc.shaping import divide
from rsfrank.qc.snr import energy

ORDER = 2  # five taps, accurate to most of the Nyquist frequency
HALVINGS = 6


def local_dips(
    data: np.ndarray, rect: Sequence[int], niter: int = 5, liter: int = 20
) -> np.ndarray:
    """Dips in samples per trace along axis 2, axis 3, ..., stacked on a new leading axis.

    A plane wave of dip p obeys u(t + p, x + 1) = u(t, x). With the maximally flat all-pass
    filter b(p) for the delay, the residual is r = sum_k b_k(p) (u(t + k, x + 1) - u(t - k, x)).
    Each of `niter` Gauss-Newton steps adds -r / r' to p, dividing smoothly (radii `rect`, time
    first, `liter` iterations). Entry x is the dip between traces x and x + 1.
    """
    data = (data / (np.abs(data).max() or 1)).astype(np.float32)
    dips = np.zeros((data.ndim - 1, *data.shape), np.float32)
    for dip, axis in zip(dips, range(data.ndim - 2, -1, -1), strict=True):
        powers = _residual_polynomial(data, axis)
        slopes = [degree * power for degree, power in enumerate(powers)][1:]
        residual = powers[0]
        for _ in range(niter):
            step = divide(-residual, _horner(slopes, dip), rect, liter)
            for _ in range(HALVINGS):
                trial = _horner(powers, dip + step)
                if energy(trial) < energy(residual):
                    dip += step
                    residual = trial
                    break
                step /= 2
            else:
                break
    return dips


def _tap(lag: int) -> np.ndarray:
    """b_lag(p) as polynomial coefficients, lowest degree first."""
    roots = [2 * ORDER - m for m in range(ORDER - lag)]
    roots += [m - 2 * ORDER for m in range(ORDER + lag)]
    scale = comb(2 * ORDER, ORDER + lag) * factorial(2 * ORDER) / factorial(4 * ORDER)
    return (-1) ** (ORDER + lag) * scale * np.poly(roots)[::-1]


def _residual_polynomial(data: np.ndarray, axis: int) -> list[np.ndarray]:
    """The residual's coefficients in powers of p; zero where the filter leaves the data."""
    powers = [np.zeros_like(data) for _ in range(2 * ORDER + 1)]
    traces = np.moveaxis(data, axis, 0)
    inner = np.arange(ORDER, data.shape[-1] - ORDER)
    for lag in range(-ORDER, ORDER + 1):
        difference = traces[1:, ..., inner + lag] - traces[:-1, ..., inner - lag]
        for power, weight in zip(powers, _tap(lag), strict=True):
            np.moveaxis(power, axis, 0)[:-1, ..., ORDER:-ORDER] += float(weight) * difference
    return powers


def _horner(powers: Sequence[np.ndarray], dip: np.ndarray) -> np.ndarray:
    value = powers[-1]
    for power in powers[-2::-1]:
        value = value * dip + power
    return value

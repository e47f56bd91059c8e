"""The fitted numbers of rule=auto.

They were set one or two at a time on noisy models, and on public stacks, gathers, shots and a fibre
record. `benchmarks/fit_auto.py` searches for better ones, and `benchmarks/stages.py` switches each
stage off in turn.
"""

from __future__ import annotations

from typing import NamedTuple


class Tuning(NamedTuple):
    """Widths are in traces along a line, and lengths in hops of half a time window.

    A threshold is the middle of a `ramp`, which rises from half of it to twice it.
    """

    # Tiles
    window: float = 0.16  # seconds, in the tiles of the fit
    width: int = 32
    overlap: float = 0.42  # in space, during the fit
    scales: tuple[float, ...] = (1.3, 0.7, 4.0)  # the final tiles over those of the fit
    narrowing: tuple[float, ...] = (0.43, 0.31, 0.35)  # of widths, for 2, 3 and 4 spatial axes
    highest_rank: int = 20  # over the scale, if that is above 1; it bounds the time taken
    reach: int = 12  # the radius in traces over which statistics are pooled
    span: int = 5  # the same in time

    # The weighted fit
    passes: int = 3
    gap_passes: int = 5
    damping: int = 6
    margin: float = 1.08  # the threshold over the largest singular value of the noise
    caution: float = 1.2  # on the noise's variance, since what enters the fit leaves the misfit
    first_guess: float = 0.5  # from 0, all the power is noise, to 1, only the median wavenumber's
    fit_error: float = 0.25  # the variance of the fit's own error, over the usual misfit
    outlying: float = 5.0  # the squared deviations from which a trace's variance is its own

    # Noise that neighbouring traces share
    shared_gain: float = 3.0  # the most that it adds to the noise's level
    shared_coherence: float = 0.22  # squared, between neighbours' misfits
    shared_share: float = 0.2  # of the data; a fainter coherent misfit is geology

    # Trim statics
    trim_spans: tuple[int, ...] = (20, 4)  # for the whole delay, and then for what is left
    model_error: float = 0.012  # of the fit's power: no cell is trusted further than this
    trim_caution: float = 4.5  # on the variance of each measurement, as windows overlap

    # Signal in the misfit
    slack: float = 2.0  # steady noise over its running minimum
    quiet: float = 16.0  # the fit over the steady noise, for a passing misfit to be a fault
    predicted: float = 9.0  # the misfit over what the next trace cannot predict, squared
    bandwidth: float = 3.0  # the fewest frequencies of a window that such a prediction needs
    trust: float = 2.5  # by which that ratio is raised where the data are as `quiet`
    doubt: float = 1.0  # by which it is lowered elsewhere, if the prediction needs no delay
    semblance: float = 2.4  # the misfit that three traces share over the rest
    decay: float = 110.0  # the fall in power over four spans
    burst: float = 12.0  # a misfit over what is around it, from which it is noise regardless

    # The final estimate
    gate: float = 0.09  # the estimate's power over the noise's, at which half of it passes
    gap_fill: float = 0.3  # the share of MWNI in a gap; the rest is the low-rank fit
    gap_noise: float = 0.4  # Noise is divided by this power of the share of live traces.

    def across(self, traces: float, axes: int) -> int:
        """A width or radius for this many spatial axes."""
        return max(round(traces * (1, *self.narrowing)[axes - 1]), 1)


TUNING = Tuning()

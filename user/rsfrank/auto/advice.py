"""What rule=auto says about its own result. The engine looks for signal that was taken."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rsfrank.auto.cells import in_band, power, ratio, smoothed
from rsfrank.auto.prediction import unpredicted
from rsfrank.auto.tuning import Tuning
from rsfrank.engine.filtering.block import Advice
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.local.short_time import ShortTime
from rsfrank.qc.stripes import stripe_share

# The next trace leaves 0.85 of white noise unpredicted, and 0.3 of most filtered records.
PLAINLY_INCOHERENT = 0.5
MOSTLY = 0.35  # of the energy

NOISE_LEFT = (
    "incoherent noise was left in: at {place} the output is hardly changed, and hardly alike from "
    "trace to trace; if that is not signal, raise strength=, or widen any tiles that you gave"
)
STRIPES = (
    "much of what was kept at {place} is one waveform that all the channels share; "
    "if that is noise, run sfrrcommon first"
)


def advise(
    given: np.ndarray, kept: np.ndarray, corner: list[int], window: int, tuning: Tuning
) -> Iterator[Advice]:
    """Looks at the middle line of a patch, whose first trace is at `corner` in its cube."""
    line = tuple(n // 2 for n in given.shape[:-2])
    *before, first = corner
    box = [slice(start + at, start + at + 1) for start, at in zip(before, line, strict=True)]
    traces, samples = given.shape[-2:]
    if (share := stripe_share(kept, given)) > MOSTLY:
        yield Advice(STRIPES, share, (*box, slice(first, first + traces), slice(0, samples)))
    if traces < tuning.reach or samples < 2 * window:
        return

    both = np.stack([given[line], kept[line] * (given[line] != 0)], dtype=float)
    both -= both.mean(axis=-1, keepdims=True)
    both = (both * (given[line] != 0) / (np.abs(both).max() or 1)).astype(np.float32)
    stft = ShortTime(Tiling.covering(samples, window, 0.5))
    spectra = stft(both)
    before_filter, after = (in_band(power(each)) for each in spectra)
    left = in_band(unpredicted(both[1], spectra[1], stft)[0])
    # Each window has one vote, so that the quiet parts of an ungained record are heard too.
    is_kept = after > MOSTLY * before_filter + 1e-8
    votes = is_kept * np.minimum(ratio(left, smoothed(after, 2, 1)), 1)
    plainness = smoothed(votes.astype(np.float32), tuning.span, 1, tuning.reach)[..., 0]
    if plainness.max() > PLAINLY_INCOHERENT:
        trace, at = map(int, np.unravel_index(plainness.argmax(), plainness.shape))
        across = slice(max(trace - tuning.reach, 0), min(trace + tuning.reach, traces))
        windows = range(
            max(at - tuning.span // 2, 0), min(at + tuning.span // 2, len(votes[0])) or 1
        )
        box += [slice(first + across.start, first + across.stop), stft.windows.span(windows)]
        yield Advice(NOISE_LEFT, float(plainness.max()), tuple(box))

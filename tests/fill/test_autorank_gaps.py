"""sfautorank mask=, which starts from the least-squares fill."""

import numpy as np
import pytest

import rsfrank
from rsfrank import io, snr
from rsfrank.synth.events import render

DT = 0.004
OFFSETS = 0.1 + 0.025 * np.arange(61)
GATHER = render(
    [np.hypot(t, OFFSETS / (1.7 + t)) for t in (0.2, 0.4, 0.6, 0.8)], [1] * 4, 280, DT, 25
)
TRACE = np.arange(61)
MASKS = {
    "random": np.random.default_rng(0).random(61) > 0.5,
    "regular": TRACE % 2 == 0,
    "hole": np.abs(TRACE - 30) > 4,
}


def linear(data, live):
    return np.transpose(
        [np.interp(np.arange(len(live)), np.flatnonzero(live), row) for row in data[live].T]
    )


@pytest.mark.parametrize("kind", MASKS)
def test_every_kind_of_gap_is_filled_far_better_than_linearly(kind):
    live = MASKS[kind]
    filled = rsfrank.autorank(GATHER, DT, mask=live, keep=True)
    assert (filled[live] == GATHER[live]).all()
    assert snr(filled[~live], GATHER[~live]) > snr(linear(GATHER, live)[~live], GATHER[~live]) + 6


@pytest.mark.parametrize("kind", MASKS)
def test_gaps_do_not_keep_noise_from_being_removed(kind):
    live = MASKS[kind]
    result = rsfrank.autorank(rsfrank.add_noise(GATHER, snr=0), DT, mask=live)
    assert snr(result[live], GATHER[live]) > 7 and snr(result[~live], GATHER[~live]) > 3


def test_a_recorded_gather_is_sampled_beyond_aliasing(shared):
    gather = io.read(shared / "field/gom-gather.rsf").data[:91, 950:1550]
    assert snr(rsfrank.interp(gather[::2])[1::2], gather[1::2]) > 13
    filled = rsfrank.autorank(gather, DT, mask=np.arange(91) % 2 == 0, keep=True)
    assert snr(filled[1::2], gather[1::2]) > 13


@pytest.mark.parametrize(
    ("model", "deviation", "missing", "least"),
    [("bai-hyperbolic", 0.2, 0.5, 11.5), ("planes-5d", 0.25, 0.7, 12.5)],
)
def test_noisy_cubes_reach_our_targets(model, deviation, missing, least, shared):
    clean, rng = io.read(shared / f"oracle/{model}-clean.rsf").data, np.random.default_rng(0)
    noisy = clean + deviation * rng.standard_normal(clean.shape)
    live = rng.random(clean.shape[:-1]) > missing
    assert snr(rsfrank.autorank(noisy, DT, mask=live, dim=clean.ndim), clean) > least

"""Missing traces, dead traces, mutes, NaN and erratic noise."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rsfrank
from reference import (
    planes,
    reduce_data,
    relative_error,
    snr,
    truncation,
    untiled,
    with_erratic_traces,
    with_noise,
)
from rsfrank.engine.filtering.traces import mutes
from rsfrank.synth import plane_waves

DT = 0.004
FIVE = ["mssa", "drr", "odrr", "autorank", "rpca"]


def live_traces(space, missing=0.25):
    return np.random.default_rng(5).random(space) > missing


def test_reconstruction_follows_its_formula():
    live = live_traces((8, 7))[..., None]
    observed = with_noise(planes((8, 7), samples=16), 5) * live
    expected = observed
    for a in np.linspace(1, 0, 4):
        expected = a * observed + (1 - a * live) * reduce_data(expected, truncation(2))
    found = rsfrank.mssa(observed, DT, rank=2, mask=live, niter=4)
    assert relative_error(found, expected) < 1e-3


@pytest.mark.parametrize("name", FIVE)
@pytest.mark.parametrize("space", [(90,), (26, 24), (9, 9, 16), (6, 6, 6, 6)])
def test_every_filter_fills_missing_traces_in_tiles(name, space):
    clean, live = planes(space, 2, samples=32), live_traces(space, 0.2)
    noisy = with_noise(clean, 20)
    options = {"mask": live, "dim": clean.ndim} | ({"rank": 2} if name in FIVE[:3] else {})
    observed = np.where(live[..., None], noisy, np.float32(np.nan))
    found = getattr(rsfrank, name)(observed, DT, keep=True, **options)
    np.testing.assert_array_equal(found[live], noisy[live])
    assert snr(found[~live], clean[~live]) > 12
    denoised = getattr(rsfrank, name)(observed, DT, **options)
    assert snr(denoised[~live], clean[~live]) > 10
    assert not np.array_equal(denoised[live], noisy[live])


def test_every_shape_of_mask_means_the_same():
    data, live = with_noise(planes((12, 10)), 5), live_traces((12, 10))
    expected = rsfrank.drr(data, DT, mask=live)
    for mask in (live[..., None], live.ravel(), 3 * live[..., None] * np.ones(64, int)):
        np.testing.assert_array_equal(rsfrank.drr(data, DT, mask=mask), expected)
    with pytest.raises(rsfrank.InputError, match="mask is 12 x 10 but the data are 64 x 10 x 12"):
        rsfrank.drr(data, DT, mask=live.T)


@pytest.mark.parametrize(
    ("name", "options"), [("mssa", {"rank": 2}), ("autorank", {"rule": "trickett"})]
)
def test_gaps_within_traces_are_filled(name, options):
    clean = planes((14, 14), 2)
    mask = np.ones(clean.shape, bool)
    mask[live_traces((14, 14), 0.7), 20:45] = False
    found = getattr(rsfrank, name)(clean * mask, DT, mask=mask, keep=True, nfft=128, **options)
    np.testing.assert_array_equal(found[mask], clean[mask])
    assert snr(found[~mask], clean[~mask]) > 15


@pytest.mark.parametrize("name", FIVE)
@pytest.mark.parametrize("space", [(24, 22), (80, 1)])
def test_dead_traces_and_mutes_stay_zero_and_leave_amplitudes_alone(name, space):
    clean, live = planes(space, 2, samples=128), live_traces(space, 0.3)
    whole = with_noise(clean, 15)
    whole[..., :20] = whole[:5, :, 60:75] = whole[3, 0, -1] = 0
    data = whole * live[..., None]
    found = getattr(rsfrank, name)(data, DT)
    assert not found[data == 0].any()
    kept = data != 0
    usual = getattr(rsfrank, name)(whole, DT)
    assert found[kept] @ clean[kept] == pytest.approx(usual[kept] @ clean[kept], rel=0.05)


@given(st.lists(st.tuples(st.booleans(), st.integers(1, 12)), min_size=1, max_size=8))
def test_mutes_are_long_runs_and_runs_at_the_ends(runs):
    text = "".join(("0" if zero else "x") * length for zero, length in runs)
    pieces = text.split("x")
    ends = (0, len(pieces) - 1)
    expected = "x".join(
        "m" * len(piece) if len(piece) >= 8 or i in ends else piece
        for i, piece in enumerate(pieces)
    )
    assert mutes(np.array([c == "0" for c in text])).tolist() == [c == "m" for c in expected]


def test_nan_is_reported_with_its_position_or_filled_in():
    clean = planes((2, 12, 10), 2)
    data = clean.copy()
    data[1, 7, 3, 5], data[1, 9, 2] = np.nan, np.inf
    with pytest.raises(rsfrank.InputError, match=r"NaN at i1=5 i2=3 i3=7 i4=1 .*nan=missing"):
        rsfrank.mssa(data, DT)
    with pytest.warns(rsfrank.DataWarning, match="65 samples"):
        filled = rsfrank.mssa(data, DT, rank=2, nan="missing")
    assert relative_error(filled, clean) < 0.01


@pytest.mark.parametrize("name", ["mssa", "drr", "odrr", "autorank"])
@pytest.mark.parametrize("space", [(100,), (22, 20)])
@pytest.mark.parametrize("db", [0, 10])
def test_robust_comes_within_2_db_of_data_without_erratic_traces(name, space, db):
    clean, run = planes(space, samples=128), getattr(rsfrank, name)
    noisy = with_noise(clean, db)
    erratic = with_erratic_traces(noisy, 10)
    target = snr(run(noisy, DT), clean)
    assert snr(run(erratic, DT, robust=True), clean) > target - 2
    plain = snr(run(erratic, DT), clean)
    assert plain > target - 2 if name == "autorank" else plain < target - 4


def test_robust_keeps_steep_events_that_cross_few_traces_of_a_tile():
    clean = plane_waves((40, 400), DT, [(6,), (-4.5,), (2.5,)], freq=35)
    noisy = with_noise(clean, 20)
    found = rsfrank.drr(with_erratic_traces(noisy, 10), DT, robust=True)
    assert snr(found, clean) > snr(rsfrank.drr(noisy, DT), clean) - 2


def test_robust_removes_hum_and_works_with_a_mask():
    clean, live = planes((20, 20), samples=128), live_traces((20, 20))
    noisy = with_noise(clean, 10)
    hum = noisy + 5 * live_traces((20, 20), 0.93).T[..., None] * np.cos(
        2 * np.pi * 50 * DT * np.arange(128)
    )
    options = {"rank": 3, "mask": live, **untiled(clean)}
    target = snr(rsfrank.drr(noisy, DT, **options), clean)
    assert snr(rsfrank.drr(hum, DT, robust=True, **options), clean) > target - 2

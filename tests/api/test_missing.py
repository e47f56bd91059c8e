"""Masked arrays, NaN and null constants are missing data, in every function and program."""

import numpy as np
import pytest

import rsfrank
from rsfrank import DataWarning, InputError, io, nulls

pytestmark = pytest.mark.filterwarnings("error::rsfrank.DataWarning")

DT = 0.004
CLEAN = rsfrank.plane_waves((32, 64), DT, dips=[0.3, -0.4])
NOISY = rsfrank.add_noise(CLEAN, snr=10)
GAP = np.zeros(CLEAN.shape, bool)
GAP[10:12, 20:45] = GAP[25] = True
TIMES = np.random.default_rng(0).uniform(10, 80, 32).cumsum().round()


def holding(value, gap=GAP, data=NOISY):
    return np.where(gap, np.float32(value), data)


def masked(gap=GAP, data=NOISY):
    return np.ma.array(holding(1e20, gap, data), mask=gap)


@pytest.mark.parametrize("name", ["mssa", "drr", "autorank", "rpca", "fxdecon", "interp"])
def test_a_masked_array_is_a_mask_and_its_gaps_are_filled(name):
    function, dt = getattr(rsfrank, name), {} if name == "interp" else {"dt": DT}
    found = function(masked(), **dt)
    assert np.ma.isMaskedArray(found) and not found.mask.any()
    same = {"mask": ~GAP} if name in ("autorank", "interp") else {"null": 1e30}
    np.testing.assert_array_equal(found.data, function(holding(1e30), **same, **dt))


def test_masked_samples_cost_the_others_next_to_nothing():
    whole, holed = (rsfrank.drr(data, DT)[~GAP] for data in (NOISY, masked()))
    assert rsfrank.snr(holed, CLEAN[~GAP]) > rsfrank.snr(whole, CLEAN[~GAP]) - 1


def test_what_fills_a_null_is_neither_noise_nor_diffraction():
    filtered, noise = rsfrank.drr(holding(1e30), DT, null=1e30, noise=True)
    assert filtered[GAP].any() and not noise[GAP].any()
    np.testing.assert_allclose((filtered + noise)[~GAP], NOISY[~GAP], atol=1e-6)
    assert not rsfrank.diffractions(holding(1e30), DT, null=1e30)[GAP].any()


def test_masks_follow_the_order_of_axes_and_combine():
    live = np.arange(32) != 4
    expected = rsfrank.drr(NOISY, DT, mask=~GAP & live[:, None])
    np.testing.assert_array_equal(rsfrank.drr(masked().T, DT, axis=0, mask=live).T, expected)
    np.testing.assert_array_equal(rsfrank.drr(list(masked()), DT, mask=live), expected)


def test_an_array_with_nothing_masked_is_filtered_as_a_plain_one():
    np.testing.assert_array_equal(rsfrank.drr(np.ma.array(NOISY), DT), rsfrank.drr(NOISY, DT))
    assert rsfrank.interp(np.ma.array(NOISY[:8])).shape == (15, 64)


def test_what_was_not_filled_comes_back_masked():
    gap = np.zeros(CLEAN.shape, bool)
    gap[:, 56:] = gap[:16] = gap[24] = True
    with pytest.warns(DataWarning, match="missing traces"):
        found, noise = rsfrank.drr(masked(gap), DT, rank=2, w2=8, noise=True)
    assert found.mask[:, 56:].all() and found.mask[:12].all() and not found.mask[16:, :56].any()
    np.testing.assert_array_equal(noise.mask, gap)


@pytest.mark.parametrize(
    "function",
    [
        rsfrank.fk,
        rsfrank.seislet,
        lambda data: rsfrank.localfk(data, DT),
        lambda data: rsfrank.diffractions(data, DT),
        lambda data: rsfrank.add_noise(data, std=0.1),
    ],
)
def test_a_function_that_fills_nothing_keeps_the_mask_and_ignores_what_it_hides(function):
    found = function(masked())
    np.testing.assert_array_equal(found.mask, GAP)
    np.testing.assert_array_equal(found.data, function(np.ma.array(NOISY, mask=GAP)).data)
    assert abs(found).max() < 2


def test_measures_leave_out_what_either_array_masks():
    expected = rsfrank.snr(NOISY[~GAP], CLEAN[~GAP])
    assert rsfrank.snr(masked(), CLEAN) == pytest.approx(expected)
    assert rsfrank.snr(NOISY, masked(data=CLEAN)) == pytest.approx(expected)
    alike = rsfrank.similarity(NOISY, masked())
    np.testing.assert_array_equal(alike.mask, GAP)
    assert alike.mean() == pytest.approx(1, abs=0.05)


def test_a_huge_null_does_not_reach_the_qc_sheet():
    with pytest.warns(UserWarning, match=f"^{GAP.sum()} samples"):
        figure = rsfrank.qc_sheet(holding(1e30), CLEAN, DT)
    np.testing.assert_array_equal(figure.axes[0].images[0].get_array().max(), holding(0).max())


def test_noise_has_its_level_on_the_samples_that_are_not_masked():
    gap = np.indices(CLEAN.shape)[0] < 16
    noise = (rsfrank.add_noise(masked(gap, CLEAN), snr=0) - CLEAN).compressed()
    assert np.sum(noise**2) == pytest.approx(np.sum(CLEAN[~gap] ** 2), rel=0.1)


def test_a_file_gets_zeros_for_masked_samples_and_a_warning(tmp_path):
    with pytest.warns(DataWarning, match=f"^{GAP.sum()} masked samples"):
        io.write(tmp_path / "a.rsf", masked())
    np.testing.assert_array_equal(io.read(tmp_path / "a.rsf").data, holding(0))


def test_regridding_does_without_masked_samples_and_positions():
    x, is_whole = np.arange(32.0), ~GAP.any(axis=1)
    grid = {"n": 32, "d": 1, "o": 0}
    assert rsfrank.snr(rsfrank.regrid(masked(data=CLEAN), x, **grid), CLEAN) > 25
    found = rsfrank.regrid(CLEAN, np.ma.array(np.where(is_whole, x, 1e20), mask=~is_whole), **grid)
    np.testing.assert_array_equal(found, rsfrank.regrid(CLEAN[is_whole], x[is_whole], **grid))


@pytest.mark.parametrize("given", ["masked", "null", "nan"])
def test_deblending_does_without_missing_samples(given):
    record = rsfrank.blend(CLEAN, TIMES)
    gap = abs(np.arange(len(record)) - 700) < 20
    data, options = {
        "masked": (masked(gap, record), {}),
        "null": (holding(-999.25, gap, record), {"null": -999.25}),
        "nan": (holding(np.nan, gap, record), {"nan": "missing"}),
    }[given]
    assert rsfrank.snr(rsfrank.deblend(data, times=TIMES, n1=64, **options), CLEAN) > 20


def test_a_blend_is_masked_wherever_one_of_its_shots_is():
    gather = np.ma.array([[1, 2, 3], [10, 20, 30]], mask=[[0, 0, 1], [0, 0, 0]])
    assert rsfrank.blend(gather, [0, 2]).tolist() == [1, 2, None, 20, 30]


@pytest.mark.parametrize("null", [-999.25, 1e30, 9.96921e36, -3.4028235e38, 0.3])
@pytest.mark.parametrize("name", ["drr", "autorank"])
def test_a_named_null_is_missing_as_nan_is(name, null):
    function = getattr(rsfrank, name)
    with pytest.warns(DataWarning, match="set aside"):
        expected = function(holding(np.nan), DT, nan="missing")
    np.testing.assert_array_equal(function(holding(null), DT, null=null), expected)
    assert rsfrank.snr(expected, CLEAN) > 12


@pytest.mark.parametrize("null", [-99999, 1e10, -1e20, 1e30, 3.4e38])
def test_a_huge_null_that_was_not_named_is_set_aside_by_a_filter(null):
    with pytest.warns(
        DataWarning, match=f"^{GAP.sum()} samples .* null={null:g}".replace("+", ".")
    ):
        found = rsfrank.drr(holding(null), DT)
    np.testing.assert_array_equal(found, rsfrank.drr(holding(null), DT, null=null))


def test_a_block_of_nothing_but_nulls_is_set_aside_too():
    cube = np.stack([NOISY, np.full_like(NOISY, 1e30)])
    with pytest.warns(DataWarning, match="^2048 samples|^32 missing traces"):
        assert abs(rsfrank.drr(cube, DT, dim=2)).max() < 2


@pytest.mark.parametrize(
    "function",
    [
        rsfrank.fk,
        rsfrank.interp,
        lambda data: rsfrank.regrid(data, np.arange(32), n=32),
        lambda data: rsfrank.blend(data, TIMES),
        lambda data: rsfrank.add_noise(data, snr=0),
        lambda data: rsfrank.snr(data, CLEAN),
        lambda data: rsfrank.look_inside(data, DT),
    ],
)
def test_a_huge_null_is_refused_where_it_cannot_be_set_aside(function):
    with pytest.raises(InputError, match=r"has 1e\+30, .* at i1=20 i2=10 .* null=1e\+30"):
        function(holding(1e30))


def test_interp_advises_its_own_parameters():
    with pytest.raises(InputError, match="pass nan=missing"):
        rsfrank.interp(holding(np.nan))
    with pytest.raises(InputError, match="say so with null="):
        rsfrank.interp(holding(1e30))


def test_a_lesser_null_draws_a_warning():
    with pytest.warns(DataWarning, match="null=-999.25"):
        rsfrank.mssa(holding(-999.25), DT, leakcheck=False)


@pytest.mark.parametrize(
    "data", [CLEAN, NOISY, CLEAN.clip(-0.3, 0.3), np.eye(32), CLEAN[:1].repeat(9, 0)]
)
@pytest.mark.parametrize("scale", [1e4, 1e12, 1e30])
def test_large_or_clipped_data_are_no_nulls(data, scale):
    assert nulls.huge_samples(data * scale) is None
    assert nulls.suspect_constant(data * scale) is None


@pytest.mark.parametrize(("value", "option"), [(np.nan, "nan=missing"), (-999.25, "null=-999.25")])
@pytest.mark.parametrize(
    ("command", "least"),
    [
        ("sfrrinterp up=1", 25),
        ("sfrrinterp mask=ones.rsf", 25),
        ("sfrrinterp coord=x.rsf n2=32", 25),
        ("sfrrfk pclip=50", 8),
    ],
)
def test_programs_take_nan_and_null(command, least, value, option, shell, tmp_path):
    io.write(tmp_path / "in.rsf", holding(value, data=CLEAN), d1=DT)
    io.write(tmp_path / "ones.rsf", np.ones(32))
    io.write(tmp_path / "x.rsf", np.arange(32))
    shell(f"< in.rsf {command} {option} > out.rsf")
    assert rsfrank.snr(io.read(tmp_path / "out.rsf"), CLEAN) > least


def test_a_stack_leaves_out_nulls_that_are_named_and_refuses_others(shell, tmp_path):
    io.write(tmp_path / "in.rsf", [[1, 1e30], [3, 5]], d1=DT)
    shell("< in.rsf sfrrstack null=1e30 > out.rsf")
    assert io.read(tmp_path / "out.rsf").data.tolist() == [2, 5]
    assert "null=1e+30" in shell("! < in.rsf sfrrstack > out.rsf").stderr


OFFSETS = 20.0 * np.arange(32)
PRESTACK = {
    "sfrrnmo velocity=3000": lambda data, **more: rsfrank.nmo(
        data, DT, velocity=3000, coord=OFFSETS, **more
    ),
    "sfrrbin d2=80 o2=30": lambda data, **more: (
        rsfrank.bin_traces(data, OFFSETS, d=80, o=30, **more).data
    ),
}


@pytest.mark.parametrize(
    ("value", "key", "word"), [(np.nan, "nan", "missing"), (1e30, "null", 1e30)]
)
@pytest.mark.parametrize("command", PRESTACK)
def test_moveout_and_binning_take_nan_and_null(command, value, key, word, shell, tmp_path):
    function = PRESTACK[command]
    with pytest.raises(InputError, match=f"{key}="):
        function(holding(value))
    found = function(holding(value), **{key: word})
    np.testing.assert_array_equal(found, function(masked()).data)
    io.write(tmp_path / "in.rsf", holding(value), d1=DT)
    io.write(tmp_path / "x.rsf", OFFSETS)
    shell(f"< in.rsf {command} coord=x.rsf {key}={word} > out.rsf")
    np.testing.assert_allclose(io.read(tmp_path / "out.rsf").data, found, atol=1e-6)


def test_a_cell_is_the_mean_of_the_samples_that_it_has():
    bins = rsfrank.bin_traces([[1, 9, 3], [3, 4, 5], [9, 9, 9]], [0, 1, 10], d=10, null=9)
    assert bins.data.tolist() == [[2, 4, 4], [0, 0, 0]] and bins.fold.tolist() == [2, 0]
    assert rsfrank.unbin_traces([[1, 9, 2], [9, 9, 9]], bins, null=9).tolist() == [[1, 0, 2]] * 3


def test_masked_offsets_are_not_read_through_their_mask():
    with pytest.raises(InputError, match="coord has masked values"):
        rsfrank.linear(NOISY, DT, vmax=1000, coord=np.ma.masked_equal(OFFSETS, 100))


def test_maps_do_not_count_what_was_filled_in_as_removed():
    removed = rsfrank.qc_maps(masked(), 0.5 * NOISY)[0]
    np.testing.assert_allclose(removed[~GAP.all(axis=1)], 0.25, rtol=1e-5)

"""Numbers mean what they were meant to, and settings that can give nothing draw a message."""

import inspect

import numpy as np
import pytest
import xarray as xr

import rsfrank
from rsfrank import DataWarning, InputError, Param, io
from rsfrank.api.keywords import public

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DT = 0.004
CLEAN = rsfrank.plane_waves((32, 64), DT, dips=[0.3, -0.4])
NOISY = rsfrank.add_noise(CLEAN, snr=10)
TIMES = np.random.default_rng(0).uniform(10, 80, 32).cumsum().round()
RECORD = rsfrank.blend(CLEAN, TIMES)


def test_one_declaration_gives_a_check_a_docstring_and_a_manual():
    speed = Param("speed", "float", 1500.0, "the slowest signal", above=0, maximum=9000)

    @public(speed)
    def function(speed: float = speed.default):
        """Acts.

        {options}
        """

    assert inspect.getdoc(function) == (
        "Acts.\n\nspeed : float, default 1500.0\n    The slowest signal (above 0 and at most 9000)."
    )
    for wrong in (0, 9001, "fast", np.nan, None):
        with pytest.raises(InputError, match="must be a number, above 0 and at most 9000"):
            function(wrong)
    with pytest.raises(InputError, match="speed=0: it must be above 0 and at most 9000"):
        speed.parse("0")
    program = rsfrank.filter_program(
        "sfslow", "Slow.", None, [speed], description="word " * 19 + "and\nso on"
    )
    assert "speed=1500 [above 0 and at most 9000]" in program.manual()
    assert "\n    and so on\n" in program.manual()


@pytest.mark.parametrize("whole", [np.int8, np.uint64, np.array])
@pytest.mark.parametrize(
    "call",
    [
        lambda i, f: rsfrank.drr(NOISY, f(DT), rank=i(2), damp=f(2.3), w1=i(50), fmax=f(62.5)),
        lambda i, f: rsfrank.autorank(NOISY, f(DT), w2=i(12), threads=i(1), strength=f(0.9)),
        lambda i, f: rsfrank.localfk(NOISY, f(DT), w1=i(24), mirror=i(2), overlap=f(0.6)),
        lambda i, f: rsfrank.interp(NOISY[:8], up=[i(2)], axis=i(1)),
        lambda i, f: rsfrank.regrid(NOISY, np.arange(32), n=i(30), d=f(1.1), o=f(0.1)),
        lambda i, f: rsfrank.similarity(NOISY, CLEAN, (i(4), i(3)), i(5)),
        lambda i, f: rsfrank.plane_waves((i(100), i(100)), f(DT), [f(0.3)]),
    ],
)
def test_numpy_scalars_serve_as_pythons_do(call, whole):
    np.testing.assert_array_equal(call(whole, np.float32), call(int, float))


def test_so_do_durations_short_arrays_and_values_for_a_header(tmp_path):
    found = rsfrank.plane_waves(np.int8([32, 64]), np.timedelta64(4, "ms"), [0.3, -0.4])
    np.testing.assert_array_equal(found, CLEAN)
    io.write(tmp_path / "a.rsf", CLEAN, d1=np.array(DT, np.float32), n2=np.uint8(32))
    assert io.read(tmp_path / "a.rsf").axes[0].d == DT


@pytest.mark.parametrize(
    ("data", "dt", "options"),
    [
        (NOISY, 0.8e-9, {"fmax": 200}),
        (NOISY + 100, 0.8e-9, {"fmin": 20, "fmax": 200}),
        (CLEAN, DT, {"fmin": 115}),
        (NOISY, DT, {"fmax": 0.06, "outside": "keep"}),
    ],
)
@pytest.mark.parametrize("name", ["drr", "autorank"])
def test_a_band_that_holds_next_to_nothing_is_reported(name, data, dt, options):
    with pytest.warns(DataWarning, match="fmax=.* holds only 0.*Nyquist"):
        getattr(rsfrank, name)(data, dt, leakcheck=False, **options)


def test_a_narrow_band_that_holds_data_is_not():
    assert rsfrank.drr(NOISY, DT, fmin=30, fmax=30).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rsfrank.interp(CLEAN[:8], up=2, w2=2), "w2=2 holds too few"),
        (lambda: rsfrank.interp(CLEAN[:8], up=4, w2=6), "use 12 or more"),
        (lambda: rsfrank.regrid(CLEAN[:8], np.arange(8), n=30, w2=2), "w2=2 holds too few"),
        (lambda: rsfrank.interp(CLEAN, mask=abs(np.arange(32) - 16) > 6, w2=5), "w2= is given"),
        (lambda: rsfrank.interp(CLEAN, up=1), "nothing changes"),
        (lambda: rsfrank.drr(NOISY, DT, w2=8), "rank=4 keeps every singular value"),
        (lambda: rsfrank.localfk(NOISY, DT, sigma=1000), "leaves nothing"),
    ],
)
def test_settings_that_can_give_nothing_are_reported(call, message):
    with pytest.warns(UserWarning, match=message):
        call()


@pytest.mark.parametrize(
    "lost", [{7: 0}, {7: 0, 9: 5e6}, dict.fromkeys(range(7, 19), 0), {7: 500_400}]
)
def test_positions_that_stretch_a_grid_are_named(lost):
    x = 500_000 + 5.0 * np.arange(32)
    x[list(lost)] = list(lost.values())
    with pytest.warns(DataWarning, match=f"^{len(lost)} position.* trace 7 "):
        rsfrank.regrid(CLEAN, x, n=32)


def test_a_wide_gap_is_no_stray_position():
    x = np.arange(32.0) + 40 * (np.arange(32) > 19)
    assert rsfrank.regrid(CLEAN, x, d=1).shape == (72, 64)


@pytest.mark.parametrize("bias", [0.003, -0.5, 1000])
def test_a_bias_does_not_harm_deblending(bias):
    plain = rsfrank.snr(rsfrank.deblend(RECORD, times=TIMES, n1=64), CLEAN)
    assert rsfrank.snr(rsfrank.deblend(RECORD + bias, times=TIMES, n1=64), CLEAN) > plain - 1


def test_a_mean_that_belongs_to_the_shots_is_kept():
    gather = CLEAN + np.float32(0.5)
    assert (
        rsfrank.snr(rsfrank.deblend(rsfrank.blend(gather, TIMES), times=TIMES, n1=64), gather) > 25
    )


@pytest.mark.parametrize(
    ("per_sample", "keys"),
    [
        (0.5, {"unit1": "ms"}),
        (0.5, {"unit": "msec", "unit1": "m"}),
        (500, {"label": "Firing time (us)"}),
        (0.0005, {"unit1": "s"}),
    ],
)
def test_times_are_in_the_unit_of_their_header(per_sample, keys, shell, tmp_path):
    io.write(tmp_path / "in.rsf", CLEAN, d1=0.5, unit1="ms")
    io.write(tmp_path / "t.rsf", TIMES * per_sample, **keys)
    shell("< in.rsf sfrrblend fire=t.rsf record=record.rsf > blended.rsf")
    np.testing.assert_array_equal(io.read(tmp_path / "record.rsf").data, RECORD)
    times = io.read(tmp_path / "t.rsf")
    np.testing.assert_array_equal(rsfrank.blend(CLEAN, times, 0.0005), RECORD)
    assert rsfrank.snr(rsfrank.deblend(RECORD, 0.0005, times=times, n1=64), CLEAN) > 25


@pytest.mark.parametrize(
    "times",
    [
        xr.DataArray(4 * TIMES, attrs={"units": "ms"}),
        (4 * TIMES).astype("timedelta64[ms]"),
    ],
)
def test_labelled_times_and_durations_bring_their_unit(times):
    np.testing.assert_array_equal(rsfrank.blend(CLEAN, times, DT), RECORD)


def test_a_unit_that_was_only_inherited_gives_way(shell, tmp_path):
    io.write(tmp_path / "t.rsf", TIMES, unit1="s")
    with pytest.warns(DataWarning, match="unit1=s"):
        found = rsfrank.deblend(RECORD, DT, times=io.read(tmp_path / "t.rsf"), n1=64)
    assert rsfrank.snr(found, CLEAN) > 25
    # As the times of an earlier release have, which named no unit of their own.
    with io.Writer(tmp_path / "t.rsf", [io.Axis(32, unit="ms")], program="sfrrblend") as file:
        file.write(TIMES)
    np.testing.assert_array_equal(rsfrank.blend(CLEAN, io.read(tmp_path / "t.rsf"), DT), RECORD)


@pytest.mark.parametrize("dtype", [int, float])
def test_blending_at_times_that_look_like_seconds_draws_a_warning(dtype):
    with pytest.warns(DataWarning, match="taken as samples.* divide them by the time step"):
        assert len(rsfrank.blend(CLEAN, np.arange(32, dtype=dtype), DT)) == 31 + 64


def test_times_in_minutes_are_refused(tmp_path):
    io.write(tmp_path / "t.rsf", TIMES * DT / 60, unit1="min")
    with pytest.raises(rsfrank.InputError, match="are in min"):
        rsfrank.deblend(RECORD, DT, times=io.read(tmp_path / "t.rsf"), n1=64)


def test_whole_seconds_are_not_taken_for_samples_in_silence():
    seconds = np.random.default_rng(1).integers(1, 5, 32).cumsum()
    record = rsfrank.blend(CLEAN, 20 * seconds)
    expected = rsfrank.deblend(record, times=20 * seconds, n1=64)
    np.testing.assert_array_equal(rsfrank.deblend(record, 0.05, times=seconds, n1=64), expected)
    with pytest.warns(DataWarning) as heard:
        rsfrank.deblend(record, times=seconds, n1=64)
    assert "if they are seconds" in str(heard[0].message)


@pytest.mark.parametrize("groups", [2, 8])
def test_records_of_groups_are_not_taken_for_receivers_and_the_recipe_works(groups):
    times = TIMES.reshape(groups, -1) - TIMES.reshape(groups, -1)[:, :1]
    length = int(times.max()) + 64
    parts = map(rsfrank.blend, CLEAN.reshape(groups, -1, 64), times)
    records = np.stack([np.pad(each, (0, length - len(each))) for each in parts])
    with pytest.raises(DataWarning, match=f"own group .* add {length} samples"):
        rsfrank.deblend(records, times=times.ravel(), n1=64)
    joined = times + length * np.arange(groups)[:, None]
    assert rsfrank.snr(rsfrank.deblend(records.ravel(), times=joined.ravel(), n1=64), CLEAN) > 25


def test_receivers_that_heard_every_shot_pass_without_a_word():
    assert rsfrank.deblend(np.stack([RECORD] * 2), times=TIMES, n1=64).shape == (2, 32, 64)


def test_doubles_of_the_other_byte_order_stay_doubles():
    doubles = CLEAN.astype(float)
    found = rsfrank.fk(doubles.astype(doubles.dtype.newbyteorder()))
    assert found.dtype == float and np.array_equal(found, rsfrank.fk(doubles))

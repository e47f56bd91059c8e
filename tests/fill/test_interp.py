"""Finer sampling and regridding, as functions and as sfrrinterp."""

import numpy as np
import pytest
import xarray as xr

import rsfrank
from rsfrank import DataWarning, InputError, io, snr
from rsfrank.io import Axis
from rsfrank.programs import _patchwise


def events(positions, samples=96, dips=(1.0, -0.6)):
    """Two plane Ricker events of 25 Hz at 4 ms, exact at any positions, (..., axis)."""
    centred = positions - positions.reshape(-1, positions.shape[-1]).mean(axis=0).round()
    return events_at(centred, samples, dips)


def events_at(positions, samples=96, dips=(1.0, -0.6)):
    total = 0
    for event, dip in enumerate(dips):
        slopes = dip * np.cos(event + np.arange(positions.shape[-1]))
        delay = samples * (0.4 + 0.2 * event) + positions @ slopes
        a = (0.1 * np.pi * (np.arange(samples) - delay[..., None])) ** 2
        total = total + (1 - 2 * a) * np.exp(-a)
    return np.float32(total)


def nodes(*shape):
    return np.moveaxis(np.indices(shape), 0, -1).astype(float)


LINE = events(nodes(41))


def test_events_are_sampled_beyond_aliasing():
    # At 6 samples per recorded trace, everything above 21 Hz is aliased.
    dense = events(nodes(61), 600, dips=(3, 4))
    finer = rsfrank.interp(dense[::2])
    assert (finer[::2] == dense[::2]).all()
    assert snr((dense[:-1:2] + dense[2::2]) / 2, dense[1::2]) < 0
    assert snr(finer[1::2], dense[1::2]) > 20


def test_where_aliased_events_cross_it_still_beats_a_mean_of_neighbours():
    dense = events(nodes(61), 300, dips=(3, -3))
    linear = snr((dense[:-1:2] + dense[2::2]) / 2, dense[1::2])
    assert snr(rsfrank.interp(dense[::2])[1::2], dense[1::2]) > linear + 6


@pytest.mark.parametrize(
    ("shape", "up"),
    [((49,), 4), ((65,), 8), ((13, 16), (3, 2)), ((7, 13), (2, 1)), ((9, 9, 7), 2), ((7,) * 4, 2)],
)
def test_each_axis_becomes_finer_and_keeps_its_traces(shape, up):
    dense = events(nodes(*shape), 64, dips=(0.3, -0.4))
    recorded = tuple(slice(None, None, each) for each in np.broadcast_to(up, len(shape))[::-1])
    finer = rsfrank.interp(dense[recorded], up=up)
    assert (finer[recorded] == dense[recorded]).all()
    assert snr(finer, dense) > 20


def test_a_mask_is_filled_across_a_hole_wider_than_a_tile():
    dense, live = events(nodes(140), 128, dips=(0.2, -0.1)), np.ones(140, bool)
    live[50:90] = False
    filled = rsfrank.interp(np.where(live[:, None], dense, np.nan), mask=live)
    assert snr(filled[~live], dense[~live]) > 8


def test_a_mask_of_samples_is_filled():
    recorded = np.ones(LINE.shape, bool)
    recorded[10:30:3, 20:70] = False
    filled = rsfrank.interp(LINE * recorded, mask=recorded)
    assert (filled[recorded] == LINE[recorded]).all()
    assert snr(filled[~recorded], LINE[~recorded]) > 20


def test_scattered_missing_samples_are_filled():
    recorded = np.random.default_rng(5).random(LINE.shape) > 0.3
    filled = rsfrank.interp(LINE * recorded, mask=recorded)
    assert snr(filled[~recorded], LINE[~recorded]) > 10


def test_a_large_constant_offset_does_no_harm():
    plain = rsfrank.interp(LINE[::2])
    assert snr(rsfrank.interp(LINE[::2] + 1000) - 1000, plain) > 25
    np.testing.assert_allclose(rsfrank.interp(np.full((5, 30), 7.0)), 7)


def test_new_traces_hold_less_noise_than_a_mean_of_their_neighbours():
    noisy = rsfrank.add_noise(LINE, snr=0)[::2]
    linear = snr((noisy[1:] + noisy[:-1]) / 2, LINE[1::2])
    assert snr(rsfrank.interp(noisy)[1::2], LINE[1::2]) > linear + 3


def test_new_traces_keep_the_mute_and_dead_traces_stay_dead():
    data = rsfrank.add_noise(LINE, snr=20)[::2]
    data[:, :30] = data[5] = 0
    finer = rsfrank.interp(data)
    assert not finer[:, :30].any() and not finer[10].any()
    assert snr(finer[[9, 11], 30:], LINE[[9, 11], 30:]) > 12


@pytest.mark.parametrize("scale", [0, 1e-35, 1e35])
def test_the_result_scales_with_the_data(scale):
    expected = rsfrank.interp(LINE[::2])
    found = rsfrank.interp(LINE[::2] * np.float32(scale))
    np.testing.assert_allclose(found, expected * scale, atol=0.01 * scale)


def test_later_axes_are_looped_over():
    finer = rsfrank.interp(np.stack([LINE[::2], -LINE[::2]]), dim=2)
    np.testing.assert_array_equal(finer, [rsfrank.interp(LINE[::2]), rsfrank.interp(-LINE[::2])])


def test_labels_are_interpolated_too():
    data = xr.DataArray(LINE[::2].T, {"cdp": 10 * np.arange(21)}, ("twt", "cdp"))
    finer = rsfrank.interp(data)
    assert (finer.cdp == 5 * np.arange(41)).all()
    np.testing.assert_array_equal(finer.T, rsfrank.interp(LINE[::2]))


@pytest.mark.parametrize("shape", [(40,), (12, 14), (7, 6, 6), (5, 4, 4, 4)])
def test_true_positions_beat_binning(shape):
    rng, grid = np.random.default_rng(3), nodes(*shape) - np.array(shape) // 2
    live = rng.random(shape) < 0.7
    positions = grid[live] + rng.uniform(-0.5, 0.5, grid[live].shape)
    truth, traces = events_at(grid, 64), events_at(positions, 64)
    binned = np.zeros_like(truth)
    binned[live] = traces
    order, origin = rng.permutation(len(traces)), grid.reshape(-1, len(shape))[0, ::-1]
    found = rsfrank.regrid(traces[order], positions[order, ::-1], n=shape[::-1], d=1, o=origin)
    assert snr(found, truth) > max(snr(rsfrank.interp(binned, mask=live), truth) + 4, 20)


def test_dips_that_alias_on_the_output_grid_are_regridded():
    x = np.random.default_rng(4).uniform(-14.5, 14.5, (45, 1))
    found = rsfrank.regrid(events_at(x, 400, (8, -6)), x, n=29, d=1, o=-14)
    assert snr(found, events_at(nodes(29) - 14, 400, (8, -6))) > 15


def test_traces_outside_the_grid_are_counted():
    with pytest.warns(DataWarning, match="20 of the 41 traces lie outside"):
        found = rsfrank.regrid(LINE, np.arange(41), n=21, d=-1, o=30)
    assert snr(found, LINE[30:9:-1]) > 30


@pytest.mark.parametrize("off_grid", [False, True])
@pytest.mark.parametrize("width", [0, 14])
def test_threads_change_no_bit_and_patches_leave_no_seam(off_grid, width):
    truth = events(nodes(25, 17), 48, dips=(0.3, -0.4))

    def run(**options):
        if off_grid:
            coord = nodes(25, 17)[::2, ::2, ::-1]
            return rsfrank.regrid(truth[::2, ::2], coord, d=1, w2=width, w3=width, **options)
        return rsfrank.interp(truth[::2, ::2], w2=width, w3=width, **options)

    alone = run(threads=1)
    np.testing.assert_array_equal(run(threads=2), alone)
    assert snr(alone, truth) > 22


@pytest.fixture
def files(tmp_path):
    x = 100 + 12.5 * np.arange(41)
    io.write(tmp_path / "in.rsf", LINE, [Axis(96, 0.004), Axis(41, 12.5, 100, "Offset", "m")])
    io.write(tmp_path / "x.rsf", x[:, None], [Axis(1, label="offset"), Axis(41)])
    io.write(tmp_path / "nan.rsf", np.where(x == 125, np.nan, x))
    io.write(tmp_path / "short.rsf", x[:40])
    io.write(tmp_path / "none.rsf", np.zeros(41))
    io.write(tmp_path / "bad.rsf", np.where(nodes(41, 96) @ [96, 1] == 328, np.inf, LINE), d1=0.004)
    return tmp_path


def test_the_program_matches_the_functions(files, shell):
    assert not shell("< in.rsf sfrrinterp up=3 > finer.rsf").stderr
    finer = io.read(files / "finer.rsf")
    assert finer.axes[1] == Axis(121, pytest.approx(12.5 / 3), 100, "Offset", "m")
    np.testing.assert_array_equal(finer.data, rsfrank.interp(LINE, up=3))

    assert not shell("< in.rsf sfrrinterp coord=x.rsf d2=20 w2=16 > even.rsf").stderr
    even = io.read(files / "even.rsf")
    assert even.axes[1] == Axis(26, 20, 100, "offset")
    expected = rsfrank.regrid(LINE, 100 + 12.5 * np.arange(41), d=20, w2=16)
    np.testing.assert_array_equal(even.data, expected)

    shell("< in.rsf sfrrinterp par=even.rsf scheduler=local threads=1 > again.rsf")
    np.testing.assert_array_equal(io.read(files / "again.rsf").data, expected)


def test_a_large_input_is_read_from_a_temporary_file(files, monkeypatch):
    monkeypatch.setattr(_patchwise, "HELD", 100)
    with io.Reader(files / "in.rsf") as reader:
        traces = _patchwise.all_traces(reader)
    assert isinstance(traces, np.memmap) and (traces == LINE).all()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("coord=nan.rsf d2=10", "NaN or Inf for trace 2"),
        ("coord=x.rsf n2=5 d2=10 o2=5000", "every position is outside the grid"),
        ("coord=short.rsf d2=10", "there are 41 traces"),
        ("coord=x.rsf", "give n2= or d2="),
        ("coord=x.rsf d2=0", "no step"),
        ("coord=x.rsf d2=10 n3=4", "n3= has no coordinate"),
        ("coord=x.rsf d2=1e-9", "the output is too large"),
        ("coord=x.rsf d2=10 up=2", "does not go with coord="),
        ("d2=10", "needs coord="),
        ("up=1000000", "the output is too large"),
        ("up=2,2 dim=2", "up= has 2 values"),
        ("mask=none.rsf", "no trace is live"),
        ("< bad.rsf", "Inf at i1=40 i2=3"),
    ],
)
def test_bad_input_gets_one_clear_line(words, message, files, shell):
    result = shell(f"< in.rsf sfrrinterp {words} > out.rsf", check=False)
    assert result.returncode == 1 and result.stderr.count("\n") == 1 and message in result.stderr
    assert not (files / "out.rsf").read_bytes()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rsfrank.interp(LINE[0]), "single trace"),
        (lambda: rsfrank.interp(LINE, up=1.5), "whole number"),
        (lambda: rsfrank.regrid(LINE, np.arange(41), n=[4, 5]), "1 columns"),
        (lambda: rsfrank.drr(LINE, 0.004, mask=np.zeros(41)), "no trace is live"),
    ],
)
def test_the_functions_refuse_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_temporary_file_that_fails_names_tmpdir(shell, tmp_path):
    rsfrank.io.write(tmp_path / "in.rsf", LINE, d1=0.004)
    code = (
        "import numpy as np; from rsfrank import io; from rsfrank.programs import _patchwise as p;"
        "from rsfrank.engine.running.slab import Slab; p.HELD = 0;"
    )
    for spill in ("p.all_traces(io.Reader('in.rsf'))", "Slab(99, (99, 99), np.dtype('f'), True)"):
        said = shell(f'ulimit -f 1; ! python -c "{code} {spill}"').stderr.splitlines()[-1]
        assert "InputError" in said and "File too large; set TMPDIR" in said

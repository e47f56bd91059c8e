"""Time on any axis, and xarray's labels."""

import numpy as np
import pytest
import xarray as xr

import rsfrank
from rsfrank import InputError

DT = 0.004
# Unlike tiles along the two spatial axes make the result depend on which is which.
SETTINGS = {"rank": 2, "w2": 6, "w3": 0, "fmax": 60}
CUBE = rsfrank.add_noise(rsfrank.poststack((9, 14, 48)), snr=3)
LIVE = np.random.default_rng(0).random((9, 14)) > 0.2


def labelled(name="twt", times=None, units="ms"):
    times = 100 + 4.0 * np.arange(48) if times is None else times
    coords = {"iline": 10 + np.arange(9), "xline": 2 * np.arange(14)}
    coords[name] = (name, times, {"units": units} if units else {})
    return xr.DataArray(CUBE, coords, ("iline", "xline", name), "amplitude", {"survey": "A"})


def expected(**more):
    return rsfrank.drr(CUBE, DT, **SETTINGS, **more)


@pytest.mark.parametrize(("order", "axis"), [((2, 1, 0), 0), ((0, 2, 1), 1), ((0, 2, 1), -2)])
@pytest.mark.parametrize("per_sample", [False, True])
def test_every_result_follows_the_axis(order, axis, per_sample):
    mask = np.broadcast_to(LIVE[..., None], CUBE.shape) if per_sample else LIVE[..., None]
    mask = mask.transpose(order).squeeze()
    flags = {"noise": True, "ranks": True, "niter": 2}
    found = rsfrank.drr(CUBE.transpose(order), DT, axis=axis, mask=mask, **SETTINGS, **flags)
    filtered, noise, ranks = expected(mask=LIVE, **flags)
    np.testing.assert_array_equal(found[0], filtered.transpose(order))
    np.testing.assert_array_equal(found[1], noise.transpose(order))
    np.testing.assert_array_equal(found[2], ranks.transpose(*order, 3))


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1), (2, 1, 0)])
def test_a_dataarray_comes_back_labelled(order):
    data = labelled().transpose(*np.array(labelled().dims)[list(order)])
    mask = xr.DataArray(LIVE.T, dims=("xline", "iline"))
    filtered, ranks = rsfrank.drr(data, mask=mask, niter=2, ranks=True, **SETTINGS)
    wanted = data.copy(data=expected(mask=LIVE, niter=2).transpose(order))
    xr.testing.assert_identical(filtered, wanted)
    assert ranks.dims == (*(f"{dim}_tile" for dim in data.dims), "frequency")
    assert ranks.frequency[1] == pytest.approx(1 / (64 * DT))
    np.testing.assert_array_equal(data.transpose(*labelled().dims), CUBE)


@pytest.mark.parametrize(
    "data",
    [
        labelled("time", DT * np.arange(48), None),
        labelled("samples", 4000 * np.arange(48), "us"),
        labelled("lag", np.arange(48) * np.timedelta64(4, "ms"), None),
        labelled("time", np.datetime64("2020") + np.arange(48) * np.timedelta64(4, "ms"), None),
    ],
)
def test_the_time_step_comes_from_the_coordinate(data):
    np.testing.assert_allclose(rsfrank.drr(data.T, **SETTINGS).T, expected(), atol=1e-6)


def test_a_guess_at_milliseconds_is_announced():
    with pytest.warns(UserWarning, match="taken as 4 ms") as caught:
        filtered = rsfrank.drr(labelled(units=None), **SETTINGS)
    assert caught[0].filename == __file__
    np.testing.assert_array_equal(filtered, expected())


def test_time_of_any_name_is_found_by_axis():
    data = labelled("record").transpose("iline", "record", "xline")
    filtered = rsfrank.drr(data, axis="record", **SETTINGS)
    np.testing.assert_array_equal(filtered.transpose(..., "record"), expected())


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (CUBE, {"dt": DT, "axis": 3}, "from -3 to 2"),
        (CUBE.T, {"dt": DT, "axis": 0, "mask": LIVE}, "in the data's order"),
        (labelled(), {"axis": "time"}, "give one of"),
        (labelled().to_dataset(), {}, r"ds\['amplitude'\]"),
        (labelled().drop_vars("twt"), {}, "pass dt"),
        (labelled("record", units=None), {}, "pass dt"),
        (labelled(units="furlongs"), {}, "pass dt"),
        (labelled(times=np.arange(48.0) ** 2), {}, "even steps"),
        (labelled().rename(iline="time"), {}, "could be time"),
        (labelled(), {"mask": labelled()[::-1]}, "differ in iline"),
    ],
)
def test_what_cannot_be_laid_out_is_refused(data, options, message):
    with pytest.raises(InputError, match=message):
        rsfrank.drr(data, **options)


@pytest.mark.parametrize("name", ["fk", "fxdecon", "localfk", "seislet", "add_noise"])
def test_the_other_functions_keep_labels_too(name):
    options = {"snr": 0} if name == "add_noise" else {}
    step = () if name in ("fk", "seislet") else (DT,)
    line, function = labelled()[0], getattr(rsfrank, name)
    wanted = line.copy(data=function(CUBE[0], *step, **options)).T
    xr.testing.assert_identical(function(line.T, **options), wanted)


@pytest.mark.parametrize(
    ("data", "label", "first"),
    [(labelled(), "Time (s)", 0.1), (labelled("depth", units="m"), "depth (m)", 100)],
)
def test_the_qc_sheet_has_the_coordinates(data, label, first):
    panel = rsfrank.qc_sheet(data[0].T, 0.5 * data[0]).axes[0]
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("xline", label)
    assert min(panel.get_ylim()) == pytest.approx(0.98 * first)


def test_measures_match_axes_by_name():
    assert rsfrank.snr(0.9 * labelled(), labelled().T) == pytest.approx(20, abs=1e-3)
    assert rsfrank.similarity(labelled()[0].T, labelled()[0]).dims == ("twt", "xline")


def test_an_rsf_file_whose_axis_1_would_not_be_time_draws_a_warning(tmp_path, recwarn):
    rsfrank.io.write(tmp_path / "a.rsf", labelled(), d1=DT)
    assert not recwarn
    with pytest.warns(rsfrank.DataWarning, match=r"iline as axis 1.*transpose\(\.\.\., 'twt'\)"):
        rsfrank.io.write(tmp_path / "a.rsf", labelled().T, d1=DT)

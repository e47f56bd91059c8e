"""Binning against a plain loop over the traces."""

import numpy as np
import pytest

import rsfrank
from rsfrank import InputError, io
from rsfrank.prestack.cells import Wanted, choose_axes
from segy_files import aloud

TILES = "hxline,hiline,xline,iline"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def traces_for(coord, samples=6):
    return np.random.default_rng(1).standard_normal((len(coord), samples)).astype(np.float32)


def orthogonal_survey():
    """Lines 150 m apart and stations 50 m, so tiles are 300 m wide."""
    rng, (line, station) = np.random.default_rng(0), np.mgrid[:6, :16].reshape(2, -1)
    receivers, sources = 50 * station - 25 + 150j * line, 150 * line + 1j * (50 * station - 25)
    h, m = (receivers - sources[:, None]).ravel(), (receivers + sources[:, None]).ravel() / 2
    used = np.maximum(abs(h.real), abs(h.imag)) < 600
    h = h + rng.normal(0, 3, h.size) + 1j * rng.normal(0, 3, h.size)
    return np.c_[h.real, h.imag, m.real // 25 + 201, m.imag // 25 + 101][used]


def test_the_program_averages_as_a_loop_does_within_any_memory(shell):
    coord = np.random.default_rng(0).uniform([-500, 0], [500, 30], (700, 2)).astype(np.float32)
    traces = traces_for(coord, 400)
    traces[::9] = 0
    sums, fold = np.zeros((40, 4, 400)), np.zeros((40, 4), int)
    for trace, (x, y) in zip(traces, coord, strict=True):
        if abs(x) < 400 and trace.any():
            cell = round(y), round((x + 300) / 200)
            sums[cell] += trace
            fold[cell] += 1
    io.write("in.rsf", traces, d1=0.004)
    io.write("c.rsf", coord, label1="offset,cdp")
    for memory in ("", "memsize=1"):
        said = shell(
            "sfrrbin coord=c.rsf n2=4 d2=200 o2=-300 n3=40 d3=1 o3=0 mask=m.rsf fold=f.rsf "
            f"{memory} < in.rsf > out.rsf"
        ).stderr
        found = io.read("out.rsf").data
        np.testing.assert_allclose(found, sums / np.maximum(fold, 1)[..., None], atol=1e-6)
    np.testing.assert_array_equal(io.read("f.rsf").data, fold[..., None])
    np.testing.assert_array_equal(io.read("m.rsf").data, fold[..., None] > 0)
    assert io.read("m.rsf").header["data_format"] == "native_int"
    assert f"{np.mean(fold > 0):.1%}" in said
    assert f"{np.sum(abs(coord[:, 0]) >= 400)} of 700 traces lie outside" in said


def test_a_mute_does_not_dim_the_mean():
    bins = rsfrank.bin_traces([[0, 0, 2, 0, 2, 0], [0, 4, 4, 4, 4, 4]], [5, 5])
    assert bins.data.tolist() == [[0, 4, 3, 2, 3, 4]]


def test_offset_tiles_are_chosen_to_give_single_fold():
    coord = orthogonal_survey()
    bins = rsfrank.bin_traces(traces_for(coord), coord, keys=TILES)
    assert [(a.n, a.d, a.o) for a in bins.axes[1:3]] == [(4, 300, -450)] * 2
    assert [a.d for a in bins.axes[3:]] == [1, 1]
    assert (bins.outside, bins.fold.max()) == (0, 1)
    np.testing.assert_array_equal(rsfrank.unbin_traces(bins, bins), traces_for(coord))


def test_a_line_gets_the_step_of_the_offsets_within_a_cdp():
    shot, channel = np.mgrid[:30, :24].reshape(2, -1)
    coord = np.c_[100 + 25 * channel, 1000 + 4 * shot + channel]
    bins = rsfrank.bin_traces(traces_for(coord), coord, keys="offset,cdp")
    assert (bins.axes[1].d, bins.axes[2].d, bins.outside, bins.fold.max()) == (100, 1, 0, 1)


@pytest.mark.parametrize("n", [1, 2, 4])
def test_a_number_of_cells_alone_holds_every_trace(n):
    coord = orthogonal_survey()
    bins = rsfrank.bin_traces(traces_for(coord), coord, keys=TILES, n=n)
    assert bins.outside == 0
    assert bins.axes[1].o == pytest.approx(-(n - 1) / 2 * bins.axes[1].d)


def test_scattered_positions_get_cells_that_they_can_fill():
    coord = np.random.default_rng(0).uniform(0, 1000, (2000, 4))
    bins = rsfrank.bin_traces(traces_for(coord), coord, keys="hx,hy,mx,my")
    assert bins.outside == 0
    assert 0.1 < bins.mask.mean() < 0.9


def test_azimuth_wraps_around():
    azimuths = [350, 10, -5, 725, 314, 316, 180]
    bins = rsfrank.bin_traces(traces_for(azimuths), azimuths, keys="azimuth", n=4)
    assert bins.fold.tolist() == [5, 0, 1, 1]
    bins = rsfrank.bin_traces(traces_for(azimuths), azimuths, keys="azimuth", n=3, d=20, o=-20)
    assert bins.fold.tolist() == [0, 3, 1]


def test_reciprocity_joins_opposite_offsets():
    coord = orthogonal_survey()
    plain, both, half = (
        rsfrank.bin_traces(traces_for(coord), coord, keys=TILES, **settings)
        for settings in (
            {},
            {
                "reciprocal": True,
                "d": (300, 300, 1, 1),
                "o": (-450, -450, None, None),
                "n": (4, 4, None, None),
            },
            {"reciprocal": True},
        )
    )
    np.testing.assert_array_equal(both.fold, plain.fold + plain.fold[..., ::-1, ::-1])
    np.testing.assert_allclose(half.data, both.data[:, :, 2:], atol=1e-6)
    polar = [[100, 10], [100, 190], [100, 280]]
    sectors = rsfrank.bin_traces(traces_for(polar), polar, keys="offset,azimuth", reciprocal=True)
    assert sectors.fold.ravel().tolist() == [2, 0, 1, 0]


def test_every_trace_gets_something_back(shell):
    io.write("in.rsf", np.arange(1, 6)[:, None] * np.ones(3), d1=0.004)
    io.write("c.rsf", [[100, 1], [-200, 1], [300, 2], [900, 1], [900, 2]], label1="offset,cdp")
    shell(
        "sfrrbin coord=c.rsf o2=100 d2=100 n2=3 reciprocal=y < in.rsf | sfrrbin inv=y coord=c.rsf "
        "> back.rsf"
    )
    assert io.read("back.rsf").data[:, 0].tolist() == [1, 2, 3, 3, 3]
    io.write("hx.rsf", np.ones((2, 3, 3)), d1=0.004, label2="hx", label3="cdp")
    other = "sfrrbin inv=y coord=c.rsf < hx.rsf > back.rsf"
    assert "has the axes hx, cdp" in shell(other, check=False).stderr


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"o": 5000, "d": 10, "n": 4}, "the grid is empty"),
        ({"d": 1e-6}, "too large"),
        ({"n": 10**12}, "too large"),
        ({"d": 0}, "no step"),
        ({"n": 0}, "n2=0"),
        ({"keys": "azimuth", "n": 9, "d": 45}, "more than once"),
        ({"keys": "cdp", "reciprocal": True}, "needs offsets"),
    ],
)
def test_an_empty_or_absurd_grid_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        rsfrank.bin_traces(np.ones((3, 5)), [0, 50, 100], **settings)


def test_masked_samples_do_not_count():
    traces = np.ma.masked_equal([[1.0, 9, 9, 1], [3, 3, 9, 3], [5, 5, 5, 5]], 9)
    bins = rsfrank.bin_traces(traces, [0, 0, 2], d=1)
    assert bins.data.tolist() == [[2, 3, None, 2], [None] * 4, [5] * 4]
    assert rsfrank.unbin_traces(bins, bins).tolist() == [[2, 3, None, 2]] * 2 + [[5] * 4]
    gap = np.ma.array(np.ones((1, 400)), mask=abs(np.arange(400) - 250) < 10)
    flat = rsfrank.nmo(gap, 0.004, velocity=2000, coord=[1200])
    assert flat.mask[0, 190:210].all()
    assert not flat.mask[0, 230:300].any()


def test_a_mask_of_five_axes_asks_for_dim():
    data, mask = traces_for(range(81), 16).reshape(3, 3, 3, 3, 16), np.arange(81) % 4 > 0
    with pytest.warns(UserWarning, match="give dim=5"):
        rsfrank.mssa(data, 0.004, rank=1, mask=mask, niter=1)
    for dim in (3, 5):
        said = aloud(rsfrank.mssa, data, 0.004, rank=1, mask=mask, niter=1, dim=dim)[1]
        assert "dim=5" not in said


@pytest.mark.parametrize("missing", [0.3, 0.5, 0.7])
@pytest.mark.parametrize("scatter", [0, 2])
def test_missing_traces_do_not_widen_the_chosen_cells(missing, scatter):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        coord = np.mgrid[50:1201:50, 1:21].reshape(2, -1).T.astype(float)
        coord = coord[rng.random(len(coord)) > missing]
        coord[:, 0] += rng.normal(0, scatter, len(coord))
        offsets, _ = choose_axes(coord, ["offset", "cdp"], [Wanted()] * 2, reciprocal=False)
        assert offsets.d == 50

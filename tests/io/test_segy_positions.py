"""Grids from map positions, and traces that are listed with their coordinates."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.io.segy.grid.lattice import fit_lattice
from segy_files import NS, cube, load, make, read, rewritten

ORIGIN = 512_345.6 + 6_123_456.7j


def positions(column, row, bins, degrees):
    return ORIGIN + (bins[0] * column + 1j * bins[1] * row) * np.exp(1j * np.radians(degrees))


def stored(places, scalar=1):
    return {"cdpx": np.rint(places.real * scalar), "cdpy": np.rint(places.imag * scalar)}


@given(
    st.floats(3, 100),
    st.floats(3, 100),
    st.floats(0, 360),
    st.sampled_from([(20, 14), (300, 9), (5, 60), (50, 1), (120, 90)]),
    st.sampled_from([1, 0.6]),
)
def test_any_bins_at_any_angle_rounded_to_metres(width, height, degrees, shape, kept):
    rng = np.random.default_rng(0)
    index = rng.permutation(np.indices(shape).reshape(2, -1).T)
    index = index[rng.random(len(index)) < kept]
    found = fit_lattice(*stored(positions(*index.T, (width, height), degrees)).values())
    index -= index.min(axis=0)
    # Which axis comes first, and in which direction it runs, follows the map.
    readings = [
        np.abs(index[:, order] - flips * index[:, order].max(axis=0))
        for order in ([0, 1], [1, 0])
        for flips in np.indices((2, 2)).reshape(2, -1).T
    ]
    assert any(np.array_equal(found.index, each) for each in readings)


@pytest.mark.parametrize(
    ("bins", "degrees", "rows"),
    [
        ((2.5, 2.5), 0, range(14)),
        ((1.5, 25), 0, range(14)),
        ((3.125, 12.5), 20, range(14)),
        ((3.125, 400), 40, range(3)),
        ((25, 25), 0, [0, 1, 2, 3, 11, 12, 13]),
    ],
)
def test_small_bins_narrow_bins_and_a_wide_gap(bins, degrees, rows):
    index = np.array([(column, row) for row in rows for column in range(20)])
    found = fit_lattice(*stored(positions(*index.T, bins, degrees)).values())
    assert np.array_equal(found.index, index)


@pytest.mark.parametrize("degrees", [0, 0.5, -31, 44])
@pytest.mark.parametrize("settings", [{"keys": "cdpx,cdpy"}, {}, {"iline": 185, "xline": 181}])
@pytest.mark.parametrize("scalar", [1, 100])
def test_a_cube_with_only_positions(tape, endian, degrees, settings, scalar):
    row, column = np.indices((7, 10)).reshape(2, -1)
    order = np.random.default_rng(0).permutation(70)[:-3]
    places = stored(positions(column[order], row[order], (12.5, 25), degrees), scalar)
    traces = make(tape, endian=endian, scalco=-scalar, **places)
    found, _ = read(tape, **settings)
    assert (found.data.shape, found.live.sum()) == ((7, 10, NS), 67)
    assert np.array_equal(found.data[row[order], column[order]], traces)
    if "iline" not in settings:
        assert [axis.d for axis in found.axes[1:]] == pytest.approx([12.5, 25], abs=0.03)


def test_axes_along_the_map_keep_their_origin(tape):
    row, column = np.indices((3, 20)).reshape(2, -1)
    make(tape, cdpx=np.rint(5000 + 12.5 * column), cdpy=700 + 25 * row)
    x, y = io.Axis(20, 12.5, 5000, "CDP X"), io.Axis(3, 25, 700, "CDP Y")
    assert read(tape, keys="cdpx,cdpy")[0].axes[1:] == (x, y)
    assert read(tape, keys="cdpy,cdpx")[0].axes[1:] == (y, x)


def test_line_numbers_in_the_bytes_of_positions_are_left_alone(tape):
    lines = cube((10, 14, 18), (21, 23, 25, 27))
    make(tape, cdpx=lines["iline"], cdpy=lines["xline"], scalco=-100)
    for settings in ({"iline": 181, "xline": 185}, {"keys": "185,181"}):
        found, said = read(tape, **settings)
        assert ([(axis.o, axis.d) for axis in found.axes[1:]], said) == ([(21, 2), (10, 4)], "")


def test_a_line_is_not_taken_for_a_cube(tape):
    steps = np.arange(60)
    for row in (0 * steps, 3 * np.sin(steps / 7), steps // 2):
        traces = make(tape, cdp=steps, **stored(positions(steps, row, (25, 25), 20)))
        assert np.array_equal(read(tape)[0].data, traces)


def test_scattered_positions_are_refused_with_the_cure(tape):
    x, y = np.random.default_rng(0).integers(0, 5000, (2, 100))
    make(tape, cdpx=x, cdpy=y)
    with pytest.raises(InputError, match=r"no regular grid.*coord="):
        io.read_segy(tape, keys="cdpx,cdpy")


@pytest.mark.parametrize(
    "settings", [{"keys": "fldr,cdp"}, {"keys": "9,21"}, {"keys": "trace,ep"}, {"iline": 13}, {}]
)
def test_an_almost_empty_grid_is_never_silent(tape, settings):
    steps, sparse = np.arange(40), cube((1, 2, 3, 45), range(10))
    gathers = np.maximum(steps, 19)
    make(tape, fldr=steps, cdp=steps, ep=gathers, tracf=sparse["iline"], **sparse)
    assert "almost empty" in read(tape, **settings)[1]


def test_offsets_that_were_rounded(tape):
    offsets = np.rint(12.5 * np.r_[-9:-1, 2:10])
    traces = make(tape, offset=offsets)
    found, _ = read(tape, keys="offset")
    assert (found.axes[1].n, found.axes[1].d) == (19, 12.5)
    assert np.array_equal(found.data[found.live], traces)


def test_midpoints_and_offsets_make_five_axes(tape, endian):
    my, mx, hy, hx = np.indices((3, 4, 2, 3)).reshape(4, -1)
    middle, offset = positions(mx, my, (12.5, 25), 30), 100.7 * hx + 150.4j * hy + 50
    source, receiver = np.round(middle - offset / 2), np.round(middle + offset / 2)
    ends = {"sx": source.real, "sy": source.imag, "gx": receiver.real, "gy": receiver.imag}
    traces = make(tape, endian=endian, scalco=-10, **{k: np.rint(10 * v) for k, v in ends.items()})
    assert np.array_equal(read(tape, keys="hx,hy,mx,my")[0].data, traces.reshape(3, 4, 2, 3, NS))


def test_coordinates_of_the_live_traces_with_their_scalars(tape, endian):
    ends = {"sx": [0, 10, 1000, 1, 5, 7], "sy": 0, "gx": [0, 40, 1000, 1, 5, 11], "gy": 40}
    traces = np.float32([[1], [2], [3], [4], [0], [5]]) * np.ones(NS, np.float32)
    scalars = {"scalco": [1, -10, 0, 1, 1, 10], "scalel": -100, "gelev": 1234}
    make(tape, traces, endian=endian, trid=[6, 1, 1, 2, 1, 1], offset=range(6), **ends, **scalars)
    found, _ = read(tape, keys="mx,my,hx,hy,distance,azimuth,offset,73,gelev", coord=True)
    assert found.data[:, 0].tolist() == [2, 3, 5]
    expected = [
        [2.5, 2, 3, 4, 5, 36.8698976, 1, 1, 12.34],
        [1000, 20, 0, 40, 40, 0, 2, 1000, 12.34],
        [90, 200, 40, 400, 401.9950248, 5.7105931, 5, 70, 12.34],
    ]
    np.testing.assert_allclose(found.coordinates, expected, atol=1e-6)
    assert load(rewritten(found, -found.data), endian)[0][:, 0].tolist() == [1, -2, -3, 4, 0, -5]


@pytest.mark.parametrize(("north", "dtype"), [(0, np.float32), (612_345_678, np.float64)])
def test_the_coordinates_are_whole_before_stdout_begins(shell, tape, north, dtype):
    y = north + np.arange(2000) * 1225
    make(tape, cdpx=5 * np.arange(2000), cdpy=y, scalco=-100)
    # The reader cannot have ended by then, since the pipe does not hold its output.
    copy = "{ head -c 1 > /dev/null; cp x.rsf early.rsf; cat > /dev/null; }"
    shell(f"sfrrsegyread tape=in.sgy keys=cdpx,cdpy coord=x.rsf | {copy}")
    found = io.read(tape.with_name("early.rsf")).data
    assert (found.shape, found.dtype) == ((2000, 2), dtype)
    assert np.array_equal(found[:, 1], y / 100)

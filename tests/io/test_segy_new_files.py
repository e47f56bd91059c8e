"""Seismic Unix, and files that are written without a template, as other programs read them."""

import doctest
import warnings

import numpy as np
import pytest
import segyio
from segyio import su

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.io import Axis
from segy_files import NS, aloud, cube, load, make, packed, read, rewritten, trace_bytes, waves

TIME = Axis(NS, 0.002, 0.1, "Time", "s")


def with_obspy(path, kind):
    """The samples, the sample interval and the first trace's header."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        stream = pytest.importorskip("obspy").read(str(path), kind, unpack_trace_headers=True)
    header = stream[0].stats[kind.lower()].trace_header
    return np.array([trace.data for trace in stream]), stream[0].stats.delta, header


def written(path, axes, **settings):
    data = waves(np.prod([axis.n for axis in axes[1:]], dtype=int))
    data = data.reshape([axis.n for axis in reversed(axes)])
    aloud(io.write_segy, path, data, axes=axes, **settings)
    return data


def columns(path, *names):
    headers = load(path)[1]
    scalar = max(-headers[0][su.scalco], 1)
    scaled = {"sx", "sy", "gx", "gy", "cdpx", "cdpy"}
    return [[h[getattr(su, n)] / (scalar if n in scaled else 1) for h in headers] for n in names]


# With 257 or 1028 samples both byte orders fit, and with 240 or 840 so does SEG-Y.
@pytest.mark.parametrize("ns", [8, 240, 257, 840, 1028, 2048])
@pytest.mark.parametrize("count", [1, 31])
def test_seismic_unix_in_either_byte_order(tmp_path, endian, ns, count):
    traces = np.random.default_rng(0).standard_normal((count, ns)).astype(np.float32)
    path = tmp_path / "no suffix"
    path.write_bytes(trace_bytes(traces, endian, tracl=0, cdpt=5, dt=10000, trwf=range(count)))
    found, _ = read(path)
    assert np.array_equal(found.data, traces)
    assert found.axes[0].d == 0.01


@pytest.mark.parametrize("scale", [1e-20, 1e-9, 1, 1e9])
def test_seismic_unix_whose_samples_are_in_the_other_order(tmp_path, endian, scale):
    for traces in (waves(5) * np.float32(scale), np.rint(waves(5))):
        for stored in (traces, traces.byteswap())[: 1 if scale < 1e-16 else 2]:
            (tmp_path / "in.su").write_bytes(trace_bytes(stored, endian))
            assert np.array_equal(read(tmp_path / "in.su")[0].data, traces)


def test_seismic_unix_that_is_cut_off_or_has_other_lengths(tmp_path, endian):
    path = tmp_path / "in.su"
    path.write_bytes(trace_bytes(waves(30), endian)[:-8])
    with pytest.raises(InputError, match=r"cut off.* n2=29 "):
        io.read_segy(path)
    path.write_bytes(trace_bytes([np.ones(n) for n in (9, 7, 8)], endian))
    assert read(path)[0].data.sum(axis=1).tolist() == [9, 7, 8]


def test_the_floats_of_seismic_unix_are_not_line_numbers(tmp_path, endian):
    def bits(values):
        return np.float32(values).view(np.int32)

    floats = {"cdpx": bits(5), "cdpy": bits(100), "iline": bits(25), "xline": bits(range(1, 7))}
    (tmp_path / "in.su").write_bytes(trace_bytes(waves(6), endian, dt=0, trid=130, **floats))
    found, _ = read(tmp_path / "in.su")
    assert found.axes == (Axis(NS, 5, 100, "Depth", "m"), Axis(6, 1, 1, "Trace"))
    assert read(rewritten(found, found.data, "depth.sgy"))[0].axes == found.axes


def test_from_segy_to_seismic_unix_and_back(tape, endian):
    fields = {"offset": range(-6, 6), "trwf": range(12), "scalco": -10, "sx": 77, "delrt": 8}
    make(tape, format=3, endian=endian, **cube(), **fields)
    found, _ = read(tape)
    path = rewritten(found, found.data, "converted.su")
    with segyio.su.open(path, endian=endian, ignore_geometry=True) as file:
        assert np.array_equal(file.trace.raw[:], found.data.reshape(12, NS))
    again, _ = read(path)
    back = rewritten(again, again.data, "back.sgy")
    assert np.array_equal(load(back)[0], found.data.reshape(12, NS))
    assert load(back)[1] == [header | {su.trwf: 0} for header in load(tape, endian)[1]]
    other = "big" if endian == "little" else "little"
    swapped = rewritten(again, again.data, "swapped.su", endian=other)
    assert swapped.read_bytes()[114:116] == packed(2, other, {1: ("H", NS)})
    assert np.array_equal(read(swapped)[0].data, found.data)


@pytest.mark.parametrize("format", [None, 1])
def test_a_cube_with_line_numbers(tape, format):
    axes = (TIME, Axis(4, 2, 300, "Crossline"), Axis(3, 5, 100, "Inline"))
    data = written(tape, axes, format=format)
    with segyio.open(tape) as file:
        assert (file.ilines.tolist(), file.xlines.tolist()) == (
            [100, 105, 110],
            [300, 302, 304, 306],
        )
        np.testing.assert_allclose(file.samples, 100 + 2 * np.arange(NS))
        np.testing.assert_allclose(segyio.tools.cube(file), data, rtol=1e-6 if format else 0)
    assert read(tape)[0].axes == axes
    traces, step, header = with_obspy(tape, "SEGY")
    np.testing.assert_allclose(traces, data.reshape(12, NS), rtol=1e-6)
    assert (step, header.for_3d_poststack_data_this_field_is_for_in_line_number) == (0.002, 100)


def test_a_cube_with_distances(tape):
    written(tape, (TIME, Axis(3, 0.0125, 512.3, "Distance", "km"), Axis(2, 25, 6e6, "Y", "m")))
    x, y, xline, iline, sx = columns(tape, "cdpx", "cdpy", "xline", "iline", "sx")
    assert x == sx == [512300, 512312.5, 512325] * 2
    assert y == [6e6] * 3 + [6e6 + 25] * 3
    assert (xline, iline) == ([1, 2, 3] * 2, [1] * 3 + [2] * 3)


def test_gathers_by_their_labels_or_by_keys(tape):
    offset = Axis(3, 25, -25, "Offset", "m")
    written(tape, (TIME, offset, Axis(2, 100, 1000, "Shot")))
    assert columns(tape, "offset", "fldr", "sx", "gx") == [
        [-25, 0, 25] * 2,
        [1000] * 3 + [1100] * 3,
        [1000] * 3 + [1100] * 3,
        [975, 1000, 1025, 1075, 1100, 1125],
    ]
    written(tape, (TIME, Axis(3, 25, -25), Axis(2, 1, 700)), keys="offset,cdp")
    assert columns(tape, "offset", "cdp") == [[-25, 0, 25] * 2, [700] * 3 + [701] * 3]
    five = (TIME, Axis(2, 12.5, 500), Axis(3, 25, 900), Axis(2, 100, -50), Axis(2, 75, 0))
    data = written(tape, five, keys="mx,my,hx,hy")
    found, _ = read(tape, keys="mx,my,hx,hy")
    assert np.array_equal(found.data, data)
    assert [(a.d, a.o) for a in found.axes] == [(a.d, a.o) for a in five]


@pytest.mark.parametrize("shape", [(), (5,), (1, 4), (3, 4), (2, 3, 4), (2, 3, 2, 3), (2,) * 8])
@pytest.mark.parametrize("step", [1, 0.1, -2])
def test_any_array_opens_with_its_geometry_in_segyio(tape, shape, step):
    data = written(tape, (TIME, *(Axis(n, step) for n in shape)))
    with segyio.open(tape, strict=True) as file:
        assert np.array_equal(file.trace.raw[:], data.reshape(-1, NS))


def test_new_seismic_unix(tmp_path, endian):
    path = tmp_path / "new.su"
    data = written(path, (TIME, Axis(4, 1, 1), Axis(3, 1, 1)), endian=endian)
    traces, step, _ = with_obspy(path, "SU")
    assert (traces.tolist(), step) == (data.reshape(12, NS).tolist(), 0.002)
    assert np.array_equal(read(path)[0].data, data)


@pytest.mark.parametrize("suffix", [".sgy", ".su"])
@pytest.mark.parametrize(
    "first",
    [
        Axis(NS, 1 / 48000, 0, "Time", "s"),
        Axis(NS, 0.00025, -0.01025, "Time", "s"),
        Axis(NS, 0.1, 0, "Time", "s"),
        Axis(NS, 5, 100, "Depth", "m"),
        Axis(NS, 0.02, 1.5, "Depth", "m"),
        Axis(NS, 100, 0, "Depth", "m"),
    ],
)
def test_the_vertical_axis_comes_back(tmp_path, endian, suffix, first):
    written(tmp_path / f"in{suffix}", (first, Axis(3)), endian=endian)
    found = read(tmp_path / f"in{suffix}")[0].axes[0]
    assert (found.d, found.o) == pytest.approx((first.d, first.o), rel=1e-7)
    assert (found.label, found.unit) == (first.label, first.unit)


def test_radar_and_long_traces(tape):
    written(tape, (Axis(NS, 8e-10, 0, "Time", "s"), Axis(3)))
    assert io.as_array(read(tape)[0])[1] == pytest.approx(8e-10, rel=1e-12)
    assert columns(tape, "dt") == [[800] * 3]
    long = np.arange(140_000.0).reshape(2, -1)
    assert "revision 2" in aloud(io.write_segy, tape, long, dt=0.001)[1]
    assert np.array_equal(read(tape)[0].data, long)
    assert np.array_equal(load(tape)[0], long)


@pytest.mark.parametrize(
    ("unit", "interval", "expected", "step"),
    [
        ("m", 5000, Axis(NS, 5, 200, "Depth", "m"), 5),
        ("ft", 10, Axis(NS, 10, 200, "Depth", "ft"), 10),
        ("km", 5000, Axis(NS, 0.005, 0.2, "Depth", "km"), 0.005),
        ("ns", 200, Axis(NS, 0.2, 200, "Time", "ns"), 2e-10),
    ],
)
def test_unit1_names_the_vertical_axis(tape, endian, unit, interval, expected, step):
    make(tape, endian=endian, interval=interval, delrt=200, **cube())
    found, _ = read(tape, unit1=unit)
    assert (found.axes[0], io.as_array(found)[1]) == (expected, pytest.approx(step))


def test_a_label_stays_text_in_the_text_header(tape):
    written(tape, (TIME, Axis(3, label="偏移距\n" + "x" * 300)))
    with segyio.open(tape) as file:
        text = bytes(file.text[0]).decode("ascii")
    assert [text[k : k + 3] for k in range(0, 3200, 80)] == [f"C{n:2}" for n in range(1, 41)]


@pytest.mark.parametrize(
    ("data", "settings", "message"),
    [
        (np.ones((3, 5)), {}, "pass dt"),
        (np.ones((3, 5), complex), {"dt": 1}, "real traces"),
        (np.full((3, 5), np.nan), {"dt": 1}, "is nan"),
        (np.full((3, 5), 1e5), {"dt": 1, "format": 3}, "beyond int16"),
        (np.ones((3, 5)), {"dt": 1, "format": 1, "su": True}, "only IEEE"),
        (np.ones((3, 5)), {"dt": -1}, "above 0"),
        (np.ones((2, 3, 5)), {"dt": 1, "keys": "cdp"}, "2 different fields"),
        (np.ones((4, 3, NS)), {"like": "in.sgy"}, r"is read as \(3, 4, 40\)"),
        (np.ones((3, 4, NS)), {"like": "in.sgy", "endian": "little"}, "leave out endian"),
        (np.ones((3, 4, NS)), {"like": "out.sgy"}, "would overwrite"),
    ],
)
def test_a_refusal_leaves_the_older_file(tape, monkeypatch, data, settings, message):
    monkeypatch.chdir(tape.parent)
    make(tape, **cube())
    tape.with_name("out.sgy").write_text("older")
    with pytest.raises(InputError, match=message):
        io.write_segy("out.sgy", data, **settings)
    assert tape.with_name("out.sgy").read_text() == "older"
    assert len(list(tape.parent.iterdir())) == 2


def test_the_docstrings_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = doctest.testmod(io.segy.arrays)
    assert results.attempted and not results.failed

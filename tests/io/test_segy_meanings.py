"""Delays, components, units and scalars are obeyed or reported, and nothing is lost in silence."""

import sys

import numpy as np
import pytest
import segyio
from segyio import su

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.io import Axis
from segy_files import NS, aloud, assemble, cube, load, make, read, rewritten, trace_bytes, waves


def bits(values):
    return np.float32(values).view(np.int32)


def pulses(delays, ns=80):
    """One event at 260 ms, as recorded from each delay on."""
    a = (np.pi * 25 * (np.array(delays)[:, None] / 1000 + 0.004 * np.arange(ns) - 0.26)) ** 2
    return ((1 - 2 * a) * np.exp(-a)).astype(np.float32)


def su_headers(path, endian):
    with segyio.su.open(path, endian=endian, ignore_geometry=True) as file:
        return [dict(header) for header in file.header]


@pytest.mark.parametrize(
    ("stored", "scalar"),
    [([112, 100, 108], 0), ([101, 100, 110], 0), ([1125, 1000, 1003], -10), ([12, 10, 14], 10)],
)
def test_delays_are_aligned_and_restored(tape, endian, stored, scalar):
    delays = np.array(stored) * {0: 1, -10: 0.1, 10: 10}[scalar]
    make(tape, pulses(delays), endian=endian, delrt=stored, sctrh=scalar, cdp=[1, 2, 3])
    with tape.open("r+b") as file:
        file.seek(3500)
        file.write(b"\1")
    found, said = read(tape)
    assert "aligned" in said and found.axes[0].o == 0.1
    np.testing.assert_allclose(found.data, pulses([100] * 3, found.axes[0].n), atol=1e-4)
    data, headers = load(rewritten(found, 2 * found.data), endian)
    np.testing.assert_allclose(data, 2 * pulses(delays), atol=2e-4)
    assert headers == load(tape, endian)[1]
    assert np.array_equal(read(tape, align=False)[0].data, pulses(delays))


def test_the_delays_of_empty_traces_do_not_count_and_are_mended_by_filling(tape):
    traces = pulses([100, 100, 100, 108]) * np.float32([[1], [1], [0], [1]])
    make(tape, traces, delrt=[100, 0, 0, 108], trid=[1, 2, 1, 1])
    found, _ = read(tape)
    assert found.axes[0] == Axis(82, 0.004, 0.1, "Time", "s")
    for name in ("filled.sgy", "filled.su"):
        back, _ = read(rewritten(found, pulses([100] * 4, 82), name))
        assert back.axes[0] == found.axes[0]
        np.testing.assert_allclose(back.data, pulses([100] * 4, 82), atol=1e-6)


def test_delays_that_are_no_common_clock_are_reported(tape):
    traces = make(tape, delrt=[0, 30000, 8])
    found, said = read(tape)
    assert np.array_equal(found.data, traces) and "not shifted" in said


def test_data_that_were_not_aligned_go_back_as_they_came(shell, tape):
    """Earlier releases did not align, and neither does segyio."""
    traces = make(tape, waves(3), delrt=[1, 0, 8], cdp=[1, 2, 3])
    shell(
        "sfrrsegyread tape=in.sgy align=n > a.rsf; sed -i '/align=/d;/inode=/d' a.rsf;"
        "< a.rsf sfrrsegywrite like=in.sgy tape=out.sgy"
    )
    assert tape.with_name("out.sgy").read_bytes() == tape.read_bytes()
    io.write_segy(tape.with_name("out.sgy"), 2 * traces, like=tape)
    assert np.array_equal(load(tape.with_name("out.sgy"))[0], 2 * traces)


def test_the_writer_aligns_by_the_readers_interval(shell, tape):
    traces = make(tape, waves(3), delrt=[0, 4, 8])
    shell(
        "sfrrsegyread tape=in.sgy dt=0.002 | sfrradd scale=2 |"
        "sfrrsegywrite like=in.sgy tape=out.sgy"
    )
    assert np.array_equal(load(tape.with_name("out.sgy"))[0], 2 * traces)


@pytest.mark.parametrize("codes", [(12, 13, 14), (11, 12), (15, 16, 17), (1, 11)])
def test_components_are_reported_with_a_cure_that_works(tape, codes):
    count = len(codes)
    traces = make(
        tape, trid=codes * 4, tracf=range(4 * count), offset=np.repeat([10, 20, 30, 40], count)
    )
    assert "keys=trace,trid separates" in read(tape, keys="tracf")[1]
    with pytest.raises(InputError, match="keys=offset,trid separates"):
        io.read_segy(tape, keys="offset")
    found, said = read(tape, keys="offset,trid")
    assert not said and np.array_equal(found.data, traces.reshape(4, count, NS).swapaxes(0, 1))


@pytest.mark.parametrize(
    ("code", "scalar", "start", "east", "north"),
    [
        (2, -1000, (7_200_000, 216_000_000), 7_236_000, 216_036_000),
        (3, -10000, (20_000, 600_000), 20_100, 600_100),
        (4, -100, (2_00_00_00, 59_59_42_00), 2_00_36_00, 60_00_18_00),
    ],
)
def test_offsets_between_angles_are_in_metres(tape, code, scalar, start, east, north):
    """At 60 degrees north, a degree is 55.800 km of longitude and 111.412 km of latitude."""
    (x, y), ends = start, {"gx": [east, start[0]], "gy": [start[1], north]}
    make(tape, counit=code, scalco=scalar, sx=x, sy=y, **ends)
    found, said = read(tape, keys="distance,azimuth", coord=True)
    np.testing.assert_allclose(found.coordinates, [[558.00, 90], [1114.12, 0]], rtol=3e-4)
    assert "89-90" in said
    assert "angles, not lengths" in read(tape, keys="mx,my", coord=True)[1]


def test_metres_under_the_code_of_angles_stay_metres(tape):
    make(tape, counit=3, sx=500_000, sy=6_000_000, gx=[500_100, 500_200], gy=6_000_000)
    found, said = read(tape, keys="distance", coord=True)
    assert found.coordinates.ravel().tolist() == [100, 200] and "off the globe" in said


def test_the_time_scalar_covers_every_time(tape, tmp_path):
    make(tape, sctrh=-10, delrt=1000, mute=2500, tstat=[-40, 20, 85])
    assert "bytes 215-216 is ignored" in read(tape)[1]
    with tape.open("r+b") as file:
        file.seek(3500)
        file.write(b"\1")
    found, said = read(tape, keys="tstat", coord=True)
    assert not said and found.coordinates.ravel().tolist() == [-4, 2, 8.5]
    _, said = aloud(io.write_segy, tmp_path / "a.su", found, like=found)
    first = su_headers(tmp_path / "a.su", "big")[0]
    assert [first[key] for key in (su.delrt, su.mute, su.tstat)] == [100, 250, -4]
    assert "tstat (bytes 103-104) is rounded" in said


def test_a_new_scalar_leaves_the_other_times_what_they_were(tmp_path):
    floats = {"cdpx": bits(0.004), "cdpy": bits(0.0105)}
    stored = bytearray(trace_bytes(waves(1), "big", delrt=10, **floats))
    stored[112:114] = (250).to_bytes(2, "big")
    (tmp_path / "in.su").write_bytes(stored)
    found, _ = read(tmp_path / "in.su")
    header = load(rewritten(found, found.data, "out.sgy"))[1][0]
    assert [header[key] for key in (su.sctrh, su.delrt, su.mute, su.cdpx)] == [-10, 105, 2500, 0]


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
def test_a_layout_stanza_is_reported(tape, encoding):
    for stanza, is_reported in [("((SEG: Layout:text/xml))", True), ("((SEG: EndText))", False)]:
        text = stanza.ljust(3200).encode(encoding)
        assemble(tape, waves(3), "big", texts=text, binary={3505: ("h", 1)})
        assert ("layout stanza" in read(tape)[1]) == is_reported


def test_seismic_unix_from_segy_has_no_integers_among_its_floats(tape, endian):
    north = 999_000_000 + 2500 * np.repeat(range(3), 4)
    make(tape, endian=endian, scalco=-100, cdpx=43_200_000, cdpy=north, **cube())
    found, _ = read(tape)
    converted, _ = read(rewritten(found, found.data, "a.su"))
    assert converted.axes == found.axes
    for header in su_headers(converted.path, endian):
        assert [header[byte] for byte in (181, 185, 189, 193)] == [0] * 4
    other = "big" if endian == "little" else "little"
    swapped, _ = read(rewritten(converted, converted.data, "b.su", endian=other))
    assert load(rewritten(swapped, swapped.data, "back.sgy"))[1] == load(tape, endian)[1]


def test_a_northing_that_another_converter_left_is_no_float(tmp_path):
    path = tmp_path / "in.su"
    path.write_bytes(trace_bytes(waves(2), "big", cdpx=43_200_000, cdpy=750_000_000))
    found, _ = read(path)
    assert load(rewritten(found, found.data, "out.sgy"))[1][0][su.cdpy] == 750_000_000


def test_fields_that_have_no_place_are_reported(tape, tmp_path):
    assert (
        "no field sp" in aloud(io.write_segy, tmp_path / "a.su", waves(2), dt=0.004, keys="sp")[1]
    )
    make(tape, sp=[5, 6])
    assert "197-240" in aloud(io.write_segy, tmp_path / "a.su", waves(2), like=tape)[1]
    (tmp_path / "b.su").write_bytes(trace_bytes(waves(2), "big", iline=bits(12.5)))
    assert "d2 and f2" in aloud(io.write_segy, tape, waves(2), like=tmp_path / "b.su")[1]


def test_dead_traces_stay_dead_in_depth(tape):
    make(tape, trid=[1, 2, 1, 6])
    found, _ = read(tape, unit1="m")
    path = rewritten(found, found.data, "depth.su")
    assert [header[su.trid] for header in su_headers(path, "big")] == [130, 2, 130, 6]
    again, _ = read(path)
    assert again.axes == found.axes and np.array_equal(again.data, found.data)


@pytest.mark.parametrize("start", [100, -40, 32.771, 0.0105])
def test_any_start_survives_seismic_unix(tape, tmp_path, start):
    axes = [Axis(NS, 0.004, start, "Time", "s"), Axis(3)]
    said = aloud(io.write_segy, tmp_path / "new.su", waves(3), axes=axes)[1]
    assert "the float f1 has the start" in said
    found, _ = read(tmp_path / "new.su")
    assert found.axes[0].o == pytest.approx(start)
    _, said = aloud(io.write_segy, tape, found, like=found)
    assert "215-216" in said and ("rounded" in said) == (start == 32.771)
    as_segy, _ = read(tape)
    assert as_segy.axes[0].o == pytest.approx(start, rel=2e-4)
    assert read(rewritten(as_segy, as_segy.data, "back.su"))[0].axes[0] == as_segy.axes[0]


@pytest.mark.parametrize(
    ("delrt", "f1", "start"), [(500, 0.1, 0.5), (0, -0.1, 0), (100, 0.1004, 0.1004), (0, 0.3, 0.3)]
)
def test_after_suwind_f1_is_stale(tmp_path, delrt, f1, start):
    floats = {"cdpx": bits(0.004), "cdpy": bits(f1)}
    (tmp_path / "in.su").write_bytes(trace_bytes(waves(3), "big", delrt=delrt, **floats))
    found, said = read(tmp_path / "in.su")
    assert found.axes[0].o == pytest.approx(start) and ("using delrt" in said) == (start != f1)
    assert read(rewritten(found, found.data, "a.sgy"))[0].axes[0] == found.axes[0]


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
@pytest.mark.parametrize(
    ("ns", "dt", "message"),
    [(5, 0.04, "negative"), (40_000, 0.001, "negative"), (5, 0.1, "two bytes"), (5, 0.032767, "")],
)
def test_numbers_that_other_readers_get_wrong_are_reported(tmp_path, name, ns, dt, message):
    said = aloud(io.write_segy, tmp_path / name, np.ones((2, ns)), dt=dt, endian="big")[1]
    assert message in said and bool(said) == bool(message)


def test_the_byte_order_of_seismic_unix_is_said(tmp_path):
    said = aloud(io.write_segy, tmp_path / "a.su", waves(2), dt=0.004)[1]
    assert f"wrote {sys.byteorder}-endian" in said and "sfsuread" in said
    assert su_headers(tmp_path / "a.su", sys.byteorder)[0][su.ns] == NS

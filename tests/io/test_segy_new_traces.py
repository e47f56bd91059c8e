"""The bin grid, and the headers of recorded and new traces, against the geometry that made them."""

import numpy as np
import pytest
from segyio.su import words as su

import rsfrank
from rsfrank import InputError, io
from segy_files import aloud, assemble, load, make, waves

ORIGIN, NEW = 431_000 + 6_702_000j, 16385
TILES = "hxline,hiline,xline,iline"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def on_map(local, turn=0.6, mirror=False):
    return ORIGIN + (np.conj(local) if mirror else local) * np.exp(1j * turn)


def stored(**places):
    parts = {
        f"{k}{xy}": f(100 * z)
        for k, z in places.items()
        for xy, f in (("x", np.real), ("y", np.imag))
    }
    return {key: np.rint(values) for key, values in parts.items()} | {"scalco": -100}


def height(local):
    return 300 + 0.2 * local.real - 0.1 * local.imag


def land(path="shots.sgy", *, bare=False, **how):
    """An orthogonal survey with bins of 25 m by 20 m. Returns its sources and receivers."""
    rng, (line, station) = np.random.default_rng(0), np.mgrid[:3, :6].reshape(2, -1)
    scatter = rng.uniform(-4, 4, (2, 18, 2)) @ [1, 1j]
    ends = 100 * line + 1j * (40 * station + 20), 50 * station + 25 + 80j * line
    s, g = (each.ravel() for each in np.meshgrid(*(ends + scatter), indexing="ij"))
    xline, iline = (s + g).real // 50, (s + g).imag // 40
    fields = stored(s=on_map(s, **how), g=on_map(g, **how))
    fields |= {
        "fldr": np.arange(len(s)) // 18 + 1,
        "tracf": np.arange(len(s)) % 18 + 1,
        "year": 1999,
    }
    fields |= {"offset": np.rint(abs(g - s)), "trid": 1, "scalel": -10}
    fields |= {"selev": np.rint(10 * height(s)), "gelev": np.rint(10 * height(g))}
    if not bare:
        fields |= stored(cdp=on_map(25 * (xline + 0.5) + 20j * (iline + 0.5), **how))
        fields |= {"xline": 201 + xline, "iline": 101 + iline, "cdp": 1 + xline + 50 * iline}
    make(path, waves(len(s)), **fields)
    return s, g


def columns(path, endian="big"):
    """Each field by its name, with positions as x + iy."""
    data, headers = load(path, endian)
    names = [
        name for name, byte in vars(su).items() if isinstance(byte, int) and byte in headers[0]
    ]
    found = {name: np.array([header[getattr(su, name)] for header in headers]) for name in names}
    unit = np.where(found["scalco"] < 0, -1 / np.minimum(found["scalco"], -1), 1)
    found |= {end: unit * (found[end + "x"] + 1j * found[end + "y"]) for end in ("s", "g")}
    return found | {"centre": unit * (found["cdpx"] + 1j * found["cdpy"]), "data": data}


def close(found, wanted, within=0.03):
    np.testing.assert_allclose(found, wanted, rtol=0, atol=within)


def cube(path="in.sgy", kept=slice(None), **more):
    iline, xline = np.mgrid[:5, :6].reshape(2, -1)
    centre = on_map(25 * xline + 12.5j * iline)
    fields = stored(cdp=centre) | {"iline": 10 + iline, "xline": 20 + xline, "tracl": 7 * xline}
    fields |= {"gelev": 40 * iline + 2 * xline, "trid": 1}
    fields = {key: np.broadcast_to(values, 30)[kept] for key, values in fields.items()}
    make(path, np.rint(waves(30))[kept], **fields, **more)
    return centre


@pytest.mark.parametrize(("turn", "mirror"), [(0, False), (0.6, False), (2.5, True), (4.4, False)])
def test_offsets_follow_the_line_numbers(turn, mirror):
    s, g = land(turn=turn, mirror=mirror)
    found = io.read_segy("shots.sgy", keys=TILES, coord=True)
    close(found.coordinates[:, 0] + 1j * found.coordinates[:, 1], g - s)
    assert found.header["grid_spacing"] == "25,20"


def test_the_grid_that_is_printed_numbers_a_bare_file(shell):
    land(mirror=True), land("bare.sgy", bare=True, mirror=True)
    report = shell("sfrrsegyinfo tape=shots.sgy").stdout
    grid = report.partition("Bin grid\n")[2].splitlines()[0]
    shell(f"sfrrsegyread tape=bare.sgy keys={TILES} coord=c.rsf {grid} > out.rsf")
    close(io.read("c.rsf").data, io.read_segy("shots.sgy", keys=TILES, coord=True).coordinates)
    with pytest.raises(InputError, match="origin=X,Y"):
        io.read_segy("bare.sgy", keys=TILES, coord=True)
    with pytest.raises(InputError, match="spacing= has 0 values"):
        io.read_segy("bare.sgy", origin=(0, 0), azimuth=30)


def test_a_lost_position_does_not_turn_the_grid():
    iline, xline = np.mgrid[:5, :6].reshape(2, -1)
    centre = np.where(np.arange(30) == 8, 0, on_map(25 * xline + 25j * iline, np.radians(30)))
    make("in.sgy", iline=iline + 1, xline=xline + 1, **stored(cdp=centre))
    assert io.read_segy("in.sgy").header["grid_azimuth"] == "60,330"


@pytest.mark.parametrize("bare", [False, True])
def test_a_survey_goes_to_a_regular_grid_and_back(shell, bare):
    land(bare=bare)
    corner = on_map(12.5 + 10j)
    grid = f"origin={corner.real},{corner.imag} azimuth={90 - np.degrees(0.6)} spacing=25,20"
    shell(
        f"sfrrsegyread tape=shots.sgy keys={TILES} coord=c.rsf {(grid + ' first=201,101') * bare} |"
        "sfrrbin coord=c.rsf o2=-100 d2=200 n2=2 o3=-80 d3=160 n3=2 > bins.rsf;"
        "< bins.rsf sfrrnoise std=1 | sfrrsegywrite like=shots.sgy tape=regular.sgy;"
        "< bins.rsf sfrrbin inv=y coord=c.rsf | sfrrsegywrite like=shots.sgy tape=back.sgy;"
        "< bins.rsf sfrrsegywrite tape=alone.sgy"
    )
    assert load("back.sgy")[1] == load("shots.sgy")[1]
    axes = io.read("bins.rsf").axes[:0:-1]
    grids = np.meshgrid(*(a.o + a.d * np.arange(a.n) for a in axes), indexing="ij")
    iline, xline, across, along = (each.ravel() for each in grids)
    m, h = 25 * (xline - 200.5) + 20j * (iline - 100.5), along + 1j * across
    for found in (columns("alone.sgy"), columns("regular.sgy")):
        for name, local in (("s", m - h / 2), ("g", m + h / 2), ("centre", m)):
            close(found[name], on_map(local))
        close([found["xline"], found["iline"], found["offset"]], [xline, iline, abs(h)], 0.5)
    close([found["selev"] / 10, found["gelev"] / 10], [height(m - h / 2), height(m + h / 2)], 0.2)
    assert (
        len(set(zip(found["cdp"], xline, iline, strict=True)))
        == len(set(found["cdp"]))
        == len(m) / 4
    )
    assert [set(found[key]) for key in ("trid", "year", "fldr")] == [{NEW}, {1999}, {0}]


def test_the_same_in_python_with_sectors_of_azimuth():
    land()
    shots = io.read_segy("shots.sgy", keys="distance,azimuth,xline,iline", coord=True)
    bins = rsfrank.bin_traces(
        shots, n=(1, 4, None, None), d=(400, None, 1, 1), o=(200, 0, None, None)
    )
    io.write_segy("out.sgy", bins.data, like=shots, axes=bins.axes)
    found = columns("out.sgy")
    close((found["g"] - found["s"]).reshape(-1, 4) - 200 * np.array([1j, 1, -1j, -1]), 0)
    np.testing.assert_array_equal(found["trid"], np.where(bins.mask.ravel(), NEW, NEW + 1))
    io.write_segy("back.sgy", rsfrank.unbin_traces(bins, bins), like=shots)
    assert load("back.sgy")[1] == load("shots.sgy")[1]


@pytest.mark.parametrize(
    "steps",
    [
        "keys=xline,iline coord=c.rsf | sfrrbin coord=c.rsf",
        "keys=trace,xline,iline | sfrrstack",
        f"keys={TILES} coord=c.rsf | sfrrbin coord=c.rsf | sfrrstack | sfrrstack",
    ],
)
def test_a_stack_lies_at_its_bins(shell, steps):
    land()
    shell(f"sfrrsegyread tape=shots.sgy {steps} | sfrrsegywrite like=shots.sgy tape=out.sgy")
    found = columns("out.sgy")
    xline, iline = found["xline"] - 201, found["iline"] - 101
    assert len(set(xline)) * len(set(iline)) == len(xline)
    for name in ("s", "g", "centre"):
        close(found[name], on_map(25 * (xline + 0.5) + 20j * (iline + 0.5)))
    np.testing.assert_array_equal(found["cdp"], 1 + xline + 50 * iline)
    assert not (found["offset"].any() or found["tracf"].any())
    assert found["trid"].min() == NEW


ORDERS = {
    "inlines": np.arange(30),
    "crosslines backwards": np.arange(30).reshape(5, 6).T.ravel()[::-1],
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("format", "endian"), [(1, "big"), (3, "little")])
def test_filled_holes_take_their_place_in_the_file(order, format, endian):
    order = ORDERS[order]
    is_hole = np.isin(order, [0, 1, 8, 12, 13, 14, 15, 16, 17, 29])
    centre = cube(kept=order[~is_hole], format=format, endian=endian)
    read = io.read_segy("in.sgy")
    filled = np.where(read.live[..., None], read.data, 0.5)
    assert "new headers: 10," in aloud(io.write_segy, "out.sgy", filled, like=read)[1]
    found, headers = columns("out.sgy", endian), np.array(load("out.sgy", endian)[1])
    assert list(headers[~is_hole]) == load("in.sgy", endian)[1]
    np.testing.assert_array_equal(found["data"], filled.reshape(30, -1)[order])
    close(found["centre"], centre[order])
    iline, xline = np.divmod(order, 6)
    wanted = [10 + iline, 20 + xline, 40 * iline + 2 * xline, np.where(is_hole, NEW, 1)]
    np.testing.assert_array_equal([found[k] for k in ("iline", "xline", "gelev", "trid")], wanted)


def test_filled_holes_and_finer_cubes_go_through_seismic_unix():
    centre = cube(kept=np.arange(30) != 14)
    read = io.read_segy("in.sgy")
    for data in (read.data + 1, np.ones((9, 11, 40))):
        aloud(io.write_segy, "out.su", data, like=read)
        again, _ = aloud(io.read_segy, "out.su", keys="cdpx,cdpy", coord=True)
        close(
            (again.coordinates @ [1, 1j])[[0, len(again.data) // 2, -1]],
            centre[[0, 15, -1]] - [0, (len(data) == 9) * (centre[15] - centre[14]) / 2, 0],
        )


def test_a_finer_cube_keeps_its_numbers_unless_told_otherwise(shell):
    cube()
    shell("sfrrsegyread tape=in.sgy | sfrrinterp up=2 > fine.rsf")
    said = shell("< fine.rsf sfrrsegywrite like=in.sgy tape=out.sgy").stderr
    shell("< fine.rsf sfrrsegywrite like=in.sgy tape=counted.sgy renumber=y")
    assert "renumber=y" in said
    headers = np.array(load("out.sgy")[1]).reshape(9, 11)
    assert list(headers[::2, ::2].ravel()) == load("in.sgy")[1]
    iline, xline = np.mgrid[:9, :11].reshape(2, -1)
    found = columns("counted.sgy")
    close(found["centre"], on_map(12.5 * xline + 6.25j * iline))
    np.testing.assert_array_equal([found["iline"], found["xline"]], [iline + 1, xline + 1])
    np.testing.assert_array_equal(found["trid"] == NEW, (iline | xline) % 2)
    for name in ("out.sgy", "counted.sgy"):
        np.testing.assert_array_equal(aloud(io.read_segy, name)[0].data, io.read("fine.rsf").data)


def shots():
    """Three shots at uneven places on a line, each with a static and a split spread."""
    shot, channel = np.mgrid[:3, :8].reshape(2, -1)
    source, offset = np.array([0, 70, 190])[shot], 25 * channel - 100
    fields = stored(s=on_map(source + 0j), g=on_map(source + offset + 0j))
    fields |= {"fldr": 5 + shot, "tracf": 1 + channel, "sstat": 3 + shot, "gstat": 1 + channel}
    make("in.sgy", waves(24), offset=offset, gelev=2 * (source + offset), trid=1, **fields)


@pytest.mark.parametrize(
    "steps",
    [
        "keys=offset,fldr | sfrrinterp up=5,1",
        "keys=trace,fldr | sfrrput label2=Offset o2=-100 d2=25 | sfrrinterp up=5,1",
        "keys=offset,fldr coord=c.rsf | sfrrinterp coord=c.rsf d2=5 d3=1",
    ],
)
def test_new_traces_of_a_shot_share_its_source(shell, steps):
    shots()
    shell(f"sfrrsegyread tape=in.sgy {steps} | sfrrsegywrite like=in.sgy tape=out.sgy")
    found, headers = columns("out.sgy"), np.array(load("out.sgy")[1]).reshape(3, 36)
    assert list(headers[:, ::5].ravel()) == load("in.sgy")[1]
    shot, place = np.mgrid[:3, :36].reshape(2, -1)
    source, offset = np.array([0, 70, 190])[shot], 5 * place - 100
    close([found["s"], found["g"]], on_map(np.array([source, source + offset]) + 0j))
    wanted = [offset, 5 + shot, 3 + shot, 2 * (source + offset)]
    np.testing.assert_array_equal([found[k] for k in ("offset", "fldr", "sstat", "gelev")], wanted)
    assert not found["gstat"][place % 5 > 0].any()


def test_new_shots_get_numbers_of_their_own():
    shots()
    io.write_segy("out.sgy", np.ones((5, 8, 40)), like=io.read_segy("in.sgy", keys="offset,fldr"))
    found = columns("out.sgy")
    assert found["fldr"][::8].tolist() == [5, 8, 6, 9, 7]
    close(found["s"][::8], on_map(np.array([0, 35, 70, 130, 190]) + 0j))


def test_a_binned_line_follows_its_bends():
    cdp, offset = np.mgrid[:12, :3].reshape(2, -1)
    offset, centre = 100 + 100 * offset + 20 * (cdp % 2) + 5, on_map(500 * np.exp(0.02j * cdp))
    way = 1j * np.exp(0.6j + 0.02j * cdp)
    ends = stored(s=centre - way * offset / 2, g=centre + way * offset / 2, cdp=centre)
    make("in.sgy", waves(36), cdp=cdp + 1, offset=offset, **ends)
    line = io.read_segy("in.sgy", keys="offset,cdp", coord=True)
    io.write_segy("out.sgy", rsfrank.bin_traces(line, d=(100, 1), o=(100, 1)), like="in.sgy")
    found = columns("out.sgy")
    close(found["centre"], centre)
    close(found["g"] - found["s"], way * np.tile([100, 200, 300], 12), 0.1)


def test_a_window_keeps_the_headers_of_its_traces(shell):
    cube(kept=np.arange(30) != 14)
    shell(
        "sfrrsegyread tape=in.sgy > in.rsf;"
        "< in.rsf sfrrwindow f2=2 n2=1 | sfrrsegywrite like=in.sgy tape=line.sgy;"
        "< in.rsf sfrrwindow f1=10 | sfrrsegywrite like=in.sgy tape=late.sgy"
    )
    data, headers = load("in.sgy")
    assert load("line.sgy")[1] == [header for header in headers if header[su.xline] == 22]
    assert load("late.sgy")[1] == [header | {su.delrt: 40, su.ns: 30} for header in headers]
    np.testing.assert_array_equal(load("late.sgy")[0], data[:, 10:])


def test_no_position_is_made_up_on_a_known_map(shell):
    cube()
    io.write("x.rsf", np.arange(30.0))
    said = shell(
        "sfrrsegyread tape=in.sgy | sfrrinterp coord=x.rsf d2=2 |"
        "sfrrsegywrite like=in.sgy tape=out.sgy"
    ).stderr
    assert "left at 0" in said
    assert not columns("out.sgy")["centre"].any()


def test_a_missing_station_of_a_cross_spread_is_filled_in():
    sline, rline, shot, station = np.mgrid[:2, :2, :4, :5].reshape(4, -1)
    s, g = on_map(200 * sline + 50j * shot), on_map(50 * station + 200j * rline)
    fields = stored(s=s, g=g) | {"tracf": 1 + station, "ep": 1 + shot, "cdpt": rline, "fldr": sline}
    kept = (station != 2) | (rline == 0)
    make("in.sgy", **{key: np.broadcast_to(values, 80)[kept] for key, values in fields.items()})
    read = io.read_segy("in.sgy", keys="tracf,ep,25,9")
    aloud(io.write_segy, "out.sgy", read.data + 1, like=read)
    found = columns("out.sgy")
    close([found["s"], found["g"]], [s, g])
    for key in ("tracf", "ep", "cdpt", "fldr"):
        np.testing.assert_array_equal(found[key], fields[key])


def test_holes_in_a_file_of_several_delays_and_lengths(tmp_path):
    rows = [np.arange(1.0, 1 + n) for n in (8, 6, 8, 7)]
    fields = {"cdp": [1, 2, 4, 5], "delrt": [0, 8, 8, 4], "cdpx": [100, 110, 130, 140], "trid": 1}
    assemble(tmp_path / "in.sgy", rows, "big", **fields)
    read, _ = aloud(io.read_segy, "in.sgy", keys="cdp")
    filled = read.data.copy()
    filled[2, 2:8] = 9
    aloud(io.write_segy, "out.sgy", filled, like=read)
    np.testing.assert_array_equal(aloud(io.read_segy, "out.sgy", keys="cdp")[0].data, filled)
    listed, _ = aloud(io.read_segy, "out.sgy", keys="cdpx", coord=True)
    assert listed.coordinates.ravel().tolist() == [100, 110, 120, 130, 140]

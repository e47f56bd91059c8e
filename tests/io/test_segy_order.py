"""A trace goes under its own header or under none, and the file that was read is never replaced."""

import os

import numpy as np
import pytest
import segyio
from segyio import su

from rsfrank import io
from rsfrank.errors import InputError
from segy_files import NS, aloud, cube, load, make, read, rewritten, waves

WRITE = "sfrrsegywrite like=in.sgy tape=out.sgy"
SQUARE = cube(range(100, 104), range(300, 304))


def after(path, programs, data, **keys):
    """An RSF file whose history says that Madagascar's programs made it."""
    io.write(path, data, d1=0.004, label2="Trace", **keys)
    titles = "".join(f"4.3\t{name}\there:\tme@host\tThu Dec 24\n\n" for name in programs.split())
    path.write_bytes(titles.encode() + path.read_bytes())


def written(tape):
    return load(tape.with_name("out.sgy"))[0]


@pytest.mark.parametrize("programs", ["", "sfsegyread sfintbin"])
@pytest.mark.parametrize("ilines", [range(100, 104), range(102, 99, -1)])
def test_axes_are_known_by_their_values(shell, tape, programs, ilines):
    make(tape, **cube(ilines, range(300, 304)))
    new = waves(4 * len(ilines))
    binned = new.reshape(-1, 4, NS)[:: ilines.step].swapaxes(0, 1)
    after(tape.with_name("a.rsf"), programs, binned, o2=100, d2=1, o3=300, d3=1)
    shell(f"< a.rsf {WRITE}")
    assert np.array_equal(written(tape), new)


def test_axes_that_fit_two_ways_need_keys(shell, tape):
    make(tape, **cube(range(1, 5), range(1, 5)))
    binned = waves(16).reshape(4, 4, NS).swapaxes(0, 1)
    after(tape.with_name("a.rsf"), "sfsegyread sfintbin", binned, o2=1, d2=1, o3=1, d3=1)
    assert "or keys=iline,xline" in shell(f"< a.rsf {WRITE}", check=False).stderr
    shell(f"< a.rsf {WRITE} keys=iline,xline")
    assert np.array_equal(written(tape), waves(16))


def test_a_sorted_list_needs_keys(shell, tape):
    make(tape, cdp=[7, 5, 7, 6, 5])
    after(tape.with_name("a.rsf"), "sfsegyread sfheadersort", waves(5)[[1, 4, 3, 0, 2]])
    assert "sfheadersort may have moved" in shell(f"< a.rsf {WRITE}", check=False).stderr
    shell(f"< a.rsf {WRITE} keys=trace,cdp")
    assert np.array_equal(written(tape), waves(5))


@pytest.mark.parametrize("mover", ["sfreverse", "sfrotate"])
def test_a_move_that_keeps_the_axes_is_refused_until_it_is_undone(tape, mover):
    make(tape, cdp=[1, 2, 3])
    source, out = tape.with_name("a.rsf"), tape.with_name("out.sgy")
    after(source, f"sfsegyread {mover}", waves(3))
    with pytest.raises(InputError, match=mover):
        io.write_segy(out, io.read(source), like=tape)
    after(source, f"sfsegyread {mover} {mover}", waves(3))
    io.write_segy(out, io.read(source), like=tape)
    assert np.array_equal(written(tape), waves(3))


def test_madagascars_list_keeps_the_order_of_the_file_in_any_shape(shell, tape):
    make(tape, iline=SQUARE["xline"], xline=SQUARE["iline"])
    after(tape.with_name("a.rsf"), "sfsegyread sfput", waves(16).reshape(4, 4, NS))
    shell(f"< a.rsf {WRITE}")
    assert np.array_equal(written(tape), waves(16))


def test_traces_that_were_moved_without_a_sign_are_recognised(tape):
    make(tape, waves(16), **SQUARE)
    found, _ = read(tape)
    for moved in (found.data.swapaxes(0, 1), -2 * found.data[::-1], np.roll(found.data, 1, 1)):
        with pytest.raises(InputError, match="another order"):
            rewritten(found, moved)
        filtered = moved + 0.3 * waves(16, seed=1).reshape(moved.shape)
        said = aloud(io.write_segy, tape.with_name("out.sgy"), filtered, like=found)[1]
        assert "another order" in said
    for stays in (0 * found.data, found.data + found.data[::-1], waves(16, 1).reshape(4, 4, NS)):
        assert not aloud(io.write_segy, tape.with_name("out.sgy"), stays, like=found)[1]


@pytest.mark.madagascar
@pytest.mark.parametrize(
    ("steps", "keys"),
    [
        ("sfintbin xk=iline yk=xline", ""),
        ("sfintbin xk=xline yk=iline | sftransp plane=23", ""),
        ("sfintbin xk=iline yk=xline | sfreverse which=2", ""),
        ("sfintbin xkey=-1 yk=iline", ""),
        ("sfintbin xk=iline yk=xline | sfintbin inv=y xk=iline yk=xline", ""),
        ("sfput n2=4 n3=3", ""),
        ("sfheadersort head=offset.rsf", "keys=offset"),
    ],
)
def test_through_madagascar(shell, tape, steps, keys):
    offsets = 10 * np.random.default_rng(0).permutation(12)
    traces = make(tape, waves(12), offset=offsets, **cube((12, 11, 10), (20, 22, 24, 26)))
    io.write(tape.with_name("offset.rsf"), offsets.astype(np.float32))
    shell(
        f"PATH=$PATH:{os.environ['RSFROOT']}/bin; sfsegyread tape=in.sgy tfile=t.rsf > list.rsf &&"
        f"< list.rsf {steps} | sfscale dscale=2 > a.rsf"
    )
    if keys:
        assert "keys=" in shell(f"< a.rsf {WRITE}", check=False).stderr
    assert not shell(f"< a.rsf {WRITE} {keys}").stderr
    assert np.array_equal(written(tape), 2 * traces)
    assert "may be the file" in shell("< a.rsf sfrrsegywrite tape=in.sgy", check=False).stderr


@pytest.mark.parametrize(
    "writer",
    [
        "sfrrsegywrite tape=in.sgy",
        "sfrrsegywrite tape=link.sgy",
        "sfrrsegywrite tape=in.sgy like=copy.sgy",
        "(mkdir d; cd d; sfrrsegywrite tape=../in.sgy)",
        "sfdrr rank=1 noise=in.sgy > out.rsf",
        "sfdrr rank=1 --out=link.sgy > out.rsf",
        "sfrrplot png=in.sgy",
        "sfrrqc like=copy.sgy pdf=in.sgy > out.rsf",
    ],
)
def test_the_file_that_was_read_is_never_replaced(shell, tape, writer):
    make(tape, **SQUARE)
    before = tape.read_bytes()
    shell("ln -s in.sgy link.sgy; cp in.sgy copy.sgy")
    result = shell(f"sfrrsegyread tape=in.sgy | sfrradd scale=2 | {writer}", check=False)
    assert result.returncode and "were read from" in result.stderr
    assert tape.read_bytes() == before


def test_a_copy_may_be_replaced_but_not_the_source_of_a_dataset(tape):
    make(tape, **SQUARE)
    found, _ = read(tape)
    io.write_segy(tape.with_name("out.sgy"), found)
    with pytest.raises(InputError, match="were read from"):
        io.write_segy(tape, found)


def labelled(values, **coords):
    xarray = pytest.importorskip("xarray")
    time = xarray.DataArray(100 + 2.0 * np.arange(NS), dims="twt", attrs={"units": "ms"})
    return xarray.DataArray(values, dims=[*coords, "twt"], coords=coords | {"twt": time})


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 0, 1), (0, 2, 1)])
def test_a_data_array_in_any_order(tape, order):
    values = waves(16).reshape(4, 4, NS)
    array = labelled(values, iline=range(100, 104), xline=range(300, 304))
    array = array.isel(iline=slice(None, None, -1)).transpose(*(array.dims[k] for k in order))
    io.write_segy(tape, array)
    found, _ = read(tape)
    assert np.array_equal(found.data, values)
    assert [(a.o, a.d) for a in found.axes] == [(0.1, 0.002), (300, 1), (100, 1)]
    with segyio.open(tape) as file:
        assert sorted(file.ilines) == list(range(100, 104))
    make(tape, **SQUARE)
    io.write_segy(tape.with_name("out.sgy"), array, like=tape)
    assert np.array_equal(written(tape), waves(16))
    with pytest.raises(InputError, match="iline from 153"):
        io.write_segy(
            tape.with_name("out.sgy"), array.assign_coords(iline=array.iline + 50), like=tape
        )


def test_coordinates_that_are_uneven_or_lie_across_the_axes(tape):
    array = labelled(waves(6).reshape(2, 3, NS), cdp=[700, 703], offset=[-30, 5, 170])
    east = 500_000.25 + np.arange(6).reshape(2, 3)
    io.write_segy(tape, array.assign_coords(cdp_x=(("offset", "cdp"), east.T), iline=9))
    found = [
        (h[su.cdp], h[su.offset], h[su.cdpx] / -h[su.scalco], h[su.iline]) for h in load(tape)[1]
    ]
    assert found == list(
        zip([700] * 3 + [703] * 3, [-30, 5, 170] * 2, east.flat, [9] * 6, strict=True)
    )


@pytest.mark.parametrize("names", [("xl", "il"), ("CROSSLINE_3D", "INLINE_3D"), ("crl", "inl")])
def test_short_names_of_lines_are_obeyed(tape, names):
    xr = pytest.importorskip("xarray")
    coords = dict(zip(names, ([300, 302, 304], [7, 8]), strict=True))
    io.write_segy(tape, xr.DataArray(np.ones((3, 2, NS)), coords, (*names, "t")), dt=0.004)
    with segyio.open(tape) as file:
        assert file.ilines.tolist() == [7, 8] and file.xlines.tolist() == [300, 302, 304]


def test_a_dataset_keeps_its_masked_samples_out_of_the_file(tape):
    data = np.ma.masked_equal([[1, 1e20, 3]] * 2, 1e20)
    dataset = io.Dataset(data, (io.Axis(3), io.Axis(2)), io.Header())
    assert "2 masked" in aloud(io.write_segy, tape, dataset, dt=0.004)[1]
    assert load(tape)[0].tolist() == [[1, 0, 3]] * 2


def test_masked_samples_are_written_as_zeros(tape):
    said = aloud(io.write_segy, tape, np.ma.masked_equal([[1, 1e20, 3]] * 2, 1e20), dt=0.004)[1]
    assert load(tape)[0].tolist() == [[1, 0, 3]] * 2 and "2 masked" in said

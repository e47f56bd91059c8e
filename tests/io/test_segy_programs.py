"""sfrrsegyread and sfrrsegywrite, as a user runs them."""

import os
import sys

import numpy as np
import pytest
from segyio import su

from rsfrank import io
from segy_files import NS, cube, load, make, patch, read, trace_bytes, waves

WRITE = "sfrrsegywrite like=in.sgy tape=out.sgy"


@pytest.mark.parametrize("name", ["31_81_PR", "f3", "f3-lsb", "f3-Format1msb"])
def test_field_files(shell, shared, tmp_path, name):
    original = shared / "field" / f"{name}.sgy"
    (tmp_path / "in.sgy").symlink_to(original)
    shell(f"sfrrsegyread tape=in.sgy > in.rsf; < in.rsf {WRITE}")
    assert (tmp_path / "out.sgy").read_bytes() == original.read_bytes()
    found = io.read(tmp_path / "in.rsf")
    expected = load(original, "little" if "lsb" in name else "big")[0]
    assert np.array_equal(found.data.reshape(expected.shape), expected)
    cube_axes = [(75, 0.004, 0.004), (18, 1, 875), (23, 1, 111)]
    wanted = cube_axes if "f3" in name else [(1501, 0.004, 0), (534, 1, 101)]
    assert [(axis.n, axis.d, axis.o) for axis in found.axes] == wanted


@pytest.mark.madagascar
@pytest.mark.parametrize("name", ["31_81_PR", "f3", "f3-Format1msb"])
def test_against_madagascar(shell, shared, tmp_path, name):
    (tmp_path / "in.sgy").symlink_to(shared / "field" / f"{name}.sgy")
    shell(f"{os.environ['RSFROOT']}/bin/sfsegyread tape=in.sgy tfile=t.rsf > theirs.rsf")
    shell(f"sfrrsegyread tape=in.sgy > ours.rsf; < theirs.rsf {WRITE}")
    ours, theirs = io.read(tmp_path / "ours.rsf"), io.read(tmp_path / "theirs.rsf")
    assert np.array_equal(ours.data.ravel(), theirs.data.ravel())
    assert ours.axes[0] == theirs.axes[0]
    assert (tmp_path / "out.sgy").read_bytes() == (tmp_path / "in.sgy").read_bytes()


def test_the_readers_settings_reach_the_writer(shell, tmp_path):
    path, grid = tmp_path / "in.sgy", cube()
    order = np.argsort(grid["xline"], kind="stable")
    traces = make(path, waves(12), fldr=grid["iline"][order], ep=grid["xline"][order], dt=2000)
    patch(path, 3225, b"\0\1")
    path.write_bytes(path.read_bytes() + bytes(77))
    reader = "sfrrsegyread tape=in.sgy iline=9 xline=17 format=5 dt=0.004 n2=12"
    shell(f"{reader} | sfrradd scale=2 | {WRITE} format=5")
    assert np.array_equal(load(tmp_path / "out.sgy")[0], 2 * traces)
    shell(f"{reader} | {WRITE}")
    assert (tmp_path / "out.sgy").read_bytes() == path.read_bytes()[:-77]


def test_a_corrected_format_is_not_applied_to_another_file(shell, tmp_path):
    traces = make(tmp_path / "mislabelled.sgy", **cube())
    patch(tmp_path / "mislabelled.sgy", 3225, b"\0\1")
    make(tmp_path / "in.sgy", waves(12), format=1, **cube())
    shell(f"sfrrsegyread tape=mislabelled.sgy format=5 | {WRITE}")
    assert np.array_equal(load(tmp_path / "out.sgy")[0], traces)


def test_filtered_integers_become_floats_with_a_warning(shell, tmp_path):
    make(tmp_path / "in.sgy", waves(12), format=3, **cube())
    result = shell(f"sfrrsegyread tape=in.sgy | sfmssa rank=1 | tee f.rsf | {WRITE}")
    assert "format code 5" in result.stderr
    data, headers = load(tmp_path / "out.sgy")
    assert np.array_equal(data, io.read(tmp_path / "f.rsf").data.reshape(12, NS))
    assert headers == load(tmp_path / "in.sgy")[1]


def test_the_mask_serves_a_filter_in_the_same_pipe(shell, tmp_path):
    grid = {name: np.delete(values, 27) for name, values in cube(range(8), range(8)).items()}
    flat = np.tile(waves(1), (63, 1))
    flat[10] = 0
    make(tmp_path / "in.sgy", flat, **grid)
    result = shell(f"sfrrsegyread tape=in.sgy mask=m.rsf | sfmssa rank=1 mask=m.rsf | {WRITE}")
    assert np.flatnonzero(io.read(tmp_path / "m.rsf").data == 0).tolist() == [10, 27]
    assert np.allclose(load(tmp_path / "out.sgy")[0][10], flat[0], rtol=0.05, atol=20)
    assert np.allclose(load(tmp_path / "out.sgy")[0][27], flat[0], rtol=0.05, atol=20)
    assert "new headers: 1," in result.stderr


def test_data_without_history(shell, tmp_path):
    traces = make(tmp_path / "in.sgy", cdp=[9, 8, 7])
    io.write(tmp_path / "a.rsf", 2 * traces, d1=0.004)
    assert "keys=trace" in shell(f"< a.rsf {WRITE}", check=False).stderr
    shell(f"< a.rsf {WRITE} keys=trace")
    assert np.array_equal(load(tmp_path / "out.sgy")[0], 2 * traces)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("< in.rsf sfrrsegywrite like=in.sgy tape=in.sgy", "would overwrite"),
        ("ln in.sgy same; < in.rsf sfrrsegywrite like=in.sgy tape=same", "would overwrite"),
        ("sfrrsegyread tape=in.sgy mask=./in.sgy", "would overwrite"),
        (f"< in.rsf sfrrwindow n2=2 | sfrrput o2=21 | {WRITE}", "40 x 2 x 3 samples"),
        (f"< in.rsf sfrrput label2=Inline label3=Crossline | {WRITE}", "transpose"),
        (f"< in.rsf sfrrput o2=22 d2=-1 | {WRITE}", "reverse"),
        (f"sfrrsegyread tape=in.sgy | head -c -8 | {WRITE}", "truncated"),
        (f"ulimit -f 4; trap '' XFSZ; < in.rsf {WRITE}", "cannot write tape=out.sgy"),
        ("sfrrsegyread tape=absent.sgy", "cannot open absent.sgy"),
        ("sfrrsegyread tape=in.rsf", "too few"),
        ("cat in.sgy | sfrrsegyread tape=/dev/stdin", "pipe"),
    ],
)
def test_a_refusal_harms_nothing(shell, tmp_path, command, message):
    make(tmp_path / "in.sgy", **cube(xlines=(20, 21, 22)))
    before = (tmp_path / "in.sgy").read_bytes()
    result = shell(f"sfrrsegyread tape=in.sgy > in.rsf; {command}", check=False)
    assert result.returncode
    assert message in result.stderr
    assert result.stderr.count("\n") == 1
    assert (tmp_path / "in.sgy").read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} <= {"in.sgy", "in.rsf", "in.rsf@", "same"}


def test_a_survey_is_never_held_in_memory(shell, tmp_path):
    make(tmp_path / "in.sgy", np.ones((1600, 10_000), np.float32), **cube(range(40), range(40)))
    (tmp_path / "peak.py").write_text(
        "import sys, tracemalloc; from rsfrank import programs\n"
        "program = programs.load(sys.argv[1]); tracemalloc.start()\n"
        "status = program.main(sys.argv[2:])\n"
        "print(tracemalloc.get_traced_memory()[1], file=sys.stderr); sys.exit(status)"
    )
    peak = f"{sys.executable} peak.py"
    result = shell(f"{peak} rrsegyread tape=in.sgy | {peak} rrsegywrite like=in.sgy tape=out.sgy")
    assert max(map(int, result.stderr.split())) < (tmp_path / "in.sgy").stat().st_size / 2


AWKWARD = {
    "aux_traces.sgy": (400, 48),
    "dead_flag.sgy": (300, 60),
    "trace_weighting.sgy": (300, 60),
    "xy_12p5m.sgy": (100, 20, 14),
    "xy_rotated.sgy": (100, 20, 14),
    "rev2_ext_dt.sgy": (200, 40),
    "rev21_ext_header.sgy": (200, 40),
    "rev2_trailer.sgy": (200, 40),
    "plane.su": (200, 40),
    "varying_length.sgy": (300, 40),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_files(shared, tmp_path, name):
    (tmp_path / name).symlink_to(shared / "awkward" / name)
    found, _ = read(tmp_path / name)
    assert found.data.shape[::-1] == AWKWARD[name]
    assert 1 < np.abs(found.data).max() < 2


def test_flags_and_units_reach_the_writer(shell, tmp_path):
    traces = make(tmp_path / "in.sgy", format=3, trid=[6, 1, 2, 1], trwf=[0, 3, 4, 5])
    shell(f"sfrrsegyread tape=in.sgy unit1=m | tee in.rsf | sfrradd scale=2 | {WRITE}")
    assert io.read(tmp_path / "in.rsf").axes[0] == io.Axis(NS, 4, 0, "Depth", "m")
    assert np.array_equal(load(tmp_path / "out.sgy")[0], traces * [[1], [2], [1], [2]])
    shell(f"sfrrsegyread tape=in.sgy flags=n | sfrradd scale=2 | {WRITE}")
    assert np.array_equal(load(tmp_path / "out.sgy")[0], traces * 2)


@pytest.mark.parametrize("like", ["", "like=in.su"])
def test_regridded_traces_get_new_headers(shell, tmp_path, like):
    (tmp_path / "in.su").write_bytes(trace_bytes(waves(3), "little", cdp=700, offset=[3, 55, 98]))
    regrid = "sfrrsegyread tape=in.su keys=offset coord=x.rsf | sfrrput o2=0 d2=50"
    shell(f"{regrid} | sfrrsegywrite tape=out.sgy {like}")
    data, headers = load(tmp_path / "out.sgy")
    assert np.array_equal(data, waves(3))
    assert [(h[su.offset], h[su.cdp]) for h in headers] == [
        (k, 700 if like else 1) for k in (0, 50, 100)
    ]


def test_a_gather_goes_to_even_offsets_and_out_as_segy_in_one_pipeline(shell, shared, tmp_path):
    shell(
        f"sfrrsegyread tape={shared}/field/cdp700.su keys=offset coord=x.rsf |"
        "sfrrinterp coord=x.rsf n2=31 d2=136 o2=-2040 | tee even.rsf | sfrrsegywrite tape=even.sgy"
    )
    data, headers = load(tmp_path / "even.sgy")
    assert np.array_equal(data, io.read(tmp_path / "even.rsf").data)
    assert [header[su.offset] for header in headers] == list(range(-2040, 2041, 136))


def test_info_shows_where_the_line_numbers_are(shell, tmp_path):
    make(tmp_path / "in.sgy", endian="little", fldr=cube()["iline"], ep=cube()["xline"])
    patch(tmp_path / "in.sgy", 1, b"C 1 LINES IN \x1b[31m FLDR".ljust(3200))
    lines = [
        " ".join(line.split()) for line in shell("sfrrsegyinfo tape=in.sgy").stdout.split("\n")
    ]
    assert {
        "C 1 LINES IN [31m FLDR",
        "File SEG-Y revision 0.0, little-endian",
        "Traces 12",
        "9 fldr 10 12 every 4 traces FieldRecord",
        "17 ep 20 23 every trace EnergySourcePoint",
        "keys=trace,fldr",
    } <= set(lines)
    assert not any(line.startswith("189") for line in lines)
    assert "o3=10 Inline" in " ".join(
        shell("sfrrsegyinfo tape=in.sgy iline=9 xline=17").stdout.split()
    )


def test_info_helps_where_the_reader_refuses(shell, tmp_path):
    make(tmp_path / "in.sgy", iline=[1, 1, 2, 2, 2], xline=[1, 2, 1, 2, 2])
    assert "Undecided: traces 4 and 5" in shell("sfrrsegyinfo tape=in.sgy").stdout
    (tmp_path / "cut.sgy").write_bytes((tmp_path / "in.sgy").read_bytes()[:-9])
    result = shell("sfrrsegyinfo tape=cut.sgy", check=False)
    assert (result.returncode, "Text header" in result.stdout) == (1, True)
    assert "n2=4" in result.stderr


@pytest.mark.madagascar
def test_madagascar_reads_our_new_files_and_we_read_its_seismic_unix(shell, tmp_path):
    shell(
        f"PATH=$PATH:{os.environ['RSFROOT']}/bin; set -e;"
        "sfspike n1=40 n2=5 n3=4 | sfnoise seed=1 > a.rsf;"
        "< a.rsf sfrrsegywrite tape=a.sgy; < a.rsf sfrrsegywrite tape=a.su;"
        "sfsegyread tape=a.sgy tfile=t.rsf > list.rsf;"
        "< list.rsf sfintbin xk=xline yk=iline > b.rsf;"
        "sfsuread tape=a.su endian=n tfile=u.rsf > c.rsf;"
        "< list.rsf sfsuwrite tfile=t.rsf tape=b.su; sfrrsegyread tape=b.su > d.rsf"
    )
    first, *others = (io.read(tmp_path / f"{name}.rsf").data.ravel() for name in "abcd")
    assert all(np.array_equal(first, other) for other in others)

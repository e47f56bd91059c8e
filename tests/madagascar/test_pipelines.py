"""Our programs between Madagascar's."""

import numpy as np
import pytest

from rsfrank import io

pytestmark = [pytest.mark.madagascar, pytest.mark.usefixtures("cube")]


def samples(name):
    return io.read(name).data


@pytest.mark.parametrize(
    "stage", ["sfmssa rank=2", "sfdrr rank=2", "sfodrr rank=2", "sfautorank", "sfrpca"]
)
def test_each_filter_in_a_pipeline(sh, tmp_path, stage):
    def error(stages):
        pipeline = f"< in.rsf sfwindow | {stages} | sfadd scale=1,-1 clean.rsf | sfwindow"
        return float(sh(f"{pipeline} | sfattr want=rms").split("=")[1])

    assert error(stage) < 0.7 * error("cat")
    sh(f"< in.rsf sfwindow | {stage} | sfbyte gainpanel=all | sfgrey3 > cube.vpl")
    assert (tmp_path / "cube.vpl").stat().st_size > 1000


@pytest.mark.parametrize("folder", [".", "sub"])
def test_sfin_sfmv_and_sfrm_treat_our_files_as_their_own(sh, tmp_path, folder):
    (tmp_path / "sub").mkdir()
    before = set(tmp_path.rglob("*"))
    sh(f"< in.rsf sfautorank noise={folder}/n.rsf ranks={folder}/r.rsf > {folder}/a.rsf")
    for name in ("a", "n", "r"):
        file = f"{folder}/{name}.rsf"
        expected = samples(file)
        report = sh(f"sfin {file} 2>&1")
        assert f"{expected.size} elements {expected.nbytes} bytes" in report
        assert "Actually" not in report
        sh(f"sfmv {file} moved.rsf")
        np.testing.assert_array_equal(samples("moved.rsf"), expected)
        sh("sfrm moved.rsf")
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    "command",
    [
        "PROGRAM > a.rsf",
        "PROGRAM --out=x.bin > a.rsf",
        "PROGRAM out=y.bin --out=x.bin > a.rsf",
        "PROGRAM out=stdout > a.rsf",
        "PROGRAM --out=x.bin | cat > a.rsf",
        "PROGRAM datapath=pre_ > a.rsf",
        "DATAPATH=env_ PROGRAM par=a.par > a.rsf",
        "PROGRAM --dryrun=y > a.rsf",
        "PROGRAM --dryrun=y | cat > a.rsf",
    ],
)
def test_the_binary_goes_where_madagascar_puts_it(sh, tmp_path, command):
    (tmp_path / "a.par").write_text("dscale=2 rank=2\ndatapath=par_\n")

    def outcome(program):
        sh(f"exec < in.rsf; {command.replace('PROGRAM', program)}")
        header, _, packed = (tmp_path / "a.rsf").read_bytes().partition(b"\f\f\4")
        binary = sh("< a.rsf sfget in parform=n").strip()
        size = len(packed) if binary == "stdin" else (tmp_path / binary).stat().st_size
        (tmp_path / binary).unlink(missing_ok=True)
        return binary, size, io.Header(header.decode()).axes()

    assert outcome("sfdrr rank=2") == outcome("sfscale dscale=2")


def test_a_closed_pipe_ends_us_as_it_does_madagascar(sh):
    sh("sfspike n1=500 n2=400 | sfnoise > big.rsf")
    script = "set +e; < big.rsf {} 2>&1 | head -c 1 > /dev/null; echo ${{PIPESTATUS[0]}}"
    assert sh(script.format("sfdrr rank=1")) == sh(script.format("sfscale dscale=2")) == "141\n"


@pytest.mark.parametrize(
    "conversion", ["form=xdr", "form=ascii", "type=int", "type=short", "type=int form=xdr"]
)
def test_we_read_what_sfdd_writes(sh, conversion):
    sh(f"sfmath n1=9 n2=7 d1=1 d2=1 output=x1-10*x2 | sfdd {conversion} > a.rsf")
    np.testing.assert_array_equal(samples("a.rsf"), np.arange(9) - 10 * np.arange(7)[:, None])


def test_madagascar_takes_no_label_or_setting_for_a_key(sh):
    label = 'say "n1=7 in=x" $HOME <b>\nn2=3'
    io.write("a.rsf", samples("in.rsf"), d1=0.004, label2=label)
    sh("< a.rsf sfdrr rank=2 noise='n n3=2.rsf' | sfwindow squeeze=n > b.rsf")
    assert sh("< b.rsf sfget n1 n2 n3 parform=n").split() == ["64", "12", "10"]
    assert io.read("b.rsf").axes[1].label == label.replace("\n", " ")


def test_we_fill_the_holes_of_sfsegyread_and_sfintbin(sh):
    live = np.random.default_rng(1).random((10, 12)) > 0.25
    live[0, 0] = live[-1, -1] = True
    i3, i2 = np.nonzero(live)
    clean = samples("clean.rsf")
    io.write("traces.rsf", clean[live], d1=0.004, o1=0)
    io.write("x.rsf", i2[:, None] + 1, dtype=np.int32)
    io.write("y.rsf", i3[:, None] + 1, dtype=np.int32)
    sh(
        "< traces.rsf sfsegyheader xline=x.rsf iline=y.rsf > keys.rsf;"
        "< traces.rsf sfsegywrite tfile=keys.rsf tape=a.sgy;"
        "sfsegyread tape=a.sgy tfile=t.rsf hfile=h bfile=b > read.rsf;"
        "< read.rsf sfintbin xk=xline yk=iline mask=mask.rsf > holes.rsf;"
        "< holes.rsf sfdrr rank=1 mask=mask.rsf niter=20 > filled.rsf"
    )
    np.testing.assert_array_equal(samples("mask.rsf").squeeze(), live)
    assert np.linalg.norm((samples("filled.rsf") - clean)[~live]) < 0.2 * np.linalg.norm(
        clean[~live]
    )


@pytest.mark.parametrize("mask", ["", "mask=mask.rsf"])
def test_sfomp_splits_an_axis_of_gathers(sh, mask):
    io.write("mask.rsf", (np.arange(120) % 7 > 0).reshape(10, 12, 1))
    sh(f"< in.rsf sfdrr rank=1 dim=2 {mask} > whole.rsf")
    sh(f"< in.rsf sfomp sfdrr rank=1 dim=2 {mask and '_' + mask} split=3 > split.rsf")
    split, whole = io.read("split.rsf"), io.read("whole.rsf")
    np.testing.assert_allclose(split.data, whole.data, atol=1e-5)
    assert (split.axes, split.header["sfdrr.rank"]) == (whole.axes, "1")


def test_sfomp_splits_no_axis_that_is_made_finer(sh):
    said = sh("< in.rsf sfomp sfrrinterp split=3 2>&1 > out.rsf || echo failed")
    assert "split=3 would lose the new traces" in said
    assert said.endswith("failed\n")
    sh("< in.rsf sfomp sfrrinterp dim=2 split=3 > split.rsf; < in.rsf sfrrinterp dim=2 > whole.rsf")
    np.testing.assert_array_equal(io.read("split.rsf").data, io.read("whole.rsf").data)


@pytest.mark.parametrize("output", ["noise=n.rsf", "__noise=n.rsf"])
def test_sfomp_never_leaves_half_of_a_side_output(sh, tmp_path, output):
    said = sh(f"< in.rsf sfomp sfdrr dim=2 {output} split=3 2>&1 > out.rsf || echo failed")
    assert "sfomp joins only stdout" in said
    assert said.endswith("failed\n")
    assert not (tmp_path / "n.rsf").exists()

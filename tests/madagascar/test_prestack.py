"""Moveout against sfnmo, and our masks in Madagascar's programs."""

import numpy as np
import pytest

import rsfrank
from rsfrank import io
from segy_files import cube, load, make, waves

pytestmark = pytest.mark.madagascar


@pytest.mark.parametrize("half", "ny")
def test_moveout_agrees_with_sfnmo(sh, half):
    sh(
        "sfspike n1=400 n2=24 n3=3 nsp=3 k1=130,220,330 mag=1,-0.7,0.8 o2=50 d2=25 d3=50 "
        "label2=Offset unit2=m | sfricker1 frequency=20 > flat.rsf;"
        "sfmath n1=400 d1=0.004 n2=3 output='1700+700*x1+100*x2' > v.rsf;"
        f"< flat.rsf sfinmo velocity=v.rsf half={half} > gathers.rsf;"
        f"< gathers.rsf sfnmo velocity=v.rsf half={half} str=0 mute=0 > theirs.rsf;"
        f"< gathers.rsf sfrrnmo velocity=v.rsf half={half} > ours.rsf;"
        f"< flat.rsf sfrrnmo velocity=v.rsf half={half} inv=y > inverse.rsf"
    )
    for ours, theirs in (("ours", "theirs"), ("inverse", "gathers")):
        assert rsfrank.snr(io.read(f"{ours}.rsf"), io.read(f"{theirs}.rsf")) > 40


@pytest.mark.parametrize(
    "maker",
    [
        "< in.rsf sfrrbin coord=c.rsf mask=m.rsf",
        "< cube.rsf sfrrnoise dead=0.3 mask=m.rsf",
        "< in.rsf sfrrbin coord=c.rsf | sfrrsegywrite tape=a; sfrrsegyread tape=a mask=m.rsf",
    ],
)
def test_masks_suit_sfheaderwindow_and_sfomp(sh, maker):
    cube, kept = rsfrank.plane_waves((4, 12, 40), 0.004, dips=[(0.5, 0.3)]), np.arange(48) % 5 != 2
    io.write("cube.rsf", cube, d1=0.004)
    io.write("in.rsf", cube.reshape(48, -1)[kept], d1=0.004)
    io.write("c.rsf", np.transpose(np.divmod(np.arange(48), 12))[kept, ::-1], label1="xline,iline")
    fill = "sfdrr rank=1 dim=2 threads=1"
    sh(
        f"{maker} > holes.rsf; < holes.rsf sfheaderwindow mask=m.rsf > live.rsf;"
        f"< holes.rsf {fill} mask=m.rsf > whole.rsf;"
        f"< holes.rsf sfomp {fill} _mask=m.rsf split=3 > split.rsf"
    )
    holes = io.read("holes.rsf").data
    assert not holes.any(axis=-1).all()
    np.testing.assert_array_equal(io.read("live.rsf").data, holes[holes.any(axis=-1)])
    np.testing.assert_array_equal(io.read("split.rsf").data, io.read("whole.rsf").data)


def test_a_cube_from_sfintbin_is_made_finer_on_its_own_map(sh):
    lines = cube(range(10, 14), range(20, 25))
    make("in.sgy", waves(20), **lines, cdpx=5000 + 50 * lines["xline"], cdpy=20 * lines["iline"])
    sh(
        "sfsegyread tape=in.sgy tfile=keys.rsf > traces.rsf;"
        "< traces.rsf sfintbin xk=xline yk=iline | sfrrinterp up=2,1 > fine.rsf;"
        "< fine.rsf sfrrsegywrite like=in.sgy tape=out.sgy"
    )
    headers = np.array(load("out.sgy")[1]).reshape(4, 9)
    assert list(headers[:, ::2].ravel()) == load("in.sgy")[1]
    assert [header[181] for header in headers[2]] == list(range(6000, 6201, 25))

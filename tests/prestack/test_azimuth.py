"""An azimuth wraps around when traces are interpolated."""

import numpy as np

import rsfrank
from rsfrank import io
from rsfrank.synth.wavelets import ricker

TIME = 0.004 * np.arange(96)
SECTORS = 15 * np.arange(24)


def traces(azimuths):
    angles = np.radians(azimuths)[:, None]
    return ricker(TIME - 0.2 - 0.012 * np.sin(2 * angles), 25) * (1 + 0.3 * np.cos(angles))


def test_a_gap_at_north_is_filled_as_well_as_one_at_south(shell, tmp_path):
    azimuths = np.linspace(37, 352, 40)
    io.write(tmp_path / "in.rsf", traces(azimuths), d1=0.004)
    io.write(tmp_path / "c.rsf", azimuths[:, None], label1="azimuth")
    assert not shell("sfrrinterp coord=c.rsf n2=24 < in.rsf > out.rsf").stderr
    found = io.read(tmp_path / "out.rsf")
    assert (found.axes[1].o, found.axes[1].d) == (0, 15)
    plain = rsfrank.regrid(traces(azimuths), azimuths, n=24, d=15, o=0)
    gap = traces(SECTORS[:3])
    south = rsfrank.regrid(traces(azimuths), (azimuths + 172) % 360 - 7, n=24, d=15, o=0)
    assert rsfrank.snr(found.data[:3], gap) > rsfrank.snr(south[11:14], gap) - 2
    assert rsfrank.snr(found.data[:3], gap) > rsfrank.snr(plain[:3], gap) + 6
    turned = rsfrank.regrid(traces(azimuths), azimuths - 360, d=15, keys="azimuth")
    assert rsfrank.snr(turned, found.data) > 40


def test_so_is_one_in_a_mask(shell, tmp_path):
    live = np.arange(24) > 0
    io.write(
        tmp_path / "in.rsf", traces(SECTORS) * live[:, None], d1=0.004, d2=15, label2="Azimuth"
    )
    io.write(tmp_path / "m.rsf", live)
    shell("sfrrinterp mask=m.rsf up=2 < in.rsf > out.rsf")
    found, gap = io.read(tmp_path / "out.rsf").data, traces(7.5 * np.arange(2))
    plain = rsfrank.interp(traces(SECTORS), mask=live, up=2)
    south = rsfrank.interp(np.roll(traces(SECTORS), 11, 0), mask=np.roll(live, 11), up=2)
    assert rsfrank.snr(found[:2], gap) > rsfrank.snr(south[22:24], gap) - 2
    assert rsfrank.snr(found[:2], gap) > rsfrank.snr(plain[:2], gap) + 6
    np.testing.assert_array_equal(found[2::2], traces(SECTORS[1:]).astype(np.float32))

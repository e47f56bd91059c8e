"""The programs that make models and noise, measure quality and run the baselines."""

import numpy as np
import pytest

from rsfrank import io, qc
from rsfrank.baselines.dips import local_dips
from rsfrank.baselines.seislet import seislet_threshold
from rsfrank.baselines.threshold import fk_threshold
from rsfrank.io import Axis
from rsfrank.synth import Noise, plane_waves

CUBE = plane_waves((9, 12, 64), 0.004, [(0.5, -0.4)])
NOISY = Noise(snr=0).add(CUBE, 0.004)


@pytest.fixture
def made(shell, tmp_path):
    """Runs a command that writes to stdout, and reads the result."""
    for name, data in (("cube", CUBE), ("noisy", NOISY)):
        io.write(tmp_path / f"{name}.rsf", data, [Axis(64, 0.004), Axis(12, 25, unit="m"), Axis(9)])

    def run(command):
        shell(f"{command} > out.rsf")
        return io.read(tmp_path / "out.rsf")

    return run


def test_a_file_too_large_for_the_spool_gets_its_exact_snr(shell):
    shell("sfrrsynth model=planes n1=1000 n2=170 t0=1 | sfrrput n3=1 > line.rsf")
    shell(f"< line.rsf sfrrcat {'line.rsf ' * 99} > big.rsf")
    assert shell("< big.rsf sfrradd | sfrrnoise snr=-3 | sfrrsnr ref=big.rsf").stdout == "-3.0000\n"


def test_planes_take_dips_by_axis(made):
    data = made("sfrrsynth model=planes n1=96 n2=6 n3=5 n4=4 p2=1,-1 p4=0.5,0 mag=1,2").data
    expected = plane_waves((4, 5, 6, 96), 0.004, [(1, 0, 0.5), (-1, 0, 0)], amplitudes=[1, 2])
    assert (data == expected).all()


def test_an_event_that_leaves_the_record_is_reported(shell):
    assert not shell("sfrrsynth model=planes n3=8 n4=8 > a.rsf").stderr
    assert "event 2 leaves" in shell("sfrrsynth model=planes p2=0,4 > a.rsf").stderr


@pytest.mark.parametrize("model", ["quiaro", "poststack n1=40 n2=9 seed=4", "planes n3=4"])
def test_the_history_makes_noisy_models_again(made, shell, model):
    first = made(f"sfrrsynth model={model} | sfrrnoise snr=2 erratic=0.1 out=stdout").data
    shell("cp out.rsf first.rsf")
    assert (made("sfrrsynth par=first.rsf | sfrrnoise par=first.rsf").data == first).all()


def test_noise_and_its_mask_are_the_librarys(made, tmp_path):
    noise = Noise(std=0.5, band=(5, 60), hum=0.1, dead=0.3, seed=7)
    found = made("< cube.rsf sfrrnoise var=0.25 band=5,60 hum=0.1 dead=0.3 seed=7 mask=mask.rsf")
    assert (found.data == noise.add(CUBE, 0.004)).all()
    assert (io.read(tmp_path / "mask.rsf").data == noise.mask(CUBE.shape)).all()


def test_noise_alone_has_unit_variance(made):
    assert made("< noisy.rsf sfrrnoise rep=y seed=2").data.var() == pytest.approx(1, abs=0.05)


def test_similarity_program(made):
    found = made("< cube.rsf sfrrsimilarity other=noisy.rsf rect1=5 rect2=3").data
    np.testing.assert_allclose(found, qc.similarity(CUBE, NOISY, (5, 3)), atol=1e-5)


def test_spectra_peak_where_their_axes_say(made):
    mean = made("< cube.rsf sfrrspectra all=y")
    assert mean.data.argmax() * mean.axes[0].d == pytest.approx(30, abs=2)
    np.testing.assert_allclose(mean.data, qc.spectra(CUBE[4, 6]), atol=1e-4)
    fk = made("sfrrsynth model=planes n2=40 p2=1 | sfrrput d2=25 | sfrrspectra fk=y")
    freq, wavenumber = fk.axes
    peak = wavenumber.o + fk.data[:, 16].argmax() * wavenumber.d
    assert peak == pytest.approx(16 * freq.d * 0.004 / 25)


def test_fk_program_loops_over_later_axes_and_writes_the_noise(made, tmp_path):
    found = made("< noisy.rsf sfrrfk pclip=5 dim=2 noise=noise.rsf").data
    np.testing.assert_allclose(found[3], fk_threshold(NOISY[3], 5), atol=1e-5)
    np.testing.assert_allclose(io.read(tmp_path / "noise.rsf").data, NOISY - found, atol=1e-6)


@pytest.mark.parametrize("dim", [2, 3])
def test_seislet_program_with_its_own_dips_and_with_sfrrdips(made, shell, dim):
    shell(f"< noisy.rsf sfrrdip dim={dim} > dip.rsf")
    panel = np.s_[4] if dim == 2 else np.s_[:]
    expected = seislet_threshold(NOISY[panel], local_dips(NOISY[panel], (10, 10, 10)), 5)
    for dips in ("", "dip=dip.rsf"):
        found = made(f"< noisy.rsf sfrrseislet pclip=5 dim={dim} {dips}").data
        np.testing.assert_allclose(found[panel], expected, atol=1e-4)


@pytest.mark.parametrize("program", ["sfrrfxdecon", "sfrrfxproject"])
@pytest.mark.parametrize("tiles", ["", "w1=40 w2=8 w3=6", "dim=2"])
def test_fxy_programs_keep_a_plane_and_halve_the_noise(made, program, tiles):
    assert qc.snr(made(f"< cube.rsf {program} {tiles}").data, CUBE) > 30
    assert qc.snr(made(f"< noisy.rsf {program} {tiles}").data, CUBE) > 3


def test_blending_interferes_only_when_shots_overlap(made, tmp_path):
    assert (made("< cube.rsf sfrrblend delay=2 jitter=0.5").data == CUBE).all()
    blended = made("< noisy.rsf sfrrblend record=record.rsf times=times.rsf").data
    record, times = (io.read(tmp_path / f"{name}.rsf").data for name in ("record", "times"))
    assert record.sum() == pytest.approx(NOISY.sum(), abs=1e-3)
    assert (record[int(times[2, 5]) :][:64] == blended[2, 5]).all()
    assert qc.snr(blended, NOISY) < 3


@pytest.mark.parametrize(
    ("command", "word"),
    [
        ("sfrrsynth model=quiaro n2=5", "takes no n2="),
        ("sfrrsynth model=planes p2=1,2 mag=1", "equally long"),
        ("sfrrsynth model=planes p3=1", "add n3="),
        ("< cube.rsf sfrrnoise snr=1 var=2", "one of them"),
        ("< cube.rsf sfrradd scale=0 | sfrrnoise snr=1", "all zero"),
        ("< nan.rsf sfrrnoise snr=1", "i1=5 i2=2 i3=1"),
        ("< cube.rsf sfrrsnr ref=nan.rsf", "NaN"),
        ("< cube.rsf sfrrwindow n3=2 | sfrrsnr ref=cube.rsf", "64 x 12 x 2"),
        ("< cube.rsf sfrrsimilarity other=noisy.rsf", "rect1="),
        ("< cube.rsf sfrrseislet dip=noisy.rsf", "64 x 12 x 9 x 2"),
        ("< cube.rsf sfrrfk pclip=0", "percentage"),
    ],
)
def test_mistakes_get_one_line(made, shell, tmp_path, command, word):
    damaged = CUBE.copy()
    damaged[1, 2, 5] = np.nan
    io.write(tmp_path / "nan.rsf", damaged)
    failed = shell(f"{command} > out.rsf", check=False)
    assert failed.returncode != 0
    assert word in failed.stderr
    assert failed.stderr.count("\n") == 1

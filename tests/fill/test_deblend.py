"""Blending between samples, and its inversion."""

import numpy as np
import pytest

import rsfrank
from rsfrank import DataWarning, InputError, io, snr
from rsfrank.engine.planning.settings import Settings
from rsfrank.fill.deblend import Deblend
from rsfrank.fill.firing import Firing
from rsfrank.io import Axis

DT, SAMPLES = 0.004, 128


def ricker(time):
    a = (0.1 * np.pi * time) ** 2
    return (1 - 2 * a) * np.exp(-a)


def survey(*shape, seed=0):
    """A gather, its firing times, and the record worked out from the events' equations."""
    times = np.random.default_rng(seed).uniform(0, SAMPLES, shape).cumsum().reshape(shape)
    x = sum(np.linspace(-1, 1, n).reshape(-1, *[1] * axis) for axis, n in enumerate(shape[::-1]))
    arrivals = [35 + 0 * x, 60 + 12 * x / len(shape), 85 + 15 * (x / len(shape)) ** 2]
    gather = sum(ricker(np.arange(SAMPLES) - each[..., None]) for each in arrivals)
    record = np.zeros(int(np.ceil(times.max())) + SAMPLES)
    for at in np.ravel([each + times for each in arrivals]):
        near = np.arange(int(at) - 20, int(at) + 20)
        record[near] += ricker(near - at)
    return gather, times, record


GATHER, TIMES, RECORD = survey(40)


def test_shots_are_blended_between_samples():
    np.testing.assert_allclose(rsfrank.blend(GATHER, TIMES), RECORD, atol=1e-5)


def test_cutting_is_the_adjoint_of_blending():
    rng, firing = np.random.default_rng(1), Firing(np.array([0, 3.25, 9, 9.5]), 10)
    gather, record = rng.standard_normal((4, 10)), rng.standard_normal(20)
    assert firing.blend(gather) @ record == pytest.approx(np.vdot(gather, firing.cut(record)))


@pytest.mark.parametrize("shape", [(40,), (14, 17), (7, 8, 9), (4, 4, 3, 4)])
def test_shots_are_separated_and_blend_back_into_the_record(shape):
    gather, times, record = survey(*shape)
    separated = rsfrank.deblend(record, times=times, n1=SAMPLES)
    assert snr(Firing(times, SAMPLES).cut(record).reshape(gather.shape), gather) < 1
    assert snr(separated, gather) > (25 if len(shape) < 4 else 12)
    assert snr(rsfrank.blend(separated, times), record) > 40


def test_rounding_the_times_loses_signal():
    exact, rounded = (rsfrank.deblend(RECORD, times=t, n1=SAMPLES) for t in (TIMES, TIMES.round()))
    assert snr(exact, GATHER) > snr(rounded, GATHER) + 10


def test_a_long_line_goes_in_parts_whatever_the_threads():
    gather, times, record = survey(300)
    assert Deblend(record.shape, times, SAMPLES, Settings(w2=130)).space[0].number > 2
    one, two = (rsfrank.deblend(record, times=times, n1=SAMPLES, w2=130, threads=n) for n in (1, 2))
    np.testing.assert_array_equal(one, two)
    assert np.abs(one - gather).max() < 0.1


def test_two_vessels_on_one_line_are_separated_whole():
    times = (np.arange(300) % 150) * 1.5 * SAMPLES + np.random.default_rng(2).uniform(0, 60, 300)
    gather = survey(300)[0]
    separated = rsfrank.deblend(rsfrank.blend(gather, times), times=times, n1=SAMPLES, w2=130)
    assert snr(separated, gather) > 25


def test_even_waits_are_reported():
    times = 64 * np.arange(40)
    with pytest.warns(DataWarning, match="even intervals"):
        rsfrank.deblend(rsfrank.blend(GATHER, times), times=times, n1=SAMPLES)


@pytest.fixture
def files(tmp_path):
    io.write(tmp_path / "gather.rsf", GATHER, [Axis(SAMPLES, DT), Axis(40, 25, 100, "Shot", "m")])
    io.write(tmp_path / "record.rsf", np.stack([RECORD, 0 * RECORD, -RECORD]), d1=DT)
    for name, times in (("samples", TIMES), ("seconds", TIMES * DT), ("early", TIMES - 100)):
        io.write(tmp_path / f"{name}.rsf", times)
    return tmp_path


@pytest.mark.parametrize("words", ["", "between=y", "fire=seconds.rsf"])
def test_the_program_takes_what_sfrrblend_writes(words, files, shell):
    shell(f"< gather.rsf sfrrblend delay=0.5 {words} record=one.rsf times=times.rsf > cut.rsf")
    assert not shell(f"< one.rsf sfrrdeblend times=times.rsf n1={SAMPLES} > out.rsf").stderr
    out = io.read(files / "out.rsf")
    assert out.axes == io.read(files / "gather.rsf").axes and snr(out.data, GATHER) > 25
    assert (io.read(files / "times.rsf").data % 1).any() == bool(words)


@pytest.mark.parametrize("unit", ["samples", "seconds"])
def test_each_receiver_is_separated_from_times_in_either_unit(unit, files, shell):
    shell(f"< record.rsf sfrrdeblend times={unit}.rsf n1={SAMPLES} > out.rsf")
    assert snr(io.read(files / "out.rsf").data, np.stack([GATHER, 0 * GATHER, -GATHER])) > 25


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("< record.rsf sfrrdeblend times=samples.rsf n1=140", "do not fit the record"),
        ("< record.rsf sfrrdeblend times=seconds.rsf n1=140", "do not fit the record"),
        ("< record.rsf sfrrdeblend times=samples.rsf n1=128 unit=seconds", "do not fit"),
        ("< record.rsf sfrrdeblend times=early.rsf n1=128", "for shot 0"),
        ("< record.rsf sfrrblend fire=samples.rsf", "40 times, but there are 3 shots"),
    ],
)
def test_bad_input_gets_one_clear_line(command, message, files, shell):
    result = shell(f"{command} > out.rsf", check=False)
    assert result.returncode == 1 and result.stderr.count("\n") == 1 and message in result.stderr


def test_times_that_are_not_numbers_are_refused():
    with pytest.raises(InputError, match="nan for shot 3"):
        rsfrank.deblend(RECORD, times=np.where(np.arange(40) == 3, np.nan, TIMES), n1=SAMPLES)


def test_a_recorded_gather_beats_the_published_result_of_pylops(shared):
    gather = io.read(shared / "field/viking-gather.rsf").data
    seconds = np.loadtxt(shared / "field/viking-firing-times.txt")
    separated = rsfrank.deblend(rsfrank.blend(gather, seconds / DT), DT, times=seconds, n1=1000)
    assert snr(separated, gather) > 18.3

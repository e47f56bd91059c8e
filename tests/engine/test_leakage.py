"""A filter that removes signal says so, with where and a cure that works. Others stay silent."""

import re
import warnings

import numpy as np
import pytest

import rsfrank
from reference import planes, snr, with_noise
from rsfrank import io
from rsfrank.synth import Noise, field_noise, plane_waves, poststack
from rsfrank.synth.wavelets import ricker

DT = 0.004


def filtered(name, data, dt=DT, **options):
    """The result, and the text of its one warning of leakage or else an empty string."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", rsfrank.LeakageWarning)
        result = getattr(rsfrank, name)(data, dt, **options)
    texts = [str(each.message) for each in caught if each.category is rsfrank.LeakageWarning]
    assert len(texts) <= 1
    return result, "".join(texts)


def gather(offsets, statics=0.0, events=6, samples=256):
    """Hyperbolas, for offsets in km."""
    rng = np.random.default_rng(0)
    time = np.arange(samples) * DT - statics * rng.standard_normal((*offsets.shape, 1))
    arrivals = np.linspace(0.1, 0.8, events) * samples * DT
    return sum(ricker(time - np.hypot(t, offsets / (1.8 + t))[..., None], 25) for t in arrivals)


def harmed_in_one_place():
    """Three dips cross in a corner of the record; elsewhere there is one flat event."""
    data = np.tile(ricker(np.arange(600) * DT - 0.3, 25), (200, 1))
    data[130:170, 384:512] = planes((40,), 3, 128, equal=True)
    return with_noise(data, 25)


@pytest.mark.parametrize("name", ["mssa", "drr", "odrr"])
@pytest.mark.parametrize("space", [(60,), (20, 20), (8, 8, 8)])
def test_too_low_a_rank_is_reported_and_the_right_one_is_not(name, space):
    data = with_noise(planes(space, 4, 128, equal=True), 8)
    assert "a rank above 1" in filtered(name, data, rank=1, dim=data.ndim)[1]
    assert not filtered(name, data, rank=4, dim=data.ndim)[1]


def test_steep_dips_are_reported():
    data = with_noise(plane_waves((60, 400), DT, [(7,), (-5,), (9,), (-8,)]), 15)
    assert filtered("drr", data, rank=1)[1]


def test_an_ungained_shot_is_told_to_use_agc():
    offsets = np.abs(np.arange(60) - 29.5) * 0.025
    roll = ricker(np.arange(300) * DT - 0.08 - offsets[:, None] / 0.9, 12)
    data = (gather(offsets, samples=300) + 3 * roll) / offsets[:, None]
    plain, text = filtered("drr", data)
    assert "agc=0.5" in text
    gained, text = filtered("drr", data, agc=0.5)
    assert "agc=" not in text
    assert snr(gained, data) > snr(plain, data) + 3


def test_diagonal_events_are_told_to_leave_the_eigenimage_embedding():
    stations = np.arange(24) * 0.04
    cube = gather(stations[:, None] - stations, events=3, samples=128)
    plain, text = filtered("rpca", cube)
    assert "embed=c,c" in text
    assert snr(filtered("rpca", cube, embed="c,c")[0], cube) > snr(plain, cube) + 3


def test_statics_are_named_on_a_line_and_cured_in_a_cube():
    line = with_noise(gather(np.arange(30) * 0.0125, statics=0.005), 20)
    assert "statics" in filtered("drr", line)[1]
    shots, receivers = 0.005 * np.random.default_rng(0).standard_normal((2, 20, 1))
    time = np.arange(128) * DT + shots[:, None] + receivers
    cube = with_noise(ricker(time - 0.15, 25) - ricker(time - 0.35, 25), 20)
    assert "embed=e,e" in filtered("drr", cube, rank=2)[1]
    assert not filtered("drr", cube, rank=2, embed="e,e")[1]


def test_a_loud_trace_that_takes_up_the_rank_is_told_to_use_robust():
    data = with_noise(planes((40,), 2, 128), 15)
    data[20] += 30 * np.random.default_rng(0).standard_normal(128)
    assert "robust=y" in filtered("drr", data, rank=2)[1]
    assert not filtered("drr", data, rank=2, robust=True)[1]


def test_harm_to_the_weak_part_of_a_record_is_not_hidden_by_noise_in_the_strong_part():
    data = with_noise(np.tile(planes((60,), 4, 128, equal=True), 8), 15)
    data[:, :200] = 100 * np.random.default_rng(0).standard_normal((60, 200))
    assert filtered("drr", data, rank=1)[1]


@pytest.mark.parametrize("db", [-10, 0, 10, 40])
@pytest.mark.parametrize("name", ["mssa", "drr", "odrr", "autorank"])
def test_white_noise_is_no_alarm(name, db):
    assert not filtered(name, with_noise(planes((60,), 3, 256), db))[1]


@pytest.mark.parametrize("seed", range(4))
def test_field_like_noise_is_no_alarm(seed):
    clean = poststack((1, 100, 300), DT)[0]
    data = clean + clean.std() * field_noise(clean.shape, DT, seed)
    assert not filtered("odrr", data, robust=True)[1]


def test_hum_narrow_noise_mixed_noise_and_an_offset_are_no_alarm():
    clean, rng = planes((60,), 2, 256), np.random.default_rng(0)
    hum = np.cos(2 * np.pi * (50 * DT * np.arange(256) + rng.random((60, 1))))
    white = rng.standard_normal((62, 256))
    for noise in (hum, Noise(std=3, band=(4, 10)).add(0 * clean, DT), white[2:] + white[1:-1]):
        assert not filtered("drr", clean + clean.std() * noise, rank=3)[1]

    class Centring(rsfrank.Method):
        def __call__(self, slices, solver):
            slices[0] = 0
            return rsfrank.Filtered(slices, np.ones((*slices.shape[:2], 1)))

    result, text = filtered("denoise", with_noise(clean, 10) + 5, method=Centring(), w1=0)
    assert (abs(result.mean()) < 0.01, text) == (True, "")


@pytest.mark.parametrize("name", ["drr", "autorank", "rpca"])
@pytest.mark.parametrize("band", [{"fmax": 20}, {"fmin": 30}, {"fmin": 15, "fmax": 40}], ids=str)
def test_what_lies_outside_the_band_is_no_alarm(name, band):
    data = with_noise(planes((60,), 2, 256), 20)
    result, text = filtered(name, data, **band)
    assert (snr(result, data) < 10, text) == (True, "")


def test_harm_inside_a_band_and_among_gaps_is_still_reported():
    data = with_noise(planes((60,), 4, 256, equal=True), 15)
    assert filtered("drr", data, rank=1, fmin=5, fmax=60)[1]
    live = np.arange(60) % 9 != 4
    assert filtered("drr", data, rank=1, mask=live)[1]
    assert not filtered("drr", data, rank=4, mask=live)[1]
    assert not filtered("drr", data, rank=1, mask=live, keep=True)[1]


@pytest.mark.parametrize("scale", [1e-35, 1e35])
def test_units_threads_and_the_check_itself_change_nothing(scale):
    data = harmed_in_one_place()
    result, text = filtered("mssa", data, rank=1, w2=10, threads=1)
    assert text == filtered("mssa", data * np.float32(scale), rank=1, w2=10, threads=2)[1] != ""
    unchecked, silence = filtered("mssa", data, rank=1, w2=10, leakcheck=False)
    assert (np.array_equal(unchecked, result), silence) == (True, "")


@pytest.mark.parametrize("where", ["", "scheduler=local threads=1"])
def test_a_program_says_where_in_one_line_in_the_units_of_the_axes(shell, tmp_path, where):
    data = harmed_in_one_place()
    axes = [
        io.Axis(600, 4, 1000, "Time", "ms"),
        io.Axis(200, 25, 5000, "Distance", "m"),
        io.Axis(3, 10, 700, "Shot"),
    ]
    io.write(tmp_path / "in.rsf", np.stack([0 * data, 0 * data, data]), axes)
    [line] = shell(f"< in.rsf sfmssa rank=1 w2=10 dim=2 {where} > out.rsf").stderr.splitlines()
    place = re.search(r"Time (\d+) to (\d+) ms, Distance (\d+) to (\d+) m, Shot 720,", line)
    early, late, near, far = map(int, place.groups())
    assert line.startswith("sfmssa: warning: signal was removed")
    assert 1000 + 4 * 384 < (early + late) / 2 < 1000 + 4 * 512
    assert 5000 + 25 * 130 < (near + far) / 2 < 5000 + 25 * 170
    assert not shell("< in.rsf sfmssa rank=1 w2=10 dim=2 leakcheck=n > out.rsf").stderr


def test_default_drr_on_the_raw_shot(shared, shell):
    read = f"sfrrsegyread tape='{shared}/awkward/raw_shot.sgy' keys=trace"
    assert "agc=0.5" in shell(f"{read} | sfdrr > out.rsf").stderr


def test_a_run_of_channels_that_share_loud_noise_is_no_lost_signal():
    clean = rsfrank.poststack((1, 80, 400))[0]
    noisy = with_noise(clean, 10)
    noisy[37:41] += 6 * clean.std() * np.random.default_rng(1).standard_normal(400)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        filtered = rsfrank.autorank(noisy, DT)
    assert rsfrank.snr(filtered, clean) > 10


def test_the_fibre_record_loses_its_noisy_channels_without_a_warning(shared):
    record = rsfrank.io.read(shared / "field/forge-das.rsf")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", ".*run sfrrcommon first")  # which this record does need
        levels = rsfrank.autorank(record).std(axis=1)
    assert levels[494:500].max() < 1.5 * np.median(levels)

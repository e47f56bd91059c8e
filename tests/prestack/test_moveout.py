"""Moveout against events that are computed at their true times."""

import numpy as np
import pytest

import rsfrank
from rsfrank import InputError, io
from rsfrank.io import Axis

DT = 0.004
TIME = np.arange(400) * DT
OFFSETS = np.arange(0, 1501, 100.0)
AXES = [Axis(len(TIME), DT, 0, "Time", "s"), Axis(len(OFFSETS), 100, 0, "Offset", "m")]
PICKS = np.array([[0, 1800], [0.5, 2000], [1.5, 2900]])


def wavelets(time, hertz=30):
    squares = [(np.pi * hertz * (time - start)) ** 2 for start in (0.55, 0.9, 1.3)]
    return sum((1 - 2 * each) * np.exp(-np.minimum(each, 60)) for each in squares)


def arrivals(offsets, speeds):
    return np.hypot(TIME, offsets[..., None] / speeds)


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_each_sample_comes_from_its_hyperbola():
    gather = np.tile(wavelets(TIME), (len(OFFSETS), 1))
    flat = rsfrank.nmo(gather, DT, velocity=PICKS, coord=OFFSETS)
    assert rsfrank.snr(flat, wavelets(arrivals(OFFSETS, np.interp(TIME, *PICKS.T)))) > 55
    np.testing.assert_array_equal(flat[0], gather[0])


@pytest.mark.parametrize("velocity", [1800, PICKS, [[0, 1200], [1, 4500]]])
def test_there_and_back_returns_all_that_follows_the_direct_wave(velocity):
    noise = np.random.default_rng(0).standard_normal((len(OFFSETS), 2 * len(TIME)))
    band = np.fft.rfftfreq(noise.shape[1], DT) < 70
    gather = np.fft.irfft(np.fft.rfft(noise) * band)[:, : len(TIME)]
    flat = rsfrank.nmo(gather, velocity=velocity, axes=AXES)
    back = rsfrank.nmo(flat, velocity=velocity, axes=AXES, inv=True)
    speeds = np.interp(TIME, *np.transpose(velocity)) if np.ndim(velocity) else velocity
    first = arrivals(OFFSETS, speeds).min(axis=1, keepdims=True)
    assert rsfrank.snr(back[first <= TIME], gather[first <= TIME]) > 40
    assert not back[first - 1e-9 > TIME].any()


def test_a_record_may_start_before_or_after_the_shot():
    for start in (-0.1, 0.3):
        time, axes = TIME + start, [Axis(len(TIME), 4, 1000 * start, "Time", "ms"), AXES[1]]
        gather = np.tile(wavelets(time), (len(OFFSETS), 1))
        flat = rsfrank.nmo(gather, velocity=4000, axes=axes)
        assert (
            rsfrank.snr(flat, wavelets(np.hypot(time, OFFSETS[:, None] / 4000)) * (time >= 0)) > 50
        )
        assert rsfrank.snr(rsfrank.nmo(flat, velocity=4000, axes=axes, inv=True), gather) > 40


def test_only_stretch_mutes():
    ones = np.ones((len(OFFSETS), len(TIME)))
    assert rsfrank.nmo(ones, velocity=2000, axes=AXES)[:, :300].min() > 0.99
    muted = rsfrank.nmo(ones, velocity=2000, axes=AXES, stretch=0.25)
    # t / t0 = 1.25 where t0 = x / (0.75 v).
    np.testing.assert_allclose(TIME[(muted > 0).argmax(axis=1)], OFFSETS / 1500, atol=1.01 * DT)


def test_a_volume_has_two_offset_axes_wherever_they_stand():
    hx, hy = Axis(3, 400, -400, "hxline"), Axis(2, 300, 200, "hiline")
    volume = np.tile(wavelets(TIME), (2, 4, 3, 1))
    flat = rsfrank.nmo(volume, velocity=2000, axes=[AXES[0], hx, Axis(4, label="xline"), hy])
    offsets = np.hypot([[[200]], [[500]]], [-400, 0, 400]) + np.zeros((4, 1))
    assert rsfrank.snr(flat, wavelets(arrivals(offsets, 2000))) > 55


@pytest.mark.parametrize(
    "table",
    [
        b"0 1800\n0.5 2000\n1.5 2900",
        b"# line 7, 1998\n\nTime (s)\tVrms (m/s)\r\n0\t1800\r\n.5\t2e3 # picked\r\n1.5\t2900\r\n",
        b'\xef\xbb\xbf"t","v"\n0,1800\n0.5,2000\n1.5,2900\n',
        b"0, 1800\n0.5, 2000\n1.5, 2900\n",
        b"Zeit;Geschwindigkeit\n0,0;1800\n0,5;2000,0\n1,5;2900\n",
        b"velocity_ms twt_ms\n1800 0\n2000 500\n2900 1500\n",
        b",time,velocity\n0,0,1800\n1,0.5,2000\n2,1.5,2900\n",
        b"time,velocity,Remarks\n0,1800,sea floor\n0.5,2000,\n1.5,2900,checked\n",
        b"Line 7\n0 1800\n0.5 2000\n1.5 2900",
        b"time vint vrms\n0 1800 1800\n0.5 2200 2000\n1.5 3300 2900",
        "\uff10 1800\n0.5 2000\n1.5 2900".encode(),
        b"tnmo=0,0.5,1.5\nvnmo=1800,2000,2900\n",
        "time velocity\n0 1800\n0.5 2000\n1.5 2900\n".encode("utf-16"),
    ],
)
def test_tables_as_people_save_them(table, tmp_path):
    (tmp_path / "v.txt").write_bytes(table)
    gather = np.tile(wavelets(TIME), (len(OFFSETS), 1))
    found, wanted = (rsfrank.nmo(gather, velocity=v, axes=AXES) for v in ("v.txt", PICKS))
    np.testing.assert_allclose(found, wanted, atol=1e-9)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("0 1800\n1 0", "velocity of 0"),
        ("0 1800\n1 -2000", "velocity of -2000"),
        ("0 1800\n1 2500\n0.5 2000", "time 0.5 after 1"),
        ("0 1.8\n1 2.5", "km/s"),
        ("0 1.8\n1 2500", "km/s and m/s"),
        ("0 1800\n1 nan", "line 2"),
        ("0 nan\n1 1800", "line 1"),
        ("0 1800\n1", "line 2"),
        ("nan 1800\n1 2000", "line 1"),
        ("O.1 1800\n1 2000", "line 1"),
        ("time,velocity\n#DIV/0!,1800\n1,2000", "line 2"),
        ("time,velocity\nabout 0,1800\n1,2000", "line 2"),
        ('time,velocity\n0,"1,800"\n1,"2,000"', "thousands"),
        ("depth velocity\n0 1800\n900 2000", "against depth"),
        ("Time (s), Interval velocity\n0,1800\n1,2000", "interval"),
        ("twt vint\n0 1800\n1 2000", "interval"),
        ("5 0 1800\n5 1 2000", "3 numbers"),
        ("time velocity", "no numbers"),
    ],
)
def test_wrong_tables_are_refused(table, cause, tmp_path):
    (tmp_path / "v.txt").write_text(table)
    with pytest.raises(InputError, match=cause):
        rsfrank.nmo(np.ones((len(OFFSETS), len(TIME))), velocity="v.txt", axes=AXES)


def test_units_must_agree():
    gather, in_km = np.tile(wavelets(TIME), (len(OFFSETS), 1)), OFFSETS / 1000
    wanted = rsfrank.nmo(gather, DT, velocity=2000, coord=OFFSETS)
    assert rsfrank.snr(rsfrank.nmo(gather, DT, velocity=2, coord=in_km), wanted) > 60
    with pytest.warns(rsfrank.DataWarning, match="unit"):
        rsfrank.nmo(gather, DT, velocity=2000, coord=in_km)
    with pytest.raises(InputError, match="no axis is an offset"):
        rsfrank.nmo(gather, velocity=2000, axes=[AXES[0], Axis(len(OFFSETS), 1, 1, "Trace")])


def test_a_field_serves_gathers_and_listed_traces_alike(shell):
    cdps = np.arange(100, 105)
    speeds = 1800 + 50 * (cdps[:, None, None] - 100) + 500 * TIME
    wanted = wavelets(arrivals(OFFSETS, speeds))
    gathers = np.tile(wavelets(TIME), (len(cdps), len(OFFSETS), 1))
    io.write("in.rsf", gathers, [*AXES, Axis(5, 1, 100, "CDP")])
    io.write("each.rsf", speeds[:, 0], d1=DT)
    io.write("coarse.rsf", speeds[::4, 0, ::399], d1=399 * DT, o2=100, d2=4, label2="CMP")
    rows = np.stack(np.broadcast_arrays(OFFSETS, cdps[:, None]), axis=-1).reshape(-1, 2)
    io.write("c.rsf", rows, label1="offset,cdp")
    for words in ("velocity=each.rsf", "velocity=coarse.rsf", "velocity=coarse.rsf coord=c.rsf"):
        shell(f"sfrrnmo {words} < in.rsf > out.rsf")
        assert rsfrank.snr(io.read("out.rsf").data, wanted) > 55
    done = shell("sfrrnmo velocity=each.rsf coord=c.rsf < in.rsf > out.rsf", check=False)
    assert "misses the data's cdp" in done.stderr


def test_moveout_lets_an_aliased_shot_be_interpolated():
    offsets = 100 + 12.5 * np.arange(121)
    squares = [
        (np.pi * 35 * (TIME - np.hypot(start, offsets[:, None] / speed))) ** 2
        for start, speed in [(0.3, 1500), (0.5, 1560), (0.8, 1650)]
    ]
    shot = sum((1 - 2 * each) * np.exp(-np.minimum(each, 60)) for each in squares)
    flat = rsfrank.interp(rsfrank.nmo(shot[::5], DT, velocity=1500, coord=offsets[::5]), up=5)
    around = rsfrank.nmo(flat, DT, velocity=1500, coord=offsets, inv=True)
    assert rsfrank.snr(around, shot) > rsfrank.snr(rsfrank.interp(shot[::5], up=5), shot) + 8

"""sfrrlinear, on gathers whose noise is known."""

import numpy as np
import pytest

import rsfrank
from rsfrank import InputError, io, snr
from rsfrank.coherent.events import Beam, split

DT = 0.004
TIME = DT * np.arange(400)
OFFSETS = 60 + 10.0 * np.arange(64)


def pulse(delays, peak=22):
    phase = (np.pi * peak * (TIME - delays[..., None])) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def reflections(offsets, noise=0.02):
    events = [(0.3, 1), (0.55, -0.7), (0.8, 0.9), (1.1, 0.6), (1.35, -0.8)]
    clean = sum(size * pulse(np.hypot(t, offsets / (2200 + 600 * t))) for t, size in events)
    return clean + noise * np.random.default_rng(4).standard_normal(clean.shape)


def roll(offsets, speed=600, start=0.1):
    return 5 * pulse(start + np.abs(offsets) / speed, 14)


def linear(data, **options):
    return rsfrank.linear(data, DT, **{"vmax": 1200, "fmax": 50} | options)


def share(result, event):
    return np.sum(result * event) / np.sum(event**2)


@pytest.mark.parametrize("uneven", [False, True])
def test_a_slice_splits_into_the_waves_that_made_it(uneven):
    x = np.arange(32) - 15.5 + uneven * np.random.default_rng(0).uniform(-0.3, 0.3, 32)
    poles = np.array([-0.03 - 0.31j * 2 * np.pi, 0.02j * 2 * np.pi, 0.01 + 0.2j * 2 * np.pi])
    parts = np.array([[3], [1j], [-2]]) * np.exp(np.outer(poles, x))
    x, slices = x.astype("f4"), parts.sum(axis=0)[None].astype("c8")
    events = split(slices, x, Beam.of(x), 3, np.ones(1, bool))
    order = events.wavenumbers[0].argsort()
    assert events.wavenumbers[0, order] == pytest.approx([-0.31, 0.02, 0.2], abs=5e-4)
    assert np.abs(events.parts[0, order] - parts).max() < 0.05


@pytest.mark.parametrize(("dx", "least"), [(10, 15), (25, 8)])
def test_slow_events_go_and_reflections_stay(dx, least):
    """At 25 m, the noise is aliased above 12 Hz, and passes for a flat event at 24 Hz."""
    offsets = 20 + dx * np.arange(36.0)
    clean = reflections(offsets)
    noisy = clean + roll(offsets)
    filtered, noise = linear(noisy, dx=dx, noise=True)
    assert snr(noisy, clean) < -9
    assert snr(filtered, clean) > least
    assert np.allclose(filtered + noise, noisy)


def test_tiles_widen_on_a_dense_spread():
    offsets = 60 + np.arange(240.0)
    clean = reflections(offsets)
    assert snr(linear(clean + roll(offsets), dx=1), clean) > 15


@pytest.mark.filterwarnings("ignore:next to nothing")
@pytest.mark.parametrize("dx", [5, 25])
@pytest.mark.parametrize("noise", [0, 0.05])
def test_a_gather_without_slow_events_comes_back(dx, noise):
    data = reflections(dx * np.arange(64.0), noise)
    assert snr(linear(data, dx=dx), data) > 30


def test_it_says_when_it_found_nothing():
    with pytest.warns(rsfrank.DataWarning, match="no slow events were found"):
        linear(reflections(OFFSETS, noise=0), dx=10)


@pytest.mark.parametrize(
    ("options", "removed"),
    [
        ({}, [1, 1, 1]),
        ({"vmin": 650}, [0, 1, 1]),
        ({"side": "positive"}, [1, 1, 0]),
        ({"side": "negative"}, [0, 0, 1]),
        ({"side": "outward", "coord": -OFFSETS}, [1, 1, 0]),
        ({"side": "positive", "coord": -OFFSETS}, [0, 0, 1]),
    ],
)
def test_speeds_and_sides_choose_the_events(options, removed):
    events = [roll(OFFSETS, 500, 0), roll(OFFSETS, 900, 0.1), roll(OFFSETS, -800, 1.45)]
    data = reflections(OFFSETS) + sum(events)
    _, noise = linear(data, noise=True, **{"coord": OFFSETS} | options)
    assert [share(noise, event) for event in events] == pytest.approx(removed, abs=0.12)


def test_the_sides_of_a_split_spread_are_parted():
    offsets = 10.0 * np.arange(-40, 33)
    clean = reflections(offsets)
    assert snr(linear(clean + roll(offsets), coord=offsets, side="outward"), clean) > 15


def test_true_offsets_serve_a_3d_shot():
    y, x = np.meshgrid([80.0, 300.0], 10.0 * np.arange(-30, 34), indexing="ij")
    offsets = np.hypot(x, y)
    clean = reflections(offsets)
    noisy = clean + roll(offsets)
    filtered = linear(noisy, coord=offsets)
    assert snr(filtered, clean) > max(10, snr(linear(noisy, dx=10), clean) + 6)
    assert np.array_equal(linear(noisy, coord=np.stack([x, y], axis=-1)), filtered)
    assert np.array_equal(linear(noisy.T, coord=offsets.T, axis=0).T, filtered)


def test_traces_may_come_in_any_order():
    clean, order = reflections(OFFSETS), np.random.default_rng(0).permutation(64)
    filtered = linear((clean + roll(OFFSETS))[order], coord=OFFSETS[order])
    assert snr(filtered, clean[order]) > 15


def test_an_ungained_record_with_poor_coupling_is_cleaned_at_all_times():
    coupling = np.exp(0.25 * np.random.default_rng(1).standard_normal((64, 1)))
    decay = 1e20 * coupling / (OFFSETS[:, None] * (TIME + 0.15)) ** 1.5
    clean = reflections(OFFSETS)
    assert snr(linear((clean + roll(OFFSETS)) * decay, dx=10) / decay, clean) > 10


def test_dead_traces_mutes_and_wild_traces_stay_as_they_are():
    live = OFFSETS[:, None] / 1500 < TIME
    live[[5, 6, 30, 63]] = False
    clean = reflections(OFFSETS) * live
    noisy = clean + roll(OFFSETS) * live
    noisy[45] = clean[45] = 100 * np.random.default_rng(0).standard_normal(400)
    live[45] = False
    filtered = linear(noisy, dx=10)
    assert np.allclose(filtered[~live], clean[~live], atol=0)
    assert snr(filtered[live], clean[live]) > 12


def test_the_program_streams_a_long_line_as_the_function_does(shell, tmp_path):
    x = 10.0 * np.arange(400)
    clean = pulse(0.4 + x / 9000)
    data = (clean + sum(roll(x, 700, start) for start in np.arange(-5, 1.0))).astype("f4")
    io.write(tmp_path / "in.rsf", data, d1=DT, d2=10)
    shell("< in.rsf sfrrlinear vmax=1200 fmax=50 threads=2 memsize=40 noise=n.rsf > out.rsf")
    filtered, noise = (io.read(tmp_path / name).data for name in ("out.rsf", "n.rsf"))
    assert np.array_equal(filtered, linear(data, dx=10, threads=1))
    assert np.allclose(filtered + noise, data, atol=1e-5)
    assert snr(filtered, clean) > snr(data, clean) + 20


@pytest.mark.parametrize(
    ("header", "words", "message"),
    [
        ({}, "vmax=900", "spacing is unknown, since axis 2 only counts traces; give dx="),
        ({"d2": 1, "label2": "Channel"}, "vmax=900", "spacing is unknown"),
        ({"d2": 0.01, "unit2": "km"}, "vmax=900", "in the offsets' unit per second"),
        ({"d2": 10}, "vmax=0.9", "in the offsets' unit per second"),
        ({"d2": 10}, "vmax=900 vmin=1000", "lower vmin"),
        ({"d2": 10}, "vmax=900 w2=3", "too narrow"),
        ({"d2": 10}, "vmax=900 coord=in.rsf", "coord=in.rsf is 400 x 64"),
    ],
)
def test_bad_input_gets_one_line(shell, tmp_path, header, words, message):
    io.write(tmp_path / "in.rsf", reflections(OFFSETS), d1=DT, **header)
    result = shell(f"< in.rsf sfrrlinear {words} > out.rsf", check=False)
    assert result.returncode and message in result.stderr and result.stderr.count("\n") == 1


def test_nan_is_refused_or_set_aside():
    clean = reflections(OFFSETS)
    data = clean + roll(OFFSETS)
    data[9, 380] = np.nan
    with pytest.raises(InputError, match="nan=missing"):
        linear(data, dx=10)
    with pytest.warns(rsfrank.DataWarning, match="1 sample"):
        assert snr(linear(data, dx=10, nan="missing"), clean) > 15


@pytest.mark.filterwarnings("error")
def test_a_strength_of_zero_passes_the_data_to_the_bit():
    data = rsfrank.add_noise(rsfrank.plane_waves((48, 200), 0.004, dips=[3]), snr=10)
    filtered, noise = rsfrank.linear(data, 0.004, dx=10, vmax=1500, strength=0, noise=True)
    assert np.array_equal(filtered, data) and not noise.any()


@pytest.mark.filterwarnings("error")
def test_offsets_in_kilometres_do_not_cost_the_reflections_in_silence():
    data = reflections(OFFSETS) + roll(OFFSETS)
    rsfrank.linear(data, DT, dx=25, vmax=3000)
    with pytest.warns(rsfrank.DataWarning, match="signal may have been removed.*unit per second"):
        rsfrank.linear(data, DT, dx=0.05, vmax=1200)

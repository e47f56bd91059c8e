import numpy as np
import pytest

from rsfrank.errors import InputError
from rsfrank.qc import snr, spectra
from rsfrank.synth import Noise, field_noise, plane_waves

DT = 0.004
CLEAN = plane_waves((20, 30, 250), DT, [(0.5, -1), (1, 0.3)])


def added(**settings):
    return Noise(**settings).add(CLEAN, DT) - CLEAN


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
@pytest.mark.parametrize("shaping", [{}, {"band": (5, 10, 50, 60), "ramp": (0, 1)}])
def test_snr_is_met_exactly(scale, shaping):
    clean = CLEAN * np.float32(scale)
    assert snr(Noise(snr=-7.5, **shaping).add(clean, DT), clean) == pytest.approx(-7.5, abs=1e-4)


def test_white_noise_is_gaussian_with_the_deviation_asked_for():
    noise = added(std=0.3)
    assert noise.std() == pytest.approx(0.3, rel=0.01)
    assert (noise**4).mean() / noise.var() ** 2 == pytest.approx(3, abs=0.1)


def test_the_seed_decides_the_noise():
    assert (added(std=1) == added(std=1)).all()
    assert abs(np.corrcoef(added(std=1).ravel(), added(std=1, seed=2).ravel())[0, 1]) < 0.02


def test_band_filters_white_noise_of_the_given_deviation():
    power = (spectra(added(std=2, band=(10, 30, 60, 80))) ** 2).mean(axis=(0, 1))
    assert power[[5, 20, 45, 70, 100]] == pytest.approx([0, 1, 4, 1, 0], rel=0.15, abs=1e-6)


@pytest.mark.parametrize("axis", [1, 2, 3])
def test_ramp_follows_its_axis(axis):
    noise = np.moveaxis(added(std=1, ramp=(0, 2), rampaxis=axis), -axis, 0)
    assert noise.std(axis=(1, 2)) == pytest.approx(np.linspace(0, 2, len(noise)), rel=0.12)


def test_erratic_traces_have_the_peak_asked_for():
    peaks = np.abs(added(erratic=0.1, peak=4)).max(axis=-1)
    assert peaks[peaks > 0] == pytest.approx([4 * np.abs(CLEAN).max()] * 60, rel=1e-5)


def test_hum_is_one_frequency_on_its_share_of_the_traces():
    noise = added(hum=0.05, humfreq=50, badsnr=-4.7)
    humming = noise[noise.any(axis=-1)]
    assert spectra(humming).argmax(axis=-1).tolist() == [50] * 30
    assert snr(CLEAN + noise, CLEAN) == pytest.approx(-4.7, abs=1e-4)


def test_dead_traces_are_zero_and_leave_the_other_noise_alone():
    noise = Noise(std=1, dead=0.25)
    live, data = noise.mask(CLEAN.shape), noise.add(CLEAN, DT)
    assert live.sum() == 450
    assert not data[~live].any()
    assert (data[live] == Noise(std=1).add(CLEAN, DT)[live]).all()


def test_noise_does_not_depend_on_the_blocks():
    noise = Noise(snr=3, band=(5, 60), ramp=(1, 3), rampaxis=3, erratic=0.05, hum=0.05, field=0)
    traces = CLEAN.reshape(-1, 250)[:, :249]
    whole = noise.add(traces.reshape(20, 30, 249), DT).reshape(-1, 249)
    blocks = noise.blocks(lambda: np.array_split(traces, 77), (20, 30, 249), DT)
    assert np.concatenate([a + b for a, b in blocks]) == pytest.approx(whole, abs=1e-5)


@pytest.mark.parametrize("shape", [(1,), (300,), (7, 301), (2, 3, 4, 5, 64)])
def test_field_noise_has_any_shape_a_unit_rms_and_follows_its_seed(shape):
    noise = field_noise(shape, DT, np.random.default_rng(3))
    assert (noise.shape, noise.dtype) == (shape, np.float32)
    assert np.mean(noise**2) == pytest.approx(1, rel=1e-4)
    assert (noise == field_noise(shape, DT, 3)).all()
    assert noise.size == 1 or (noise != field_noise(shape, DT, 4)).any()


def test_field_noise_differs_from_trace_to_trace_in_level_and_spectrum():
    noise = field_noise((1000, 500), DT, 0, bursts=0, hum=0, spikes=0)
    level = np.sqrt(np.mean(noise**2, axis=1))
    assert level.max() / level.min() == pytest.approx(100, rel=1e-3)
    assert np.abs(np.diff(np.log10(level))).max() > 1.5
    low, high = np.percentile(spectra(noise).argmax(axis=1), [10, 90])
    assert high > 4 * low
    balanced = noise / level[:, None]
    assert abs(np.mean(balanced[1:] * balanced[:-1])) < 0.02


def test_field_noise_has_bursts_hum_and_spikes_when_asked():
    def drawn(**chances):
        return field_noise((50, 1000), DT, 0, **{"bursts": 0, "hum": 0, "spikes": 0} | chances)

    def unsteadiness(noise):
        power = np.mean(noise.reshape(50, 20, 50) ** 2, axis=-1)
        return np.median(power.max(axis=1) / np.median(power, axis=1))

    assert unsteadiness(drawn(bursts=1)) > 4 * unsteadiness(drawn())
    assert (spectra(drawn(hum=1, humfreq=50)).argmax(axis=1) == 200).all()
    spiky = drawn(spikes=1)
    assert (np.abs(spiky).max(axis=1) > 6 * spiky.std(axis=1)).all()


def test_field_sets_its_level_exactly_and_leaves_the_other_noise_alone():
    assert snr(CLEAN + added(field=-3), CLEAN) == pytest.approx(-3, abs=1e-4)
    others = {"snr": 2, "erratic": 0.1, "hum": 0.1}
    assert added(field=0, **others) == pytest.approx(added(field=0) + added(**others), abs=1e-4)


@pytest.mark.parametrize(
    ("settings", "word"),
    [
        ({"snr": 0, "std": 1}, "one of them"),
        ({"std": 1e300}, "too strong"),
        ({"std": 1, "band": (60, 10)}, "rising"),
        ({"std": 1, "band": (200, 300)}, "none of the frequencies"),
        ({"std": 1, "ramp": (1,)}, "two or more"),
        ({"std": 1, "ramp": (0, 1), "rampaxis": 4}, "rampaxis"),
        ({"hum": 0.1, "humfreq": 200}, "humfreq"),
        ({"hum": 0.6, "erratic": 0.6}, "fractions"),
    ],
)
def test_bad_settings_are_named(settings, word):
    with pytest.raises(InputError, match=word):
        added(**settings)

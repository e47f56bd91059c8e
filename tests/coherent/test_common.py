"""sfrrcommon, and the measure that tells its noise from flat geology."""

import numpy as np
import pytest

import rsfrank
from rsfrank import io, snr
from rsfrank.qc.stripes import stripe_share

CHANNELS, SAMPLES = np.ogrid[:160, :400]


def pulse(delays, period=10):
    phase = (np.pi * (SAMPLES - delays) / period) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


APEX = pulse(np.hypot(90, 1.8 * (CHANNELS - 70)))


@pytest.fixture
def rng():
    return np.random.default_rng(5)


@pytest.fixture
def clean(rng):
    return APEX + pulse(230 + 0.8 * CHANNELS) + 0.04 * rng.standard_normal(APEX.shape)


@pytest.fixture
def stripes(rng):
    return rng.uniform(0.4, 1.6, (160, 1)) * rng.standard_normal(400)


def test_each_channel_loses_its_own_share_and_an_apex_stays(clean, stripes):
    filtered, noise = rsfrank.common(clean + stripes, noise=True)
    assert snr(filtered, clean) > 26
    assert np.allclose(filtered + noise, clean + stripes)
    top = np.s_[65:76, 80:100]
    assert np.sum((filtered * APEX)[top]) / np.sum(APEX[top] ** 2) == pytest.approx(1, abs=0.03)


def test_wild_dead_reversed_and_muted_channels_do_no_harm(rng, clean, stripes):
    stripes[20] *= -1
    live = SAMPLES > CHANNELS // 4
    live[[3, 90, 91]] = False
    data = (clean + stripes) * live
    data[::23] += 50 * rng.standard_normal((7, 400)) * live[::23]
    filtered = rsfrank.common(data)
    assert not filtered[~live].any()
    live[::23] = False
    assert snr(filtered[live], clean[live]) > 25


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_scale_and_a_constant_offset_do_not_matter(clean, stripes, scale):
    data = (scale * (clean + stripes + 300)).astype("f4")
    assert snr(rsfrank.common(data) / scale, clean) > 25


def test_short_runs_follow_a_change_along_the_line(rng, clean):
    turn = CHANNELS / 160
    data = clean + np.cos(turn) * rng.standard_normal(400) + np.sin(turn) * rng.standard_normal(400)
    whole, runs = (snr(rsfrank.common(data, w2=w2), clean) for w2 in (0, 48))
    assert runs > whole + 9


def test_a_record_without_it_comes_back_with_a_warning(clean):
    with pytest.warns(rsfrank.DataWarning, match="share no waveform"):
        assert np.allclose(rsfrank.common(clean), clean)


def test_the_program_takes_records_one_by_one(shell, tmp_path, clean, stripes):
    data = np.stack([clean + stripes, clean + stripes[:, ::-1]]).astype("f4")
    io.write(tmp_path / "in.rsf", data, d1=0.001)
    shell("< in.rsf sfrrcommon threads=2 noise=n.rsf > out.rsf")
    filtered, noise = (io.read(tmp_path / name).data for name in ("out.rsf", "n.rsf"))
    assert np.array_equal(filtered, [rsfrank.common(each) for each in data])
    assert np.allclose(filtered + noise, data, atol=1e-5)


def test_too_few_channels_are_refused(clean):
    with pytest.raises(rsfrank.InputError, match="n2=5"):
        rsfrank.common(clean[:5])


def test_the_share_of_stripes_is_measured(rng, clean):
    stripes = clean.std() * np.sqrt(3) * rng.standard_normal(400)
    given = clean + stripes + 0.1 * rng.standard_normal(clean.shape)
    assert stripe_share(clean + stripes, given) == pytest.approx(0.75, abs=0.05)
    assert stripe_share(clean, given) < 0.05


@pytest.mark.parametrize("period", [7, 12])
@pytest.mark.parametrize("noise", [0, 1, 3])
def test_flat_layers_are_not_taken_for_stripes(rng, period, noise):
    layers = sum(rng.normal() * pulse(t + 0 * CHANNELS, period) for t in rng.uniform(0, 400, 80))
    assert stripe_share(layers, layers + noise * rng.standard_normal(layers.shape)) == 0


def test_recorded_stripes_go_and_a_gather_after_nmo_has_none(shared):
    fibre, gather = (io.read(shared / f"field/{n}.rsf").data for n in ("forge-das", "gom-gather"))
    quiet = np.s_[100:600, :150]  # before the arrival

    def over_chance(data):
        """The stack, over the stack of the same traces with runs of them reversed."""
        signs = (-1) ** (np.arange(500)[:, None] // 25)  # Neighbours share a gauge length.
        return np.median(data[quiet], axis=0).std() / np.median(signs * data[quiet], axis=0).std()

    assert over_chance(fibre) > 4
    assert over_chance(rsfrank.common(fibre)) < 1.5
    assert stripe_share(gather, gather) == 0


def test_flat_arrivals_are_not_removed_in_silence(shell, tmp_path, clean):
    data = clean + pulse(150 + 0 * CHANNELS) - pulse(300 + 0 * CHANNELS)
    with pytest.warns(rsfrank.DataWarning, match="signal may have been removed"):
        rsfrank.common(data + 7)
    io.write(tmp_path / "in.rsf", np.stack([data, data]).astype("f4"), d1=0.004)
    assert "signal may have been removed" in shell("< in.rsf sfrrcommon > out.rsf").stderr


@pytest.mark.filterwarnings("error")
def test_stripes_and_ringing_raise_no_doubt(clean, stripes):
    ringing = 5 * np.sin(SAMPLES / 2) * np.exp(-SAMPLES / 80)
    for noise in stripes, ringing:
        assert snr(rsfrank.common(clean + noise), clean) > 20


@pytest.mark.filterwarnings("error")
def test_recorded_flat_gathers_warn_and_recorded_noise_does_not(shared):
    for name in "viking-gather", "gom-gather", "usarray-pcp":
        with pytest.warns(rsfrank.DataWarning, match="signal may have been removed"):
            rsfrank.common(io.read(shared / f"field/{name}.rsf"))
    for name in "forge-das", "radar":
        rsfrank.common(io.read(shared / f"field/{name}.rsf").data)


def test_the_refusal_of_nan_promises_no_filling(clean):
    clean[3, 4] = np.nan
    with pytest.raises(rsfrank.InputError, match=r"pass nan=missing$"):
        rsfrank.common(clean)

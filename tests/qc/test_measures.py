import numpy as np
import pytest
from scipy.ndimage import correlate1d

from rsfrank import io
from rsfrank.errors import InputError
from rsfrank.local.smoothing import smooth
from rsfrank.qc import fk_spectra, similarity, snr, spectra
from rsfrank.qc.shaping import divide


def white(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape, np.float32)


@pytest.mark.parametrize("scale", [1e-25, 1, 1e25])
def test_snr_of_a_tenth_is_20_db(scale):
    ref = white(5, 40) * np.float32(scale)
    assert snr(1.1 * ref, ref) == pytest.approx(20, abs=1e-4)
    assert snr(ref, ref) == np.inf


def test_snr_needs_a_reference_of_the_same_shape_and_some_energy():
    with pytest.raises(InputError, match="shape"):
        snr(white(5, 4), white(4))
    with pytest.raises(InputError, match="all zero"):
        snr(white(4), np.zeros(4))


@pytest.mark.parametrize("length", [2, 7, 48, 49, 130])
@pytest.mark.parametrize("radius", [1, 2, 9, 60])
def test_smoothing_is_a_mirrored_triangle(length, radius):
    data = white(length, 3, length)
    weights = (radius - np.abs(np.arange(1 - radius, radius))) / radius**2
    expected = correlate1d(correlate1d(data, weights, 0), weights, 2)
    np.testing.assert_allclose(smooth(data, (radius, 1, radius)), expected, atol=1e-5)


def test_division_solves_the_shaping_equations():
    a, b = white(60), white(60, seed=1)
    shaper = smooth(np.eye(60, dtype=np.float32), (5, 1))
    weight = np.diag(b) / np.sqrt(np.mean(b**2))
    system = np.eye(60) + shaper @ (weight**2 - np.eye(60)) @ shaper
    expected = shaper @ np.linalg.solve(system, shaper @ weight @ a) / np.sqrt(np.mean(b**2))
    np.testing.assert_allclose(divide(a, b, (5,), 100), expected, atol=5e-3)


def test_similarity_matches_madagascar(shared):
    a, b, expected = (
        io.read(shared / "oracle" / f"{name}.rsf").data
        for name in ("cube-drr3", "cube", "cube-similarity")
    )
    assert np.abs(similarity(a, b, (5, 3, 3)) - expected).max() < 1e-3


def test_similarity_of_like_unlike_and_zero_data():
    a = white(60, 80)
    assert similarity(a * 1e-12, a * -1e12, (5, 5)) == pytest.approx(1, abs=0.02)
    assert similarity(a, white(60, 80, seed=1), (5, 5)).mean() == pytest.approx(0.1, abs=0.02)
    assert (similarity(a, 0 * a, (5, 5)) == 0.0625).all()


def test_unsmoothed_axes_are_independent_panels():
    a, b = white(3, 10, 30), white(3, 10, 30, seed=1)
    assert (similarity(a, b, (4, 3, 1))[1] == similarity(a[1], b[1], (4, 3))).all()


def test_spectra_put_a_plane_wave_at_its_frequency_and_wavenumber():
    x, t = np.indices((16, 100))
    wave = np.cos(2 * np.pi * (20 * t / 100 - 3 * x / 16))
    assert spectra(wave)[:, 20] == pytest.approx(5)
    assert np.argwhere(fk_spectra(wave) > 1e-6).tolist() == [[8 + 3, 20]]

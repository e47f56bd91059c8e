"""Each transform against its definition, its inverse and its adjoint."""

import numpy as np
import pytest

from rsfrank.engine.planning.tiles import Tiling
from rsfrank.local.short_time import ShortTime
from rsfrank.local.spectrum import band, dominant_period, windows_of
from rsfrank.local.wavenumbers import Transform, WrappedTiles, unitary

# Samples, window and padding. The longest windows take the FFT, and the others a matrix.
WINDOWS = [(1, 1, 1), (23, 23, 1), (24, 24, 2), (100, 24, 1), (100, 23, 2)]
WINDOWS += [(600, 600, 1), (601, 601, 2), (900, 515, 1)]
SPACES = [(30,), (5,), (20, 7), (3, 9, 10)]


def frame_of(samples, size, padding):
    return ShortTime(Tiling.covering(samples, size, 0.5), padding)


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape).astype(np.float32)


def complex_noise(*shape, seed=1):
    return noise(*shape, 2, seed=seed).view(np.complex64)[..., 0]


def assert_adjoint(transform, x):
    """The dot-product test: <A x, y> = <x, A' y>."""
    image = transform(x)
    y = complex_noise(*image.shape, seed=2)
    left, right = np.vdot(y, image), np.vdot(transform.adjoint(y), x)
    error = left - right if np.iscomplexobj(x) else left.real - right
    assert abs(error) < 1e-6 * np.linalg.norm(image) * np.linalg.norm(y)


@pytest.mark.parametrize("windows", WINDOWS)
def test_the_short_time_transform_has_an_inverse_and_an_adjoint(windows):
    frame, traces = frame_of(*windows), noise(3, 2, windows[0])
    np.testing.assert_allclose(frame.inverse(frame(traces)), traces, atol=2e-5)
    assert_adjoint(frame, traces)


def test_windows_may_overhang_the_ends():
    frame, traces = ShortTime(Tiling(64, 24, 5), margin=12), noise(3, 40)
    np.testing.assert_allclose(frame.inverse(frame(traces)), traces, atol=2e-5)
    assert_adjoint(frame, traces)


@pytest.mark.parametrize("windows", WINDOWS)
def test_each_cell_is_a_tapered_fourier_sum(windows):
    frame, trace = frame_of(*windows), noise(windows[0])
    for window, spectrum in enumerate(frame(trace)):
        taper = frame.windows.taper(window)
        samples = trace[frame.windows.span(range(window, window + 1))]
        waves = np.exp(-2j * np.pi * np.outer(frame.frequencies, np.arange(len(taper))))
        expected = waves @ (samples * np.sqrt(taper / taper.sum()))
        np.testing.assert_allclose(spectrum, expected, atol=1e-5)


@pytest.mark.parametrize("windows", WINDOWS[1:])
def test_slices_are_the_lowest_frequencies(windows):
    frame, traces = frame_of(*windows), noise(3, windows[0])
    spectra, slices = frame(traces), frame.slices(traces, 5)
    np.testing.assert_allclose(slices, np.moveaxis(spectra[..., :5], -1, 0), atol=1e-5)
    spectra[..., 5:] = 0
    np.testing.assert_allclose(frame.from_slices(slices), frame.inverse(spectra), atol=1e-5)


@pytest.mark.parametrize("space", SPACES)
def test_a_tile_s_transform_is_the_fft(space):
    tile = complex_noise(*space, 3)
    expected = np.fft.fftn(tile, axes=range(len(space)), norm="ortho").reshape(-1, 3).T
    np.testing.assert_allclose(unitary(space)(tile.reshape(-1, 3)), expected, atol=1e-5)


@pytest.mark.parametrize("space", SPACES)
def test_a_transform_along_each_axis_has_an_adjoint(space):
    transform = Transform([complex_noise(n, n + 2) for n in space])
    assert_adjoint(transform, complex_noise(np.prod(space), 3))


@pytest.mark.parametrize("space", SPACES)
def test_the_adjoint_of_wrapped_tiles_is_their_inverse(space):
    tiles = WrappedTiles(space, 8)
    values = complex_noise(*tiles.shape, 3)
    assert_adjoint(tiles, values)
    np.testing.assert_allclose(tiles.adjoint(tiles(values)), values, atol=1e-5)


def test_white_noise_does_not_shorten_the_dominant_period():
    tone = np.sin(2 * np.pi * np.arange(400) / 20)
    assert dominant_period(tone + noise(30, 400)) == pytest.approx(20, rel=0.1)


def test_the_band_ends_just_above_the_signal():
    frame = windows_of(400, 64)
    time = np.arange(400)
    tone = np.sin(2 * np.pi * time / 8) * np.hanning(400)
    count = band(frame.slices(tone[None].astype(np.float32)), 1e-2)
    assert 1 / 8 < frame.frequencies[count - 1] < 1 / 8 + 3 / 64

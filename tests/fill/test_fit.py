"""The transforms and the least-squares fit, against dense matrices."""

import itertools

import numpy as np
import pytest

from rsfrank.fill.prior import Dips, Prior, is_white, power_of
from rsfrank.fill.sampling import BetweenNodes, OnNodes, margins
from rsfrank.fill.slices import fit
from rsfrank.fill.waves import Waves

SHAPES = [(12,), (6, 5), (3, 4, 3), (3, 2, 3, 2)]


def waves_of(shape):
    return Waves(shape, 1.5, [1] * len(shape), [1] * len(shape))


def dense(waves, positions):
    """A row per position and a column per wavenumber."""
    wavenumbers = np.array(list(itertools.product(*waves.wavenumbers)))
    return np.exp(2j * np.pi * positions @ wavenumbers.T) / np.sqrt(waves.count)


def complex_noise(rng, *shape):
    return (rng.standard_normal((*shape, 2)) @ [1, 1j]).astype(np.complex64)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_fit_is_the_least_squares_solution(shape):
    rng, waves = np.random.default_rng(1), waves_of(shape)
    live = rng.random((*shape, 3)) < 0.6
    sampling = OnNodes(waves, [(slice(None),) * len(shape)], live)
    traces = sampling.recorded(complex_noise(rng, *shape, 3))
    prior = Prior(rng.uniform(0.1, 3, (3, waves.count)).astype("f4"), np.float32([0.1, 0.5, 2]))
    found, _ = fit(sampling, traces, prior, 60)
    for i in range(3):
        a = dense(waves, np.argwhere(live[..., i]))
        normal = a.conj().T @ a / prior.noise[i] + np.diag(1 / prior.signal[i])
        right = a.conj().T @ traces[live[..., i].ravel(), i] / prior.noise[i]
        expected = np.linalg.solve(normal, right)
        assert np.linalg.norm(found[i] - expected) < 0.01 * np.linalg.norm(expected)


@pytest.mark.parametrize("on_lines", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_waves_are_sampled_between_the_nodes(shape, on_lines):
    rng, waves, reach = np.random.default_rng(2), waves_of(shape), margins(shape)
    positions = rng.uniform(-reach, np.array(shape) - 1 + reach, (40, len(shape)))
    positions[:2] = -reach, np.array(shape) - 1 + reach
    if on_lines:
        positions[:, 0] = rng.integers(shape[0], size=40)
    sampling = BetweenNodes(waves, [tuple(slice(0, n) for n in shape)], positions, reach, 2)
    spectra, traces = complex_noise(rng, 2, waves.count), complex_noise(rng, 40, 2)
    order = sampling.recorded(np.arange(40)[:, None].repeat(2, axis=1))[:, 0]
    a = dense(waves, positions[order])
    for found, expected in (
        (sampling.sample(spectra), a @ spectra.T),
        (sampling.adjoint(traces), traces.T @ a.conj()),
    ):
        assert np.linalg.norm(found - expected) < 0.015 * np.linalg.norm(expected)


def test_a_weak_plane_wave_is_told_from_noise_alone():
    rng, waves = np.random.default_rng(3), waves_of((8, 8, 6, 6))
    live = rng.random((waves.nodes, 1)) < 0.5
    noise = complex_noise(rng, waves.nodes, 4) * live
    assert is_white(waves, power_of(waves, noise))
    phases = np.array([0.1, -0.3, 0.2, 0.4]) @ np.indices(waves.shape).reshape(4, -1)
    noise[:, 2] += 0.5 * np.exp(2j * np.pi * phases) * live[:, 0]  # 9 dB under the noise
    assert not is_white(waves, power_of(waves, noise))


def test_a_dip_is_followed_past_nyquist():
    waves = Waves([40], 1, [1], [1])
    (k,), dips = waves.wavenumbers, Dips(waves, 1)
    for frequency in range(8, 32):
        wrapped, following = ((np.array([0, 1]) + frequency) / 40 + 0.5) % 1 - 0.5
        found = np.isclose(k, wrapped).astype("f4")[None] * 40
        dips.hand_up(found, (frequency + 1) / frequency)
        assert k[dips.expected().argmax()] == pytest.approx(following)

"""A slow, literal rank reduction that shares no code with the package, and small test data."""

import itertools

import numpy as np


def relative_error(found, expected):
    expected = np.asarray(expected, np.result_type(expected, float))
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def snr(found, clean):
    return -20 * np.log10(max(float(relative_error(found, clean)), 1e-300))


def complex_noise(shape, seed=0):
    rng = np.random.default_rng(seed)
    return ((rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / 2**0.5).astype("c8")


def with_noise(clean, db, seed=0):
    noise = np.random.default_rng(seed).standard_normal(clean.shape)
    gain = np.linalg.norm(clean) / np.linalg.norm(noise) / 10 ** (db / 20)
    return (clean + gain * noise).astype(np.float32)


def with_erratic_traces(data, peak, share=0.05, seed=0):
    rng = np.random.default_rng(seed)
    traces = data.reshape(-1, data.shape[-1]).copy()
    bad = rng.choice(len(traces), round(share * len(traces)), replace=False)
    noise = rng.standard_normal((len(bad), data.shape[-1]))
    traces[bad] += peak * noise / np.abs(noise).max(axis=1, keepdims=True)
    return traces.reshape(data.shape)


def planes(space, events=3, samples=64, seed=0, equal=False):
    """Band-limited plane waves, periodic in time, so that each slice has exactly that rank."""
    rng = np.random.default_rng(seed)
    f = np.fft.rfftfreq(samples)
    wavelet = f**2 * np.exp(-((f / 0.12) ** 2))
    wavelet[-1] = 0
    spectrum = 0
    for _ in range(events):
        dips = rng.uniform(-1.5, 1.5, len(space))
        delay = rng.uniform(0, samples) + np.tensordot(dips, np.indices(space), 1)
        strength = 1 if equal else rng.uniform(0.4, 1)
        spectrum = spectrum + strength * wavelet * np.exp(-2j * np.pi * f * delay[..., None])
    data = np.fft.irfft(spectrum, samples)
    return (data / np.abs(data).max()).astype(np.float32)


def untiled(data):
    return {"dim": data.ndim, **{f"w{axis}": 0 for axis in range(1, data.ndim + 1)}}


def reduce_slice(values, new_values, rows=None):
    """Embeds entry by entry, replaces the singular values, and averages entry by entry."""
    rows = rows or [n // 2 + 1 for n in values.shape]
    cols = [n + 1 - r for n, r in zip(values.shape, rows, strict=True)]
    places = [[tuple(np.add(i, j)) for j in np.ndindex(*cols)] for i in np.ndindex(*rows)]
    matrix = np.array([[values[place] for place in row] for row in places], complex)
    u, s, vh = np.linalg.svd(matrix, full_matrices=False)
    reduced = u * new_values(s) @ vh
    total, count = np.zeros(values.shape, complex), np.zeros(values.shape)
    for place, entry in zip(itertools.chain(*places), reduced.ravel(), strict=True):
        total[place] += entry
        count[place] += 1
    return total / count


def reduce_data(data, new_values, rows=None):
    spectra = np.fft.rfft(data.astype(float))
    for k in range(spectra.shape[-1]):
        spectra[..., k] = reduce_slice(spectra[..., k], new_values, rows)
    return np.fft.irfft(spectra, data.shape[-1])


def truncation(rank):
    return lambda s: s * (np.arange(len(s)) < rank)

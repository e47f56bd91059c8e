"""The filters behind Bai's Table 2, against a dense evaluation in double precision."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import rsfrank
from reference import snr
from rsfrank.synth import PAPER_MODELS, Noise


def weighted(s, rank, damp):
    """The singular values that each filter keeps."""
    kept, rest = s[:rank], s[rank:]
    damping = 1 - (rest[0] / kept) ** damp
    z = kept[:, None]
    root = np.mean(z / (z**2 - rest**2), axis=1)
    slope = np.mean(-(z**2 + rest**2) / (z**2 - rest**2) ** 2, axis=1)
    return {"mssa": kept, "drr": kept * damping, "odrr": -root / slope * damping}


def dense(noisy, nfft, bins, ranks, damp):
    """Each filter's result at each rank. One SVD of a slice serves them all."""
    traces = np.arange(noisy[..., 0].size).reshape(noisy.shape[:2])
    rows = [n // 2 + 1 for n in traces.shape]
    places = sliding_window_view(traces, rows).reshape(-1, np.prod(rows))
    copies = np.bincount(places.ravel())
    spectra = np.fft.rfft(noisy.astype(float), nfft).reshape(traces.size, -1)
    results = {}
    for k in range(bins):
        u, s, vh = np.linalg.svd(spectra[places, k], full_matrices=False)
        for rank in ranks:
            for name, values in weighted(s, rank, damp).items():
                entries = (u[:, :rank] * values @ vh[:rank]).ravel()
                real, imag = (np.bincount(places.ravel(), x) for x in (entries.real, entries.imag))
                if k == 0:
                    results[name, rank] = np.zeros_like(spectra)
                results[name, rank][:, k] = (real + 1j * imag) / copies
    return {
        key: np.fft.irfft(result, nfft)[:, : noisy.shape[-1]].reshape(noisy.shape)
        for key, result in results.items()
    }


@pytest.mark.parametrize(
    ("model", "ranks", "damp", "fmax", "nfft"),
    [("bai-linear", (3, 6), 4, 250, 512), ("bai-hyperbolic", (10, 20), 6, 80, 128)],
)
def test_each_snr_is_that_of_the_equations(model, ranks, damp, fmax, nfft):
    made = PAPER_MODELS[model]()
    noisy = Noise(std=0.2).add(made.data, made.dt)
    bins = int(fmax * made.dt * nfft) + 1
    for (name, rank), expected in dense(noisy, nfft, bins, ranks, damp).items():
        options = {"fmax": fmax, "w1": 0, "w2": 0, "w3": 0} | (
            {} if name == "mssa" else {"damp": damp}
        )
        found = getattr(rsfrank, name)(noisy, made.dt, rank=rank, **options)
        assert snr(found, made.data) == pytest.approx(snr(expected, made.data), abs=0.01), name

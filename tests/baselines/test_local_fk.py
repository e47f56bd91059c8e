import itertools

import numpy as np
import pytest

from rsfrank import io
from rsfrank.baselines.local_fk import local_fk
from rsfrank.engine.planning.settings import Settings
from rsfrank.qc import snr
from rsfrank.synth import PAPER_MODELS, Noise, plane_waves

DT = 0.004
TILED = Settings(overlap=0.75)


def planes(*space):
    clean = plane_waves((*space, 64), DT, [(0.4,) * len(space), (-0.3,) * len(space)])
    return clean, Noise(snr=0).add(clean, DT)


@pytest.mark.parametrize("refine", [False, True])
def test_one_tile_gives_the_equations(refine):
    noisy = planes(6, 10)[1].astype(float)
    sigma = 0.2

    def forward(data):
        return np.fft.fftn(data, (6, 10, 128), (0, 1, 2)) / np.sqrt(data.size)

    def inverse(coefficients):
        return np.fft.ifftn(coefficients).real[..., :64] * np.sqrt(noisy.size)

    spectrum = forward(noisy)
    expected = inverse(spectrum * (np.abs(spectrum) > 2 * sigma))
    if refine:
        power = np.abs(forward(expected)) ** 2
        expected = inverse(spectrum * power / (power + sigma**2))
    result = local_fk(noisy, DT, Settings(w1=0, w2=0, w3=0), 2, sigma, refine=refine)
    assert result == pytest.approx(expected, abs=2e-6)  # It works in single precision.


@pytest.mark.parametrize("mirror", [0, 3, 100])
def test_without_noise_the_tiles_add_up_to_the_input(mirror):
    _, data = planes(11, 17)
    settings = Settings(w1=20, w2=8, w3=5, overlap=0.75)
    assert local_fk(data, DT, settings, sigma=0, mirror=mirror) == pytest.approx(data, abs=1e-4)


@pytest.mark.parametrize("space", [(60,), (1, 60), (20, 20), (4, 4, 5, 5)])
def test_the_measured_noise_does_as_well_as_the_true_one(space):
    clean, noisy = planes(*space)
    told = snr(local_fk(noisy, DT, TILED, sigma=float(np.std(noisy - clean))), clean)
    assert told > 10
    assert snr(local_fk(noisy, DT, TILED), clean) > told - 0.5


@pytest.mark.parametrize("scale", [0, 1e-20, 1e20])
def test_the_scale_of_the_data_does_not_matter(scale):
    _, noisy = planes(40)
    expected = scale * local_fk(noisy, DT, TILED)
    assert local_fk(scale * noisy, DT, TILED) == pytest.approx(expected, abs=1e-4 * scale)


def quarter_steps(length, size):
    """Tiles along one axis, each with a taper. The squares of the tapers add up to 1."""
    starts = np.linspace(0, length - size, -(-4 * (length - size) // size) + 1).round()
    spans = [slice(int(start), int(start) + size) for start in starts]
    bell, total = np.hanning(size + 2)[1:-1], np.zeros(length)
    for span in spans:
        total[span] += bell
    return [(span, np.sqrt(bell / total[span])) for span in spans]


def tile_by_tile(noisy, sigma, threshold, tile):
    """The method written out, with the true level of the noise."""
    padded = (*tile[:2], 2 * tile[2])

    def apply(pilot, gain):
        result = np.zeros(noisy.shape)
        for sides in itertools.product(*map(quarter_steps, noisy.shape, tile)):
            box, tapers = zip(*sides, strict=True)
            taper = np.einsum("i,j,k", *tapers)
            data, guide = (np.fft.rfftn(x[box] * taper, padded, (0, 1, 2)) for x in (noisy, pilot))
            over_noise = np.abs(guide) ** 2 / (sigma**2 * np.sum(taper**2))
            kept = np.fft.irfftn(data * gain(over_noise), padded, (0, 1, 2))
            result[box] += taper * kept[..., : tile[2]]
        return result

    pilot = apply(noisy, lambda power: power > threshold**2)
    return apply(pilot, lambda power: power / (power + 1))


@pytest.mark.parametrize(
    ("model", "w1", "threshold", "mirror"),
    [("bai-linear", 64, 2.75, 0), ("bai-hyperbolic", 24, 3.25, 2)],
)
def test_it_nears_a_separate_evaluation(model, w1, threshold, mirror):
    made = PAPER_MODELS[model]()
    noisy = Noise(std=0.2).add(made.data, made.dt)
    result = local_fk(noisy, made.dt, Settings(w1=w1, overlap=0.75), threshold, mirror=mirror)
    wide = np.pad(noisy, [(mirror, mirror), (mirror, mirror), (0, 0)], "symmetric")
    inner = slice(mirror, -mirror or None)
    expected = tile_by_tile(wide, 0.2, threshold, (14, 14, w1))[inner, inner]
    assert snr(result, made.data) == pytest.approx(snr(expected, made.data), abs=0.3)


def test_the_program_passes_its_parameters_on_to_each_line(shell, tmp_path):
    _, noisy = planes(2, 30)
    io.write(tmp_path / "in.rsf", noisy, d1=DT)
    shell(
        "< in.rsf sfrrlocalfk dim=2 w1=32 w2=12 overlap=0.5 thr=2 sigma=0.3 mirror=2 wiener=n "
        "noise=removed.rsf > out.rsf"
    )
    expected = [local_fk(line, DT, Settings(w1=32, w2=12), 2, 0.3, 2, False) for line in noisy]
    filtered, removed = (io.read(tmp_path / f"{name}.rsf").data for name in ("out", "removed"))
    assert filtered == pytest.approx(np.array(expected), abs=1e-6)
    assert filtered + removed == pytest.approx(noisy, abs=1e-6)

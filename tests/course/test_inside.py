"""`look_inside` and sfrrinside, against SVDs of matrices built entry by entry."""

import numpy as np
import pytest

import rsfrank
from reference import planes, reduce_slice, relative_error, with_erratic_traces, with_noise

DT = 0.004
CUBE = with_noise(planes((8, 9)), 3)
LINE = with_noise(planes((30,)), 3)


def slices_of(tile, nfft=None):
    return np.moveaxis(np.fft.rfft(tile.astype(float), nfft), -1, 0) / np.sqrt(tile.shape[-1])


def hankel(values):
    rows = [n // 2 + 1 for n in values.shape]
    cols = [n - n // 2 for n in values.shape]
    return np.array(
        [[values[tuple(np.add(i, j))] for j in np.ndindex(*cols)] for i in np.ndindex(*rows)]
    )


def singular_values(slices):
    return np.array([np.linalg.svd(hankel(each), compute_uv=False) for each in slices])


class Halved(rsfrank.FixedRank):
    def weights(self, parts):
        return np.full(self.rank, 0.5)


def test_the_values_are_those_of_the_chosen_tile():
    data = with_noise(planes((2, 12, 15), samples=60), 0)
    inside = rsfrank.look_inside(
        data, DT, tile=(1, 2, 1, 1), w1=40, w2=7, w3=8, nfft=50, fmin=10, fmax=60
    )
    expected = slices_of(data[1, 4:12, 8:15, 20:60], 50)[2:13]
    np.testing.assert_allclose(inside.frequencies, np.arange(10, 61, 5))
    np.testing.assert_allclose(inside.slices, expected, atol=1e-12)
    np.testing.assert_allclose(inside.values, singular_values(expected), atol=1e-12)
    np.testing.assert_allclose(inside.matrix(inside.nearest(26)), hankel(expected[3]), atol=1e-12)


def test_an_eigenimage_matrix_is_the_slice():
    inside = rsfrank.look_inside(CUBE, DT, embed="e,e")
    np.testing.assert_allclose(inside.values, np.linalg.svd(slices_of(CUBE))[1], atol=1e-12)


def test_the_weights_follow_their_equations():
    s = singular_values(slices_of(CUBE))
    kept, rest = s[:, :3, None], s[:, None, 3:]
    damping = 1 - (s[:, 3:4] / s[:, :3]) ** 2
    mean = np.mean(kept / (kept**2 - rest**2), axis=-1)
    slope = np.mean(-(kept**2 + rest**2) / (kept**2 - rest**2) ** 2, axis=-1)
    for options, expected in [
        ({"method": "mssa", "rank": 3}, 1),
        ({"method": "drr", "rank": 3, "damp": 2}, damping),
        ({"method": "odrr", "rank": 3, "damp": 2}, -mean / slope / s[:, :3] * damping),
        ({"method": Halved(3)}, 0.5),
    ]:
        weights = rsfrank.look_inside(CUBE, DT, solver="dense", **options).weights
        np.testing.assert_allclose(weights[:, :3], expected, atol=1e-9)
        assert not weights[:, 3:].any()


@pytest.mark.parametrize("data", [LINE, CUBE], ids=["line", "cube"])
@pytest.mark.parametrize("name", ["mssa", "drr", "odrr", "trickett", "snr", "ratio"])
def test_the_weights_are_the_ones_that_the_filter_applies(name, data):
    if name in ("mssa", "drr", "odrr"):
        filtered = getattr(rsfrank, name)(data, DT)
    else:
        filtered = rsfrank.autorank(data, DT, rule=name)
    weights = rsfrank.look_inside(data, DT, method=name).weights
    rebuilt = [
        reduce_slice(values, lambda s, w=w: s * w)
        for values, w in zip(slices_of(data), weights, strict=True)
    ]
    assert relative_error(np.array(rebuilt), slices_of(filtered)) < 1e-3


@pytest.mark.parametrize(("refit", "tolerance"), [(False, 1e-3), (True, 0.02)])
def test_rpca_weights_the_data_less_the_sparse_part(refit, tolerance):
    data = with_erratic_traces(with_noise(planes((20, 20)), 5), peak=3)
    low_rank, sparse = rsfrank.rpca(data, DT, refit=refit, sparse=True)
    inside = rsfrank.look_inside(data, DT, method="rpca", refit=refit)
    assert relative_error(inside.values, np.linalg.svd(slices_of(data - sparse))[1]) < 1e-3
    new_values = np.linalg.svd(slices_of(low_rank))[1]
    assert relative_error(inside.values * inside.weights, new_values) < tolerance


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "auto"}, "many passes"),
        ({"method": "median"}, "one of mssa"),
        ({"method": Halved}, "an instance"),
        ({"method": "trickett", "rank": 3}, "takes no rank="),
        ({"method": Halved(2), "rank": 3}, "rank= does not lay out"),
        ({"robust": True}, "takes no robust="),
        ({"tile": (0, 1)}, "no tile 1 along axis 2"),
        ({"tile": (0, 0, 1)}, "no tile 1 along axis 3"),
        ({"tile": 0}, "a number per axis"),
        ({"w2": 1, "rank": 1}, "one trace"),
        ({"rank": 16}, "too large"),
    ],
)
def test_what_cannot_be_shown_is_refused(options, message):
    with pytest.raises(rsfrank.InputError, match=message):
        rsfrank.look_inside(LINE, DT, **options)


def test_the_program_writes_values_and_weights_by_frequency(shell, tmp_path):
    rsfrank.io.write(tmp_path / "in.rsf", LINE, d1=DT)
    shell("< in.rsf sfrrinside method=drr rank=2 w2=20 tile=0,1 fmin=8 weights=w.rsf > s.rsf")
    values, weights = (rsfrank.io.read(tmp_path / name) for name in ("s.rsf", "w.rsf"))
    s = singular_values(slices_of(LINE[10:])[2:])
    np.testing.assert_allclose(values.data, s, atol=1e-5)
    np.testing.assert_allclose(weights.data[:, :2], 1 - (s[:, 2:3] / s[:, :2]) ** 4, atol=2e-3)
    assert [(a.n, a.o, a.d) for a in values.axes] == [(10, 1, 1), (31, 7.8125, 3.90625)]


@pytest.mark.parametrize("data", [LINE, CUBE], ids=["line", "cube"])
def test_the_program_writes_a_slice_its_matrix_and_eigenimages(shell, tmp_path, data):
    rsfrank.io.write(tmp_path / "in.rsf", data, d1=DT)
    shell("< in.rsf sfrrinside freq=30 slice=x.rsf matrix=h.rsf eigenimages=e.rsf > s.rsf")
    x, h, e, values = (rsfrank.io.read(tmp_path / f"{name}.rsf").data for name in "xhes")
    expected = slices_of(data)[8]
    u, s, vh = np.linalg.svd(hankel(expected))
    np.testing.assert_allclose(x, expected.real, atol=1e-6)
    np.testing.assert_allclose(h.T, hankel(expected).real, atol=1e-6)
    np.testing.assert_allclose(values, s, atol=1e-5)
    images = [s[k] * np.outer(u[:, k], vh[k]).real.T for k in range(8)]
    np.testing.assert_allclose(e, images, atol=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"), [("matrix=h.rsf", "add freq="), ("method=auto", "ranks=")]
)
def test_the_program_refuses_in_one_line(shell, tmp_path, arguments, message):
    rsfrank.io.write(tmp_path / "in.rsf", LINE, d1=DT)
    result = shell(f"< in.rsf sfrrinside {arguments} > s.rsf", check=False)
    assert result.returncode == 1
    assert message in result.stderr
    assert result.stderr.count("\n") == 1

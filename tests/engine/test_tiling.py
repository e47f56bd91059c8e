"""Properties that hold for any tiles, thread count and memory."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rsfrank
from reference import planes, relative_error, with_noise
from rsfrank.engine.filtering import frequency
from rsfrank.engine.planning.tiles import Tiling
from rsfrank.engine.running import budget

DT = 0.004
overlaps = st.floats(0, 0.95)
FILTERS = [
    ("mssa", {}),
    ("drr", {}),
    ("drr", {"robust": True, "niter": 4}),
    ("odrr", {}),
    ("autorank", {}),
    ("autorank", {"rule": "trickett"}),
    ("autorank", {"rule": "snr"}),
    ("autorank", {"rule": "ratio"}),
    ("rpca", {}),
]
every_filter = pytest.mark.parametrize(("name", "options"), FILTERS, ids=str)


class Identity(rsfrank.Method):
    def __call__(self, slices, solver):
        return rsfrank.Filtered(slices, np.ones((*slices.shape[:2], 1)))


@given(st.integers(1, 300), st.integers(0, 320), overlaps)
def test_tapers_add_up_to_one(length, size, overlap):
    tiling = Tiling.covering(length, size, overlap)
    total = np.zeros(length)
    for tile in range(tiling.number):
        total[tiling.span(range(tile, tile + 1))] += tiling.taper(tile)
    np.testing.assert_allclose(total, 1)
    assert sum(tiling.owned(range(i, i + 1)) for i in range(tiling.number)) == length
    assert tiling.step <= max(1, round(tiling.size * (1 - overlap)))


@pytest.mark.filterwarnings("ignore:a single trace", "ignore:w.= is ignored")
@given(
    st.lists(st.tuples(st.integers(1, 9), st.integers(0, 11)), min_size=1, max_size=4),
    st.tuples(st.integers(1, 50), st.sampled_from([0, 1, 7, 16, 33])),
    st.floats(0, 0.7),
    st.integers(2, 5),
    st.sampled_from([None, 51]),
)
def test_an_identity_filter_returns_its_input(space, time, overlap, dim, nfft):
    axes = [*space, time]
    data = np.random.default_rng(0).standard_normal([n for n, _ in axes]).astype(np.float32)
    widths = {f"w{axis}": w for axis, (_, w) in enumerate(axes[::-1], 1)}
    options = {"overlap": overlap, "dim": dim, "nfft": nfft, "threads": 1, **widths}
    found, noise = rsfrank.denoise(data, DT, method=Identity(), noise=True, **options)
    assert relative_error(found, data) < 1e-6
    assert np.abs(noise).max() < 1e-5


def test_tiles_are_filtered_alone_and_blended():
    data = with_noise(planes((30,), samples=96), 0)
    expected = np.zeros(data.shape)
    rows, times = Tiling.covering(30, 12, 0.5), Tiling.covering(96, 40, 0.5)
    for i, j in np.ndindex(rows.number, times.number):
        where = rows.span(range(i, i + 1)), times.span(range(j, j + 1))
        alone = rsfrank.drr(data[where], DT, rank=2, w1=0, w2=0, solver="dense")
        expected[where] += alone * np.outer(rows.taper(i), times.taper(j))
    assert relative_error(rsfrank.drr(data, DT, rank=2, w1=40, w2=12), expected) < 1e-4


@every_filter
@pytest.mark.parametrize("factor", [1e-20, 3.0, 1e20])
def test_scaling_the_input_scales_the_output(name, options, factor):
    data = with_noise(planes((14, 13), samples=48), 3)
    run = getattr(rsfrank, name)
    scaled = run(data * np.float32(factor), DT, **options).astype(float) / factor
    assert relative_error(scaled, run(data, DT, **options)) < 1e-4


@pytest.mark.parametrize(("dtype", "factor"), [("f4", 1e38), ("f8", 1e-100), ("f8", 1e100)])
def test_amplitudes_at_the_ends_of_the_number_range(dtype, factor):
    data = with_noise(planes((14, 13)), 10).astype(dtype)
    found = rsfrank.drr(data * factor, DT)
    assert found.dtype == dtype
    assert relative_error(found / factor, rsfrank.drr(data, DT)) < 1e-4


@every_filter
@pytest.mark.parametrize("shape", [(14, 13), (9, 40)])
def test_the_thread_count_changes_nothing(name, options, shape):
    data = with_noise(planes(shape, samples=48), 3)
    options = options | {"dim": 2 if shape == (9, 40) else 3}
    one, three = (getattr(rsfrank, name)(data, DT, threads=n, **options) for n in (1, 3))
    np.testing.assert_array_equal(one, three)


def test_the_size_of_blocks_changes_only_the_rounding(monkeypatch):
    data = with_noise(planes((33, 37)), 0)
    options = {"rule": "trickett", "w2": 8, "w3": 9, "w1": 32, "noise": True, "ranks": True}
    large = rsfrank.autorank(data, DT, **options)
    monkeypatch.setattr(frequency, "BLOCK_TILES", 3)
    for found, expected in zip(rsfrank.autorank(data, DT, **options), large, strict=True):
        assert relative_error(found, expected) < 1e-4


def test_slabs_on_disk_give_the_same_bits(monkeypatch, tmp_path, capsys):
    data = with_noise(planes((3, 40, 30)), 0)
    mask = np.random.default_rng(0).random(data.shape) > 0.1
    options = {"mask": mask, "niter": 2, "noise": True, "verb": True}
    expected = rsfrank.drr(data, DT, **options)
    assert "held in memory" in capsys.readouterr().err
    plan = budget.Budget.of
    monkeypatch.setattr(budget.Budget, "of", lambda *args: plan(*args)._replace(on_disk=True))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    np.testing.assert_array_equal(rsfrank.drr(data, DT, **options), expected)
    assert not list(tmp_path.iterdir())


def test_rows_larger_than_memsize_go_to_disk(capsys):
    data = np.random.default_rng(0).standard_normal((6, 4000, 256), np.float32)
    options = {"method": Identity(), "w2": 4, "w3": 6, "overlap": 0, "w1": 0}
    found = rsfrank.denoise(data, DT, memsize=40, verb=True, **options)
    assert "temporary file" in capsys.readouterr().err
    assert relative_error(found, data) < 1e-6


def test_later_axes_are_looped_over():
    data = with_noise(planes((2, 3, 20, 9)), 0)
    expected = [[rsfrank.drr(cube, DT) for cube in cubes] for cubes in data]
    np.testing.assert_array_equal(rsfrank.drr(data, DT), expected)


def test_a_unit_axis_is_ignored():
    line = with_noise(planes((70,)), 0)
    np.testing.assert_array_equal(rsfrank.drr(line[:, None], DT)[:, 0], rsfrank.drr(line, DT))


@pytest.mark.parametrize("outside", ["zero", "keep"])
def test_the_band_includes_both_its_bins(outside):
    data = with_noise(planes((20,)), 0)
    options = {"rank": 1, "fmin": 20, "fmax": 62.5, "w2": 12, "outside": outside}
    found = np.fft.rfft(rsfrank.mssa(data, DT, **options))
    expected = np.fft.rfft(data * (outside == "keep"))
    expected[:, 5:17] = np.fft.rfft(rsfrank.mssa(data, DT, rank=1, w2=12))[:, 5:17]
    assert relative_error(found, expected) < 1e-4


@pytest.mark.parametrize("name", ["mssa", "odrr", "autorank", "rpca"])
def test_a_huge_spike_spoils_only_the_tiles_that_hold_it(name):
    data = with_noise(planes((60, 20), samples=200), 5)
    spiked = data.copy()
    spiked[1, 1, 1] = 1e30
    options = {"w1": 50, "w2": 10, "w3": 10}
    found, expected = (getattr(rsfrank, name)(each, DT, **options) for each in (spiked, data))
    assert np.isfinite(found).all()
    found[:10, :10, :50] = expected[:10, :10, :50]
    assert relative_error(found, expected) < (0.02 if name == "autorank" else 1e-3)

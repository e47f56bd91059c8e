"""Every backend against explicit matrices."""

import numpy as np
import pytest

from reference import complex_noise, reduce_slice, relative_error, truncation
from rsfrank.linalg import Embedding, Solver
from rsfrank.linalg.dense import Dense
from rsfrank.linalg.hankel import HankelProducts
from rsfrank.linalg.kernel import BUILDS, Kernel
from rsfrank.linalg.lanczos import NumpyLanczos

FAST = [*map(Kernel, BUILDS), NumpyLanczos()]
fast = pytest.mark.parametrize("backend", FAST, ids=lambda backend: backend.name)

EMBEDDINGS = [
    ((15, 15), "cc"),
    ((14, 11), "cc"),
    ((37, 5), "cc"),
    ((2, 9), "cc"),
    ((14, 11), "ce"),
    ((14, 11), "ec"),
    ((30, 20), "ee"),
    ((20, 30), "ee"),
    ((5, 4, 6), "ccc"),
    ((5, 4, 6), "ece"),
    ((5, 4, 6), "eec"),
    ((4, 5, 4, 6), "cccc"),
    ((4, 5, 4, 6), "ceec"),
    ((4, 5, 4, 6), "eeee"),
]


def truncate(backend, embedding, slices, rank):
    parts = Solver(embedding, backend).decompose(slices, rank, extra=1)
    return parts, parts.rebuild(np.ones(rank))


def assert_matches_dense(backend, embedding, slices, rank, tolerance=1e-3):
    expected, wanted = truncate(Dense(), embedding, slices, rank)
    parts, found = truncate(backend, embedding, slices, rank)
    assert relative_error(found, wanted) < tolerance
    assert relative_error(parts.values, expected.values) < tolerance
    np.testing.assert_allclose(parts.energy, expected.energy, rtol=1e-5)


def exponentials(shape, wavenumbers, amplitudes):
    phases = np.tensordot(np.array(wavenumbers, float), np.indices(shape), 1)
    return np.tensordot(amplitudes, np.exp(2j * np.pi * phases), 1)[None].astype(np.complex64)


def test_the_kernel_was_compiled():
    assert "portable" in BUILDS


@pytest.mark.parametrize(
    ("shape", "kinds", "rows"),
    [
        ((9,), "c", [5]),
        ((6, 7), "cc", [4, 4]),
        ((6, 7), "ee", [1, 7]),
        ((6, 7), "ce", [4, 7]),
        ((6, 7), "ec", [6, 4]),
        ((3, 4, 5), "ece", [1, 3, 5]),
        ((3, 4, 3, 4), "cccc", [2, 3, 2, 3]),
    ],
)
def test_dense_equals_the_literal_algorithm(shape, kinds, rows):
    slices = complex_noise((1, *shape)).astype(complex)
    _, found = truncate(Dense(), Embedding.of(shape, kinds), slices, 2)
    assert relative_error(found[0], reduce_slice(slices[0], truncation(2), rows)) < 1e-12


@pytest.mark.parametrize(("shape", "kinds"), EMBEDDINGS)
def test_fft_products_equal_the_matrix_and_its_adjoint(shape, kinds):
    embedding = Embedding.of(shape, kinds)
    slices = complex_noise((2, *shape))
    v, u = complex_noise((2, embedding.short_side), 1), complex_noise((2, embedding.long_side), 2)
    products, matrices = HankelProducts(embedding, slices), embedding.matrices(slices)
    assert relative_error(products.times(v), np.einsum("sij,sj->si", matrices, v)) < 1e-5
    adjoint = np.einsum("sij,si->sj", matrices.conj(), u)
    assert relative_error(products.adjoint_times(u), adjoint) < 1e-5


@fast
@pytest.mark.parametrize(("shape", "kinds"), EMBEDDINGS)
def test_noise_in_every_embedding(backend, shape, kinds):
    slices = complex_noise((19, *shape))
    slices[3] = 0
    assert_matches_dense(backend, Embedding.of(shape, kinds), slices, 3)


@fast
def test_every_small_length_and_some_long_ones(backend):
    for length in [*range(1, 67), 97, 130, 243, 401]:
        assert_matches_dense(backend, Embedding.of((length,)), complex_noise((2, length)), 2)


@pytest.mark.parametrize("build", BUILDS)
def test_every_small_length_along_either_axis_of_a_cube(build):
    for length in [*range(2, 67), 97]:
        for shape in ((length, 4), (4, length)):
            assert_matches_dense(Kernel(build), Embedding.of(shape), complex_noise((2, *shape)), 2)


@pytest.mark.parametrize("build", BUILDS)
def test_a_transform_of_three_factors(build):
    slices = exponentials((4300,), [[0.1], [0.37]], [1, 0.5])
    assert (
        relative_error(truncate(Kernel(build), Embedding.of((4300,)), slices, 2)[1], slices) < 1e-5
    )


@pytest.mark.parametrize("build", BUILDS)
def test_the_kernel_equals_its_twin(build):
    embedding, slices = Embedding.of((15, 12)), complex_noise((40, 15, 12))
    twin = truncate(NumpyLanczos(), embedding, slices, 4)[1]
    assert relative_error(truncate(Kernel(build), embedding, slices, 4)[1], twin) < 1e-3


@fast
@pytest.mark.parametrize("rank", [3, 4, 10, 64])
@pytest.mark.parametrize("amplitudes", [(1, 1, 1), (1, 1e-2, 1e-4), (1, 1, 1e-3), (1, 0, 0)])
def test_clean_data_with_repeated_and_graded_values(backend, rank, amplitudes):
    # Wavenumbers on the 8-point grid are orthogonal, so equal amplitudes give equal values.
    slices = exponentials((15, 15), [[0, 0], [1 / 8, 3 / 8], [-2 / 8, 1 / 8]], amplitudes)
    parts, found = truncate(backend, Embedding.of((15, 15)), slices, rank)
    assert relative_error(found, slices) < 1e-5
    np.testing.assert_allclose(parts.values[0, :3], 64 * np.array(amplitudes), rtol=1e-3, atol=1e-4)


@pytest.mark.parametrize("build", BUILDS)
def test_full_rank_returns_any_three_equal_waves(build):
    rng, grid = np.random.default_rng(0), np.indices((8, 8)).reshape(2, -1).T / 8
    phases = np.exp(2j * np.pi * rng.random((1000, 3)))
    slices = np.concatenate([exponentials((15, 15), rng.permutation(grid)[:3], p) for p in phases])
    _, found = truncate(Kernel(build), Embedding.of((15, 15)), slices, 64)
    assert max(map(relative_error, found, slices)) < 1e-5


@fast
@pytest.mark.parametrize("decay", [0.3, 0.6, 0.8])
@pytest.mark.parametrize("copies", [2, 3])
def test_a_repeated_value_above_many_others(backend, decay, copies):
    amplitudes = [1] * copies + [decay**k for k in range(1, 14)]
    wavenumbers = [[k % 8 / 8, k // 8 / 8] for k in range(len(amplitudes))]
    slices = exponentials((15, 15), wavenumbers, amplitudes)
    assert_matches_dense(backend, Embedding.of((15, 15)), slices, copies)


@fast
@pytest.mark.parametrize(("shape", "waves"), [((63,), 10), ((63,), 25), ((15, 15), 40)])
def test_a_repeated_value_just_above_many_others(backend, shape, waves):
    side = (shape[0] + 1) // 2
    grid = np.indices([side] * len(shape)).reshape(len(shape), -1).T / side
    amplitudes = np.array([1, 1, *np.linspace(0.9, 0.2, waves - 2)])
    assert_matches_dense(
        backend, Embedding.of(shape), exponentials(shape, grid[:waves], amplitudes), 2
    )
    rng = np.random.default_rng(0)
    for rank in (2, 3, 4) * 3:  # each slice alone, since neighbours would keep Lanczos going
        turned = amplitudes * np.exp(2j * np.pi * rng.random(waves))
        slices = exponentials(shape, rng.permutation(grid)[:waves], turned)
        assert_matches_dense(backend, Embedding.of(shape), slices, rank)


@fast
@pytest.mark.parametrize("slack", [1, 5])
def test_a_repeated_value_above_a_floor(backend, slack):
    slices = exponentials((15, 15), [[0, 0], [1 / 8, 3 / 8], [-2 / 8, 1 / 8]], [1, 1, 0.5])
    solver = Solver(Embedding.of((15, 15)), backend).loosened(slack)
    for floor in (1e-4, 1, 20):
        values = solver.decompose(slices, 8, floor=np.array([floor])).values
        assert relative_error(values[0], np.array([64, 64, 32, 0, 0, 0, 0, 0])) < 1e-3


@fast
@pytest.mark.parametrize(("slack", "error"), [(1, 1e-3), (5, 1e-2)])
@pytest.mark.parametrize("shape", [(3,), (12,), (37,), (48,), (64,), (8, 8), (14, 18)])
def test_a_floor_at_the_edge_of_the_noise(backend, shape, slack, error):
    embedding, rng = Embedding.of(shape), np.random.default_rng(0)
    slices = complex_noise((70, *shape))
    edge = Solver(embedding, Dense()).decompose(slices, 1).values.mean()
    for each in slices[::2]:
        amplitudes = rng.exponential(edge / embedding.short_side, 3)
        each += exponentials(shape, rng.random((3, len(shape))), amplitudes)[0]
    floor = edge * rng.choice([1.05, 1.05, 3, 100], len(slices))

    def damped(solver):
        parts = solver.decompose(slices, 12, floor=floor)
        return parts.rebuild(1 - (floor[:, None] / np.maximum(parts.values, floor[:, None])) ** 6)

    found = damped(Solver(embedding, backend).loosened(slack))
    assert relative_error(found, damped(Solver(embedding, Dense()))) < error
    assert not found[floor > 50 * edge].any()


@fast
def test_a_weight_without_a_value_rebuilds_nothing(backend):
    slices = complex_noise((20, 24))
    floor = np.tile([1e3, 0], 10)
    parts = Solver(Embedding.of((24,)), backend).decompose(slices, 12, floor=floor)
    found = parts.rebuild(np.ones(12))
    assert not found[::2].any()
    assert relative_error(found[1::2], slices[1::2]) < 1e-4


@fast
def test_slices_of_wildly_different_sizes_share_a_batch(backend):
    sizes = np.array([1e-30, 1, 1e30, 1e-20, 1e20])[:, None, None]
    slices = complex_noise((1, 9, 8))
    _, found = truncate(backend, Embedding.of((9, 8)), (slices * sizes).astype(np.complex64), 3)
    expected = reduce_slice(slices[0], truncation(3))
    assert max(relative_error(each, expected) for each in found / sizes) < 1e-3


@fast
def test_the_whole_spectrum(backend):
    embedding, slices = Embedding.of((15, 14)), complex_noise((5, 15, 14))
    values = Solver(embedding, backend).decompose(slices, 2, extra=56).values
    expected = np.linalg.svd(embedding.matrices(slices.astype(complex)), compute_uv=False)
    np.testing.assert_allclose(values[:, :56], expected, atol=2e-5 * expected.max())
    assert not values[:, 56:].any()


@fast
def test_a_floor_gives_the_soft_threshold(backend):
    embedding, slices = Embedding.of((12, 13)), complex_noise((6, 12, 13))
    floor = np.array([1e3, 14, 12, 9, 5, 0.1])
    parts = Solver(embedding, backend).decompose(slices, 42, floor=floor)
    found = parts.rebuild(np.maximum(1 - floor[:, None] / np.maximum(parts.values, 1e-9), 0))
    expected = [
        reduce_slice(each, lambda s, cut=cut: np.maximum(s - cut, 0))
        for each, cut in zip(slices, floor, strict=True)
    ]
    assert np.abs(found - expected).max() < 2e-3
    assert not found[0].any()


@fast
def test_a_low_floor_finds_all_of_a_symmetric_slice(backend):
    radius = sum((axis - 1.5) ** 2 for axis in np.indices((4, 4, 4, 6)))
    slices = np.exp(0.05j * radius)[None].astype(np.complex64)
    parts = Solver(Embedding.of((4, 4, 4, 6)), backend).decompose(slices, 24, floor=np.zeros(1))
    assert relative_error(parts.rebuild(np.ones(24)), slices) < 1e-5


@fast
def test_a_warm_start_finds_an_event_that_it_knows_nothing_of(backend):
    solver = Solver(Embedding.of((15, 15)), backend).warm()
    old = exponentials((15, 15), [[0, 0], [1 / 8, 0]], [1, 0.5])
    new = old + exponentials((15, 15), [[3 / 8, 2 / 8]], [0.7])
    solver.decompose(old, 2)
    np.testing.assert_allclose(solver.decompose(new, 2).values[0], [64, 0.7 * 64], rtol=1e-4)


def test_the_kernel_refuses_buffers_that_disagree():
    embedding = Embedding.of((8,))
    with pytest.raises(ValueError, match="disagree"):
        Kernel("portable").rebuild(
            embedding,
            complex_noise((3, 8)),
            complex_noise((2, 1, 4)),
            np.ones((3, 1)),
            complex_noise((3, 8)),
        )

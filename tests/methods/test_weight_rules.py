"""The weight rules against their equations, written out literally, and Trickett's theorems."""

import numpy as np
import pytest

import rsfrank
from reference import (
    complex_noise,
    planes,
    reduce_data,
    relative_error,
    truncation,
    untiled,
    with_noise,
)
from rsfrank.linalg import Embedding, Solver
from rsfrank.methods import odrr

DT = 0.004
SPACES = [(24,), (11, 10), (6, 5, 7), (5, 4, 5, 4)]


def damped(rank, damp):
    return lambda s: truncation(rank)(s) * (1 - np.minimum(s[rank] / s, 1) ** damp)


def optimally_damped(rank, damp):
    def new_values(s):
        def transform(z):
            return np.mean(z / (z**2 - s[rank:] ** 2)) ** 2

        result = np.zeros_like(s)
        for i, z in enumerate(s[:rank]):
            slope = transform(z + 1e-20j).imag / 1e-20  # the complex-step derivative
            result[i] = -2 * transform(z) / slope * (1 - (s[rank] / z) ** damp)
        return result

    return new_values


@pytest.mark.parametrize(("solver", "tolerance"), [("dense", 1e-6), ("auto", 1e-3)])
@pytest.mark.parametrize("space", [(21,), (8, 7), (4, 5, 3)])
@pytest.mark.parametrize(
    ("name", "options", "rule"),
    [
        ("mssa", {"rank": 2}, truncation(2)),
        ("drr", {"rank": 3, "damp": 2.5}, damped(3, 2.5)),
        ("odrr", {"rank": 4, "damp": 3}, optimally_damped(4, 3)),
    ],
)
def test_equations(name, options, rule, space, solver, tolerance):
    data = with_noise(planes(space, samples=32), 0)
    found = getattr(rsfrank, name)(data, DT, solver=solver, **options, **untiled(data))
    assert relative_error(found, reduce_data(data, rule)) < tolerance


@pytest.mark.parametrize("solver", ["auto", "dense"])
@pytest.mark.parametrize("name", ["mssa", "drr", "odrr"])
@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize(("dips", "equal"), [(1, True), (3, True), (5, False)])
def test_k_dips_pass_at_rank_k(solver, name, space, dips, equal):
    data = planes(space, dips, equal=equal)
    found = getattr(rsfrank, name)(data, DT, rank=dips, solver=solver, **untiled(data))
    assert relative_error(found, data) < 1e-4


def test_k_dips_do_not_pass_at_a_lower_rank():
    data = planes((11, 10), 3)
    assert relative_error(rsfrank.mssa(data, DT, rank=2, **untiled(data)), data) > 0.1


@pytest.mark.parametrize("embed", ["e,e", "c,e", "e,c"])
def test_k_dips_pass_eigenimage_and_hybrid_filters_in_spatial_tiles(embed):
    data = planes((23, 30), 3)
    found = rsfrank.mssa(data, DT, rank=3, embed=embed, w1=0, w2=12, w3=9)
    assert relative_error(found, data) < 1e-4


def test_an_eigenimage_axis_tolerates_lines_in_any_order():
    shuffled = planes((14, 12), 2)[np.random.default_rng(0).permutation(14)]
    options = {"rank": 2, **untiled(shuffled)}
    assert relative_error(rsfrank.mssa(shuffled, DT, embed="c,e", **options), shuffled) < 1e-4
    assert relative_error(rsfrank.mssa(shuffled, DT, embed="e,c", **options), shuffled) > 0.1


@pytest.mark.parametrize("name", ["mssa", "drr", "odrr"])
def test_full_rank_changes_nothing(name):
    data = with_noise(planes((12,)), 0)
    assert relative_error(getattr(rsfrank, name)(data, DT, rank=6), data) < 1e-5


@pytest.mark.parametrize("solver", ["auto", "dense"])
def test_a_tie_with_the_first_discarded_value_gives_zero(solver):
    slices = np.eye(6, dtype=np.complex64)[None, None]
    result = odrr.Odrr(3)(slices, Solver.of(Embedding.of((6, 6), "ee"), solver))
    assert np.abs(result.slices).max() < 1e-5


@pytest.mark.parametrize(
    ("shape", "kinds"),
    [((38, 36), "cc"), ((700,), "c"), ((9, 8, 9, 8), "cccc"), ((320, 400), "ee")],
)
def test_the_modelled_tail_of_a_large_matrix(shape, kinds, monkeypatch):
    embedding = Embedding.of(shape, kinds)
    assert embedding.short_side > odrr.EXACT_SIDE
    slices = complex_noise((2, 1, *shape))
    slices[1] += 0.3
    solver = Solver.of(embedding)
    modelled = odrr.Odrr(6)(slices, solver).weights
    monkeypatch.setattr(odrr, "EXACT_SIDE", 10**6)
    exact = odrr.Odrr(6)(slices, Solver.of(embedding, "dense")).weights
    assert np.abs(modelled - exact).max() < 5e-4


@pytest.mark.parametrize("kernel", ["", "numpy"], ids=["kernel", "twin"])
@pytest.mark.parametrize("rank", [1, 6])
@pytest.mark.parametrize(
    ("shape", "kinds"), [((15, 15), "cc"), ((128,), "c"), ((260,), "c"), ((50, 90), "ee")]
)
def test_a_rough_spectrum_serves_odrr(shape, kinds, rank, kernel, monkeypatch):
    monkeypatch.setenv("RSFRANK_KERNEL", kernel)
    embedding = Embedding.of(shape, kinds)
    noise = complex_noise((4, 1, *shape))
    for slices in (noise, noise + 1, np.cumsum(noise, axis=-1)):
        found, expected = (
            odrr.Odrr(rank)(slices, Solver.of(embedding, solver)).slices
            for solver in ("lanczos", "dense")
        )
        assert relative_error(found, expected) < 1e-3

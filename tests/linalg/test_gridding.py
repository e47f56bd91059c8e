"""The stencil's C loop and its SciPy twin, against a dense matrix."""

import numpy as np
import pytest

from rsfrank.linalg import kernel
from rsfrank.linalg.gridding import Stencil


@pytest.mark.parametrize("twin", [False, True])
@pytest.mark.parametrize("slices", [*range(1, 10), 21])
def test_a_stencil_is_its_matrix(slices, twin, monkeypatch):
    if twin:
        monkeypatch.setattr(kernel, "BUILDS", ())
    rng = np.random.default_rng(0)
    points, weights = rng.integers(11, size=(7, 5)), rng.standard_normal((7, 5))
    matrix = np.zeros((7, 11))
    np.add.at(matrix, (np.arange(7)[:, None], points), weights)
    lattice, traces = (np.complex64(rng.standard_normal((n, slices, 2)) @ [1, 1j]) for n in (11, 7))
    stencil = Stencil(points, weights, 11)
    np.testing.assert_allclose(stencil(lattice), matrix @ lattice, atol=1e-5)
    np.testing.assert_allclose(stencil.adjoint(traces), matrix.T @ traces, atol=1e-5)


def test_a_point_outside_the_lattice_is_refused():
    with pytest.raises(ValueError, match="outside"):
        Stencil(np.array([[0, 4]]), np.ones((1, 2)), 4)

import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d, median_filter

from rsfrank.local.smoothing import coarsened, interpolated, running, running_median

VALUES = np.random.default_rng(0).standard_normal((7, 19, 4), np.float32)


@pytest.mark.parametrize("step", [1, 3])
def test_the_running_median_equals_scipys(step):
    five = np.arange(4 * step + 1) % step == 0
    expected = median_filter(VALUES, footprint=five[:, None, None], mode="mirror")
    expected = median_filter(expected, footprint=five[None, :, None], mode="mirror")
    np.testing.assert_array_equal(running_median(VALUES, 1, step), expected)


@pytest.mark.parametrize("radius", [0, 1, 5, 30])
def test_the_running_maximum_equals_scipys(radius):
    expected = maximum_filter1d(VALUES, 2 * radius + 1, 1, mode="nearest")
    np.testing.assert_array_equal(running(np.maximum, VALUES, radius, 1), expected)


def test_interpolation_is_the_adjoint_of_coarsening_and_keeps_a_constant():
    nodes = np.random.default_rng(1).standard_normal((3, 4, 1))
    assert np.sum(coarsened(VALUES, (3, 5, 9)) * nodes) == pytest.approx(
        np.sum(VALUES * interpolated(nodes, VALUES.shape)), rel=1e-4
    )
    np.testing.assert_allclose(interpolated(np.ones_like(nodes), VALUES.shape), 1, atol=1e-6)

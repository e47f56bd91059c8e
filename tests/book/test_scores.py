"""The book's measures of lost signal, on a filter whose loss is known."""

import runpy
from pathlib import Path

import numpy as np
import pytest

SCORES = runpy.run_path(str(Path(__file__).parents[2] / "book/scores.py"))


def test_an_error_is_split_into_signal_lost_and_noise_left():
    rng = np.random.default_rng(0)
    clean = rng.standard_normal((30, 30, 100))
    pair = 0.8 * clean + 0.3 * rng.standard_normal((2, *clean.shape))
    assert SCORES["split_error"](pair, clean) == pytest.approx((4, 9), abs=0.15)

"""Diffractions, as what a low rank leaves."""

import numpy as np

import rsfrank
from rsfrank import io

RECIPE = "sfautorank rule=ratio dim=2 w1=100 w2=100 overlap=0.75 leakcheck=n"


def test_the_recipe_beats_the_authors_result_on_their_section(shared, shell, tmp_path):
    data, true = (shared / f"oracle/diffractions-{name}.rsf" for name in ("data", "true"))
    assert not shell(f"< {data} {RECIPE} noise=left.rsf > reflections.rsf").stderr
    left = io.read(tmp_path / "left.rsf").data
    assert rsfrank.snr(left, io.read(true).data) > 6.37
    np.testing.assert_array_equal(rsfrank.diffractions(io.read(data)), left)


def test_straight_reflections_leave_nothing():
    section = rsfrank.plane_waves((100, 100), 0.004, dips=[0.1, -0.1], times=[0.15, 0.25])
    assert np.abs(rsfrank.diffractions(section, 0.004)).max() < 0.01

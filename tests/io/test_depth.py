"""Data whose first axis is depth, and whose time, if any, is on a later axis."""

import numpy as np
import pytest

import rsfrank
from rsfrank import io

SNAPSHOTS = {"d1": 5, "label1": "Depth", "unit1": "m", "label3": "Time", "unit3": "s"}


def test_time_on_axis_3_stops_only_a_filter_that_works_along_it(shell, tmp_path):
    io.write(tmp_path / "in.rsf", np.ones((3, 8, 1)) * np.hanning(32), **SNAPSHOTS)
    assert "time on axis 3" in shell("< in.rsf sfdrr > out.rsf", check=False).stderr
    shell("< in.rsf sfautorank rule=ratio dim=2 ranks=r.rsf | sfrrspectra > spectra.rsf")
    for name in ("r.rsf", "spectra.rsf"):
        wavenumbers = io.read(tmp_path / name).axes[0]
        assert (wavenumbers.label, wavenumbers.unit) == ("Wavenumber", "1/m")
        assert wavenumbers.d * (wavenumbers.n - 1) == 0.1


def test_the_same_holds_in_python(tmp_path):
    io.write(tmp_path / "in.rsf", np.ones((3, 8, 1)) * np.hanning(32), **SNAPSHOTS)
    snapshots = io.read(tmp_path / "in.rsf")
    with pytest.raises(rsfrank.InputError, match="time on axis 3"):
        rsfrank.mssa(snapshots, rank=1)
    np.testing.assert_allclose(rsfrank.mssa(snapshots, rank=1, dim=2), snapshots.data, atol=1e-5)

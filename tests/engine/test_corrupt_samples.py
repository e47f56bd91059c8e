"""Samples that a filter sets aside are counted, and the user is told once."""

import numpy as np
import pytest

import rsfrank
from reference import planes
from rsfrank.engine.filtering.block import owned
from rsfrank.engine.filtering.frequency import FrequencyFilter
from rsfrank.engine.planning.plan import Plan
from rsfrank.methods.mssa import Mssa

DT = 0.004


@pytest.fixture
def holed():
    """Every trace has one bad sample, and there are several overlapping blocks."""
    data = planes((40, 30)).astype(np.float32)
    data[:20, :, 5], data[20:, :, 9] = np.nan, np.inf
    return data


@pytest.mark.parametrize("threads", [1, 2])
def test_each_sample_is_counted_once_in_a_warning_at_the_callers_line(holed, threads):
    with pytest.warns(rsfrank.DataWarning, match="^1200 samples were set aside") as caught:
        rsfrank.mssa(holed, DT, nan="missing", w2=8, w3=8, niter=3, threads=threads)
    assert [warning.filename for warning in caught] == [__file__]


def test_samples_under_a_mask_are_not_corrupt(holed, recwarn):
    rsfrank.mssa(holed, DT, nan="missing", mask=np.isfinite(holed))
    assert not recwarn


def test_a_filters_own_count_is_added(holed):
    class Counting(FrequencyFilter):
        def __call__(self, block, wanted, parallel_map):
            traces = block.data[owned(self.space, block.tiles)][..., 0].size
            return super().__call__(block, wanted, parallel_map)._replace(corrupt=traces)

    def recipe(grid, settings, masked):
        return Counting(Plan.of(grid, settings, Mssa()), Mssa())

    with pytest.warns(rsfrank.DataWarning, match="^2400 samples"):
        rsfrank.denoise(holed, DT, method=recipe, nan="missing", w2=8, w3=8, niter=1)


@pytest.mark.parametrize("where", ["", "scheduler=local threads=1"])
def test_a_program_says_so_in_one_line(holed, shell, tmp_path, where):
    rsfrank.io.write(tmp_path / "in.rsf", holed, d1=DT)
    [line] = shell(f"< in.rsf sfmssa nan=missing w2=8 w3=8 {where} > out.rsf").stderr.splitlines()
    assert line.startswith("sfmssa: warning: 1200 samples were set aside as corrupt")

"""The fixed-rank filters warn of the gaps that defeat them, and of no others."""

import warnings

import numpy as np
import pytest

import rsfrank
from rsfrank import DataWarning, io

LINE = rsfrank.plane_waves((120, 100), 0.004, dips=[0.3, -0.2])
CUBE = rsfrank.plane_waves((20, 20, 64), 0.004, dips=[(0.5, 0.2), (-0.3, 0.4)])
RANDOM = np.random.default_rng(0).random(400)
ROWS, COLUMNS = np.indices((20, 20))


def filled(data, live, **options):
    """The quality of the missing traces, in dB."""
    result = rsfrank.drr(data, 0.004, mask=live, keep=True, **({"rank": 2} | options))
    return rsfrank.snr(result[~live], data[~live])


@pytest.mark.parametrize(
    ("data", "live", "options", "message"),
    [
        (LINE, np.arange(120) % 2 == 0, {}, "^60 missing traces.*regular"),
        (LINE, np.arange(120) % 3 > 0, {"rank": 6}, "^40 missing traces.*regular"),
        (LINE, (np.arange(120) % 2 == 0) & (RANDOM[:120] > 0.2), {}, "regular"),
        (LINE, np.abs(np.arange(120) - 60) > 15, {}, "wide"),
        (CUBE, (ROWS + COLUMNS) % 2 == 0, {}, "^200 missing traces.*regular"),
        (CUBE, ROWS != 7, {"embed": "e,e"}, "^20 missing traces.*embed=e"),
    ],
)
def test_a_defeat_is_reported_once(data, live, options, message):
    with pytest.warns(DataWarning, match=message) as caught:
        assert filled(data, live, **options) < 6
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("data", "live"),
    [
        (LINE, RANDOM[:120] > 0.3),
        (LINE, np.abs(np.arange(120) - 60) > 2),
        (CUBE, RANDOM.reshape(20, 20) > 0.5),
        (CUBE, ROWS != 7),
    ],
)
def test_gaps_that_fill_well_pass_in_silence(data, live):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert filled(data, live) > 10


def test_the_program_warns_and_names_the_cure(shell, tmp_path):
    io.write(tmp_path / "in.rsf", LINE, d1=0.004)
    io.write(tmp_path / "mask.rsf", np.arange(120.0) % 2)
    stderr = shell("< in.rsf sfmssa mask=mask.rsf keep=y > out.rsf").stderr
    assert stderr.count("\n") == 1 and "regular" in stderr and "sfrrinterp" in stderr

"""The book's measures of lost signal, on a filter whose loss is known."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from rsfrank import io

TRIALS = runpy.run_path(str(Path(__file__).parents[2] / "book/trials.py"))


def test_an_error_is_split_into_signal_lost_and_noise_left():
    rng = np.random.default_rng(0)
    clean = rng.standard_normal((30, 30, 100))
    pair = 0.8 * clean + 0.3 * rng.standard_normal((2, *clean.shape))
    assert TRIALS["split_error"](pair, clean) == pytest.approx((4, 9), abs=0.15)


@pytest.mark.parametrize(
    "command",
    [
        "rrnoise std=0.2 band=5,12,70,80 seed=1",
        "rpca refit=n sigma=0.01 fmax=40",
        "mssa embed=e,e rank=1 w1=0",
        "rrfk mode=hard pclip=2",
        "rrseislet pclip=5",
        "rrfxproject passes=1 lenf=3",
    ],
)
def test_a_trial_gives_what_its_command_gives(command, shell, tmp_path):
    shell("sfrrsynth model=planes n1=64 n2=12 n3=10 freq=34 | sfrrnoise snr=5 > in.rsf")
    shell(f"< in.rsf sf{command} > out.rsf")
    before, after = (io.read(tmp_path / name).data for name in ("in.rsf", "out.rsf"))
    first, _ = TRIALS["call"](command, np.stack([before, before]), 0.004)
    np.testing.assert_allclose(first, after, atol=1e-3)

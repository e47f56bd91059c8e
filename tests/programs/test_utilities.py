"""sfrrwindow, sfrradd, sfrrcat, sfrrstack and sfrrput, against NumPy and against Madagascar."""

import os

import numpy as np
import pytest

from rsfrank import io
from rsfrank.io import Axis

A, B = np.random.default_rng(0).standard_normal((2, 4, 5, 16), np.float32)
A[1, 2] = 0
AXES = [Axis(16, 0.5, 1, "Time", "s"), Axis(5, 10, 100, "X", "m"), Axis(4, 1, 0, "Y")]
FOLD = np.count_nonzero(A, axis=1)
CASES = {
    "window f1=2 j1=3 n3=2 f3=1": A[1:3, :, 2::3],
    "window n2=1 f2=-1": A[:, -1],
    "window min1=2 max1=4.1 min2=118": A[:, 2:, 2:7],
    "window n1=1 f1=3 squeeze=n": A[..., 3:4],
    "add b.rsf scale=1,-2": A - 2 * B,
    "add b.rsf b.rsf scale=3,1": 3 * A + 2 * B,
    "add b.rsf mode=product": A * B,
    "cat b.rsf axis=1": np.concatenate([A, B], 2),
    "cat b.rsf b.rsf axis=2": np.concatenate([A, B, B], 1),
    "cat b.rsf axis=4 o=3 d=2": np.stack([A, B]),
    "stack": A.sum(1) / FOLD,
    "stack rms=y": np.sqrt((A**2).sum(1) / FOLD),
    "stack axis=1 norm=n": A.sum(2),
    "stack axis=3 norm=n": A.sum(0),
    "put n2=10 n3=2 d2=4 label2=Z": A.reshape(2, 10, 16),
}


@pytest.fixture
def result(shell, tmp_path):
    io.write(tmp_path / "a.rsf", A, AXES)
    io.write(tmp_path / "b.rsf", B, AXES)

    def run(command):
        shell(f"< a.rsf {command} > out.rsf")
        return io.read(tmp_path / "out.rsf")

    return run


@pytest.mark.parametrize("command", CASES)
def test_values(result, command):
    data = result(f"sfrr{command}").data
    assert data.shape == CASES[command].shape
    np.testing.assert_allclose(data, CASES[command], atol=1e-5)


@pytest.mark.madagascar
@pytest.mark.parametrize("command", CASES)
def test_madagascar_agrees(result, command):
    ours, theirs = result(f"sfrr{command}"), result(f"{os.environ['RSFROOT']}/bin/sf{command}")
    np.testing.assert_allclose(ours.data, theirs.data, atol=1e-5)
    assert [(a.n, a.d, a.o) for a in ours.axes] == [(a.n, a.d, a.o) for a in theirs.axes]


def test_a_window_keeps_its_coordinates_and_labels(result):
    axes = result("sfrrwindow f1=2 j1=3 n2=1").axes
    assert list(axes) == [Axis(5, 1.5, 2, "Time", "s"), AXES[2]]


def test_one_trace_passes_through_them_all(result):
    trace = result("sfrrwindow n2=1 n3=1 | sfrrwindow f1=4 | sfrrstack | sfrrcat | sfrradd scale=2")
    assert (trace.data == 2 * A[0, 0, 4:]).all()


@pytest.mark.parametrize(
    ("command", "word"),
    [
        ("sfrrwindow f1=10 n1=7", "axis 1"),
        ("sfrrwindow min2=900", "axis 2"),
        ("sfrrwindow f4=1", "axis 4"),
        ("sfrrwindow f1=1 min1=2", "one of them"),
        ("sfrrwindow n1=8 | sfrradd b.rsf", "8 x 5 x 4"),
        ("sfrrwindow n1=8 | sfrrcat b.rsf axis=2", "8 x 5 x 4"),
        ("sfrradd scale=1,2", "one each"),
        ("sfrrput n2=6", "384"),
    ],
)
def test_mistakes_get_one_line(result, shell, command, word):
    failed = shell(f"< a.rsf {command} > out.rsf", check=False)
    assert failed.returncode != 0
    assert word in failed.stderr
    assert failed.stderr.count("\n") == 1

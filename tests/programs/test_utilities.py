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


@pytest.mark.parametrize("command", ["add b.rsf scale=1,-2", "cat b.rsf b.rsf axis=2"])
def test_without_stdin_the_first_file_is_the_input(result, shell, tmp_path, command):
    shell(f"sfrr{command.replace(' ', ' a.rsf ', 1)} > named.rsf")
    named, redirected = io.read(tmp_path / "named.rsf"), result(f"sfrr{command}")
    assert named.axes == redirected.axes
    assert np.array_equal(named.data, redirected.data)


def test_an_empty_pipe_is_not_taken_for_no_stdin(result, shell):
    assert "is empty" in shell("true | sfrradd a.rsf b.rsf > out.rsf", check=False).stderr


@pytest.mark.parametrize("program", ["sfrrwindow", "sfrrplot png=a.png", "sfrrcat", "sfdrr"])
@pytest.mark.parametrize(
    ("lengths", "cause"), [(f"n2={10**23}", "no file can hold"), ("n2=20 n3=99999", "truncated")]
)
def test_a_piped_header_that_claims_too_much_gets_one_line(shell, program, lengths, cause):
    header = f"n1=100 {lengths} d1=0.004 data_format=native_float in=stdin"
    failed = shell(rf"printf '{header}\n\f\f\004abcd' | {program} > out.rsf", check=False)
    (line,) = failed.stderr.splitlines()
    assert cause in line


def test_the_mask_of_dead_traces_is_ready_for_the_next_program(result, tmp_path):
    io.write(tmp_path / "live.rsf", np.ones((4, 5)))  # left by an earlier run
    kill, fill = "sfrrnoise dead=0.2 mask=live.rsf", "sfmssa rank=1 mask=live.rsf keep=y"
    # More than a pipe holds, so that the filter starts before the noise is finished.
    longer = "sfrrcat " + "a.rsf " * 400 + "axis=1"
    piped = result(f"{longer} | {kill} | {fill} w1=0").data
    assert piped[io.read(tmp_path / "live.rsf").data == 0].any()


def test_the_spectrum_of_depth_data_is_in_wavenumbers(result):
    axis = result("sfrrput label1=Depth unit1=m d1=10 | sfrrspectra").axes[0]
    assert axis == Axis(9, 1 / 160, 0, "Wavenumber", "1/m")

"""Positions and times in text keep their digits, and columns are not run together in silence."""

import numpy as np
import pytest

from rsfrank import DataWarning, io

POSITIONS = np.array([[432_000.25, 6_477_000.13], [432_012.75, 6_477_012.63]])


def text_file(folder, text, lengths):
    (folder / "a.txt").write_text(text)
    (folder / "a.rsf").write_text(f"{lengths} data_format=ascii_float in=a.txt\n")
    return folder / "a.rsf"


@pytest.mark.parametrize("command", ["cp a.rsf", "sfrrwindow", "sfrrput unit=m", "sfrrcat"])
def test_positions_keep_their_digits(command, shell, tmp_path):
    text_file(tmp_path, "".join(f"{x} {y}\n" for x, y in POSITIONS), "n1=2 n2=2")
    shell(f"{command} b.rsf" if command.startswith("cp") else f"< a.rsf {command} > b.rsf")
    np.testing.assert_array_equal(io.read(tmp_path / "b.rsf").data, POSITIONS)


@pytest.mark.parametrize("form", ["%g", "%.9g", "%f", "%.18e"])
def test_text_that_was_written_from_single_precision_stays_single(form, tmp_path):
    values = np.float32(np.random.default_rng(0).standard_normal(200) * np.logspace(-3, 9, 200))
    file = text_file(tmp_path, " ".join(form % each for each in values.tolist()), "n1=200")
    assert io.read(file).data.dtype == np.float32


def test_any_text_can_be_read_in_double_precision(tmp_path):
    with io.Reader(text_file(tmp_path, "6477000.13 " * 25, "n1=5 n2=5")) as reader:
        assert (reader.read(np.float64) == 6477000.13).all()


@pytest.mark.parametrize("lengths", ["n1=40", "n1=8 n2=5"])
def test_surplus_values_are_counted(lengths, tmp_path):
    with pytest.warns(DataWarning, match="surplus data.* 40 values"):
        io.read(text_file(tmp_path, "1 2\n" * 40, lengths))


def test_blank_lines_and_an_end_mark_are_no_surplus(tmp_path, recwarn):
    assert io.read(text_file(tmp_path, "1 2\n\n\x1a", "n1=2")).data.tolist() == [1, 2]
    assert not recwarn

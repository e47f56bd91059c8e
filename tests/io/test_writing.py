"""What rsfrank.io writes, checked byte by byte or read back."""

import numpy as np
import pytest

from rsfrank import io
from rsfrank.errors import InputError

DATA = np.arange(24, dtype=np.float32).reshape(2, 3, 4)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.delenv("DATAPATH", raising=False)


def test_a_pair_of_files_with_every_digit(tmp_path):
    axes = (io.Axis(4, 1 / 3, 6543210.123, "Time", "s"), io.Axis(3, 1e-9), io.Axis(2, -12.5))
    io.write("a.rsf", DATA.astype(float), axes, survey="North Sea", fold=60)
    assert (tmp_path / "a.rsf@").read_bytes() == DATA.tobytes()
    words = (tmp_path / "a.rsf").read_text().split("\n\t")
    assert {"n1=4", "fold=60", 'survey="North Sea"', 'data_format="native_float"'} <= set(words)
    assert io.read("a.rsf").axes == axes


def test_no_time_step_is_made_up():
    io.write("a.rsf", DATA)
    io.write("b.rsf", DATA, d1=4, unit1="ms")
    assert io.as_array(io.read("a.rsf"))[1] is None
    assert io.as_array(io.read("b.rsf"))[1] == 0.004
    assert io.as_array([1, 2])[1] is None


@pytest.mark.parametrize(("array", "dtype"), [(DATA * 1j, None), (DATA > 3, np.int32)])
def test_other_types(array, dtype):
    io.write("a.rsf", array, dtype=dtype)
    np.testing.assert_array_equal(io.read("a.rsf").data, array)
    assert io.read("a.rsf").data.dtype == (dtype or np.complex64)


@pytest.mark.parametrize("shape", [(1, 1_100_000), (3, 400_000), (1100, 1000), (2, 2, 600_000)])
def test_large_transposed_arrays_are_written_in_order(shape):
    array = np.random.default_rng(0).random(shape[::-1], np.float32).T
    io.write("a.rsf", array)
    np.testing.assert_array_equal(np.fromfile("a.rsf@", np.float32), array.ravel())


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        (DATA, {"axes": [io.Axis(2), io.Axis(3), io.Axis(4)]}, "axis 1"),
        (DATA, {"n1": 5}, "contradicts"),
        (DATA, {"a key": 5}, "cannot be a header key"),
        (DATA, {"title": "x" * 5000}, "too long"),
        (DATA + 0.5, {"dtype": np.int32}, "cannot hold"),
        (DATA, {"dtype": np.float16}, "no type"),
        (np.full(3, 1e300), {}, "too large"),
        (np.zeros((0, 3)), {}, "none empty"),
        (np.array(["a"]), {}, "numbers"),
    ],
)
def test_a_refused_write_leaves_the_old_file_alone(tmp_path, array, options, cause):
    io.write("a.rsf", DATA)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(InputError, match=cause):
        io.write("a.rsf", array, **options)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_too_few_samples_leave_no_file(tmp_path):
    with pytest.raises(ValueError, match="3 of its 4"), io.Writer("a.rsf", [io.Axis(4)]) as writer:
        writer.write(np.zeros(3))
    assert not list(tmp_path.iterdir())


def test_search_order_of_the_datapath(tmp_path, monkeypatch):
    def binary():
        io.write("a.rsf", DATA)
        return io.read("a.rsf").header["in"]

    assert binary() == "./a.rsf@"
    (tmp_path / "home").mkdir()
    (tmp_path / "home/.datapath").write_text("datapath=home_\nanother-host datapath=no_\n")
    assert binary() == "home_a.rsf@"
    monkeypatch.setenv("DATAPATH", "environment_")
    assert binary() == "environment_a.rsf@"
    (tmp_path / ".datapath").write_bytes(b"datapath=here_\r\n")
    assert binary() == "here_a.rsf@"


@pytest.mark.parametrize("datapath", ["./", "shared_"])
def test_namesakes_in_two_folders_do_not_share_a_binary(tmp_path, monkeypatch, datapath):
    monkeypatch.setenv("DATAPATH", datapath)
    for scale, folder in enumerate([".", "one", "two"]):
        (tmp_path / folder).mkdir(exist_ok=True)
        io.write(f"{folder}/a.rsf", DATA * scale)
    assert [io.read(f"{name}/a.rsf").data.max() for name in (".", "one", "two")] == [0, 23, 46]


@pytest.mark.parametrize("name", ["a b.rsf", 'a"b.rsf', "a\nb.rsf", "时间 $x=1.rsf", "\udce9.rsf"])
def test_awkward_file_names(name):
    io.write(name, DATA)
    np.testing.assert_array_equal(io.read(name).data, DATA)


def test_writing_through_a_link_keeps_the_link_and_the_permissions(tmp_path):
    io.write("a.rsf", DATA)
    (tmp_path / "a.rsf").chmod(0o640)
    (tmp_path / "link.rsf").symlink_to("a.rsf")
    io.write("link.rsf", DATA[0])
    assert io.read("a.rsf").data.shape == (3, 4)
    assert (tmp_path / "a.rsf").stat().st_mode & 0o777 == 0o640

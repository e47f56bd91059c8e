"""Whatever goes wrong, no input is harmed and no output passes for complete."""

import signal
import subprocess
from itertools import product

import numpy as np
import pytest

from rsfrank import io
from rsfrank.errors import InputError


def contents(folder):
    """Every file that holds anything, hidden ones too."""
    files = {file.name: file.is_dir() or file.read_bytes() for file in folder.iterdir()}
    return {name: held for name, held in files.items() if held or name != "out.rsf"}


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("< in.rsf demo then=fail noise=old.rsf text=old.txt > out.rsf", "it went wrong"),
        ("< in.rsf demo then=fail out=stdout > out.rsf", "it went wrong"),
        ("< in.rsf demo then=abandon > out.rsf", "it went wrong"),
        ("< in.rsf demo then=allocate > out.rsf", "out of memory"),
        ("< in.rsf demo then=overflow > out.rsf", "out of memory"),
        ("< in.rsf demo lambda=x > out.rsf", "lambda=x"),
        ("< in.rsf demo ref=gone.rsf > out.rsf", "ref=gone.rsf"),
        ("< in.rsf demo ref=complex.rsf > out.rsf", "complex"),
        ("< in.rsf@ demo > out.rsf", "not an RSF header"),
        ("demo lambda=2 > out.rsf", "empty"),
        ("demo lambda=2 > out.rsf <&-", "no input"),
        # A full disk.
        ("ulimit -f 100; < in.rsf demo noise=old.rsf > out.rsf", "cannot write the binary"),
        ("ulimit -f 100; < in.rsf demo out=stdout > out.rsf", "cannot write stdout"),
        ("< in.rsf demo noise=no/n.rsf > out.rsf", "no directory"),
        ("< in.rsf demo datapath=no/ > out.rsf", "no directory"),
        ("< in.rsf demo noise=. > out.rsf", "is a directory"),
        # An upstream program that dies.
        ("< in.rsf demo | head -c 500000 | demo noise=n.rsf > out.rsf", "truncated"),
        # An output on top of an input.
        ("< in.rsf demo noise=in.rsf > out.rsf", "would overwrite the input"),
        ("< in.rsf demo noise=link.rsf > out.rsf", "would overwrite the input"),
        ("< in.rsf demo noise=in.rsf@ > out.rsf", "would overwrite the binary"),
        ("< in.rsf demo --out=./in.rsf@ > out.rsf", "would overwrite the binary"),
        ("< in.rsf demo text=in.rsf@ > out.rsf", "would overwrite the binary"),
        ("< in.rsf demo >> in.rsf", "would overwrite the input"),
        ("< renamed.rsf demo noise=first.rsf > out.rsf", "would overwrite the binary"),
        ("< in.rsf demo ref=old.rsf noise=./old.rsf > out.rsf", "would overwrite ref="),
        ("< in.rsf demo ref=old.rsf text=old.rsf@ > out.rsf", "would overwrite the binary"),
        ("< in.rsf demo par=old.txt text=old.txt > out.rsf", "would overwrite par="),
        # Two outputs with one name.
        ("< in.rsf demo noise=out.rsf > out.rsf", "same file"),
        ("< in.rsf demo noise=n.rsf sparse=./n.rsf > out.rsf", "same file"),
        ("< in.rsf demo noise=n.rsf --out=n.rsf@ > out.rsf", "same file"),
        ("< in.rsf demo --out=out.rsf > out.rsf", "same file"),
    ],
)
def test_a_fault_gets_one_line_and_changes_no_file(demo, tmp_path, command, cause):
    io.write("old.rsf", np.ones(3))
    io.write("complex.rsf", np.ones(3, complex))
    io.write("first.rsf", np.ones(3))
    (tmp_path / "first.rsf").rename("renamed.rsf")
    (tmp_path / "old.txt").write_text("lambda=2")
    (tmp_path / "link.rsf").symlink_to("in.rsf")
    before = contents(tmp_path)
    result = demo(command, check=False)
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    assert line.startswith("sfdemo: ")
    assert cause in line
    assert contents(tmp_path) == before


def test_a_failure_after_the_last_sample_still_leaves_a_pipe_short(demo):
    assert demo("< in.rsf demo then=fail | cat > out.rsf", check=False).returncode == 1
    with pytest.raises(InputError, match="truncated"):
        io.read("out.rsf")


def test_a_closed_pipe_ends_it_silently(demo, tmp_path):
    before = contents(tmp_path)
    result = demo("< in.rsf demo noise=n.rsf | head -c 10 > /dev/null", check=False)
    assert (result.returncode, result.stderr) == (141, "")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("number", "then"),
    [
        *product([signal.SIGINT, signal.SIGTERM], ["workers", "busy", "scratch"]),
        (signal.SIGXCPU, "busy"),
        (signal.SIGUSR1, "scratch"),
        (signal.SIGUSR2, "scratch"),
    ],
)
def test_a_signal_does_not_wait_for_the_work(script, data, tmp_path, number, then):
    before = contents(tmp_path)
    with (tmp_path / "in.rsf").open() as source, (tmp_path / "out.rsf").open("w") as sink:
        process = subprocess.Popen(
            [*script, f"then={then}", "noise=n.rsf", "text=t.txt"],
            stdin=source,
            stdout=sink,
            stderr=subprocess.PIPE,
            # A test run in the background inherits an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        assert process.stderr.readline() == b"sfdemo: busy\n"
        process.send_signal(number)
        assert process.communicate(timeout=20)[1] == b""
    finally:
        process.kill()
    assert process.returncode in (-number, 128 + number)
    assert contents(tmp_path) == before


def test_a_closed_pipe_does_not_let_an_older_side_output_pass_for_new(demo, tmp_path):
    io.write("old.rsf", np.ones(3))
    before = contents(tmp_path)
    result = demo("< in.rsf demo noise=old.rsf sparse=n.rsf | head -c 10 > /dev/null", check=False)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 141
    assert "noise=old.rsf is from an earlier run" in line
    assert contents(tmp_path) == before


def test_a_side_output_is_refused_in_a_piece_of_sfomp(demo, tmp_path):
    piece = "mv in.rsf sfompAb12Cd; demo {} < sfompAb12Cd > sfompEf34Gh"
    result = demo(piece.format("noise=n.rsf"), check=False)
    assert result.returncode == 1
    assert "sfomp joins only stdout, so noise=n.rsf" in result.stderr
    assert not (tmp_path / "n.rsf").exists()
    demo("< sfompAb12Cd demo noise=n.rsf > out.rsf")

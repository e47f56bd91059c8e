"""A program as its user meets it in a shell."""

import os
import pty
import subprocess

import numpy as np
import pytest

from rsfrank import io
from rsfrank.cli import Param, Program


def test_a_pipeline_carries_the_header_and_records_the_settings(demo, data):
    result = demo("< in.rsf demo lambda=2 | demo lambda=3 title='a n2=9' noise=n.rsf > out.rsf")
    assert result.stderr == ""
    for name in ("out.rsf", "n.rsf"):
        out = io.read(name)
        np.testing.assert_array_equal(out.data, data * 2 * 3)
        assert out.axes == io.read("in.rsf").axes
        assert (out.header["survey"], out.header["in"]) == ("North Sea", f"./{name}@")
        assert (out.header["sfdemo.lambda"], out.header["sfdemo.pause"]) == ("3", "0")
        assert float(out.header["sfdemo.chosen"]) == 0.1 + 0.2


def test_an_output_is_a_par_file_that_makes_it_again(demo, tmp_path):
    demo("< in.rsf demo lambda=0.123456789 noise=n.rsf > out.rsf; rm n.rsf")
    demo("< in.rsf demo par=out.rsf > again.rsf")
    assert (tmp_path / "again.rsf@").read_bytes() == (tmp_path / "out.rsf@").read_bytes()
    assert not (tmp_path / "n.rsf").exists()


@pytest.mark.parametrize("command", ["demo", ": | demo", "< in.rsf demo --help", "demo <&-"])
def test_run_bare_it_prints_its_manual(demo, command):
    page = demo(command).stdout
    for part in ("Scale the data.", "lambda=1 [at least 0]", "the factor", "sfdemo lambda=2 >"):
        assert part in page


def test_run_bare_with_data_it_runs(demo, data):
    demo("< in.rsf demo | (sleep 0.3; cat) | demo > out.rsf")
    np.testing.assert_array_equal(io.read("out.rsf").data, data)


def test_a_program_without_stdin_runs_when_given_arguments(data):
    def run(call):
        call.output("to", axes=[io.Axis(2, 0.5)], keys={"rank": 3}).write([7, 8])

    params = [Param("to", "output", None, "the file")]
    assert Program("sfmake", "Make.", run=run, params=params, stdin=False).main(["to=a.rsf"]) == 0
    made = io.read("a.rsf")
    assert (made.data.tolist(), made.axes[0].d, made.header["rank"]) == ([7, 8], 0.5, "3")


@pytest.mark.parametrize(
    ("words", "binary"),
    [
        ("--out=x.bin", "x.bin"),
        ("out=y.bin --out=x.bin", "y.bin"),
        ("out=stdout", "stdin"),
        ("datapath=pre_", "pre_out.rsf@"),
        ("--out=x.bin | cat", "stdin"),
    ],
)
def test_where_the_binary_goes(demo, data, words, binary):
    demo(f"< in.rsf demo {words} > out.rsf")
    assert io.read("out.rsf").header["in"] == binary
    np.testing.assert_array_equal(io.read("out.rsf").data, data)


def test_a_dry_run_writes_only_the_header_of_stdout(demo, tmp_path):
    result = demo("< in.rsf demo --dryrun=y typo=1 noise=n.rsf text=t.txt then=fail > out.rsf")
    assert result.stderr == ""
    assert io.Header((tmp_path / "out.rsf").read_text()).axes() == io.read("in.rsf").axes
    assert {file.name for file in tmp_path.iterdir()} == {
        "in.rsf",
        "in.rsf@",
        "out.rsf",
        "out.rsf@",
    }
    assert (tmp_path / "out.rsf@").stat().st_size == 0


def test_foreign_text_in_the_c_locale_from_a_read_only_folder(demo, data, tmp_path):
    label = 'label2="Größe"\n'.encode("latin-1")
    with (tmp_path / "in.rsf").open("ab") as header:
        header.write(label)
    demo(
        "mkdir old; mv in.rsf* old; chmod a-w old/* old; "
        "< old/in.rsf demo title=时间 时=1 noise='é n.rsf' > out.rsf; chmod u+w old",
        env={"LC_ALL": "C"},
    )
    assert label in (tmp_path / "out.rsf").read_bytes()
    assert io.read("é n.rsf").header["sfdemo.title"] == "时间"
    np.testing.assert_array_equal(io.read("out.rsf").data, data)


def test_devices_are_written_directly(demo):
    assert (
        demo("< in.rsf demo noise=/dev/null sparse=/dev/null text=/dev/stderr > /dev/null").stderr
        == "hello"
    )


def on_a_terminal(command, stream):
    """The status of `command`, and what it shows when `stream` and stderr are a terminal."""
    screen, terminal = pty.openpty()
    with open("in.rsf") as source:  # noqa: PTH123
        streams = {"stdin": source, "stdout": subprocess.DEVNULL, "stderr": terminal}
        status = subprocess.run(command, **streams | {stream: terminal}, timeout=60).returncode
    os.write(terminal, b"\n")
    shown = os.read(screen, 10_000).decode()
    os.close(screen), os.close(terminal)
    return status, shown


def test_a_terminal_shows_the_time_left(script, data):
    status, shown = on_a_terminal([*script, "pause=0.4"], "stderr")
    assert status == 0
    assert " left" in shown


@pytest.mark.parametrize(("stream", "cure"), [("stdin", "< in.rsf"), ("stdout", "> out.rsf")])
def test_a_terminal_is_not_taken_for_data(script, data, stream, cure):
    status, shown = on_a_terminal([*script, "lambda=2"], stream)
    assert status == 1
    assert cure in shown

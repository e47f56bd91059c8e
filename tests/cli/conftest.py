import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

from rsfrank import io


@pytest.fixture
def script():
    """The command line of the demonstration program."""
    return [sys.executable, str(Path(__file__).with_name("sfdemo.py"))]


@pytest.fixture
def data(tmp_path, monkeypatch):
    """The samples of in.rsf in the scratch folder, which are more than a pipe holds."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DATAPATH", "./")
    samples = np.random.default_rng(0).random((4, 50_000), np.float32)
    io.write("in.rsf", samples, d1=0.004, o2=1234567.891, survey="North Sea")
    return samples


@pytest.fixture
def demo(shell, script, data):
    """As `shell`, with the command `demo`."""
    function = f'demo() {{ {shlex.join(script)} "$@"; }}; '
    return lambda command, **options: shell(function + command, **options)

import os
from pathlib import Path

import pytest


@pytest.fixture
def sh(shell, tmp_path, monkeypatch):
    """As `shell`, set up as Madagascar's env.sh does. Returns what the command prints."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DATAPATH", "./")
    root = Path(os.environ["RSFROOT"])
    packages = [file.parent for file in root.glob("lib/**/m8r.py")]
    setup = {"PYTHONPATH": os.pathsep.join(map(str, packages)), "OMP_NUM_THREADS": "2"}

    def run(command):
        return shell(f'set -e; PATH="$PATH:$RSFROOT/bin"; {command}', env=setup).stdout

    return run


@pytest.fixture
def cube(sh):
    """Makes in.rsf: one noisy dipping event, by Madagascar."""
    sh(
        "sfspike n1=64 n2=12 n3=10 k1=20 p2=1 p3=1 | sfbandpass fhi=60 > clean.rsf;"
        "< clean.rsf sfnoise seed=1 var=0.005 > in.rsf"
    )

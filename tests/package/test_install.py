"""Installing as users do. Each install goes to a folder of its own, and borrows our NumPy."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from rsfrank import programs

ROOT = Path(__file__).resolve().parents[2]
PIP = f"'{sys.executable}' -m pip install --quiet --no-deps --no-build-isolation --target site"
USE = """
export PYTHONPATH=$PWD/site PATH=$PWD/site/bin:$PATH
sfrrsynth model=quiaro > model.rsf
< model.rsf sfrrnoise snr=0 | sfdrr rank=3 verb=y | sfrrsnr ref=model.rsf
"""


@pytest.fixture
def source(tmp_path):
    """The project's own files, without anything that was built here."""
    folder = tmp_path / "source"
    built = shutil.ignore_patterns("*.so", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT / "user", folder / "user", ignore=built)
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", "CITATION.cff"):
        shutil.copy(ROOT / name, folder)
    return folder


def assert_works(shell, tmp_path, solver):
    result = shell(USE)
    assert solver in result.stderr
    assert float(result.stdout) > 12
    commands = {path.name for path in (tmp_path / "site/bin").iterdir()}
    assert commands == {f"sf{name}" for name in programs.names()}
    assert (tmp_path / "site/rsfrank/proj/report.css").exists()


def test_a_wheel_built_from_the_sdist(source, shell, tmp_path):
    shell(f"'{sys.executable}' -m build --no-isolation --outdir dist source && {PIP} dist/*.whl")
    assert_works(shell, tmp_path, "C kernel")


def test_a_git_url_on_a_machine_without_a_compiler(source, shell, tmp_path):
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "-m", "Add the project"]):
        subprocess.run(["git", *arguments], cwd=source, check=True, capture_output=True)
    shell(f"CC=no-such-compiler {PIP} 'git+{source.as_uri()}'")
    assert_works(shell, tmp_path, "NumPy twin")

"""Fixtures for the whole suite."""

import os
import subprocess
import sysconfig
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("madagascar") and not os.environ.get("RSFROOT"):
        pytest.skip("RSFROOT is not set, so there is no Madagascar to test against")


@pytest.fixture(scope="session")
def shared():
    """The reference material beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the reference data folder ../shared is absent")
    return folder


@pytest.fixture
def shell(tmp_path):
    """Runs a bash command in a scratch folder, as a user would, with our programs on the PATH."""

    def run(command, *, check=True, env=None, cwd=None):
        path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
        # What the user has fetched must not change a test.
        settings = {
            "DATAPATH": "./",
            "RSFRANK_CACHE": str(tmp_path / "cache"),
            "RSFRANK_MIRROR": "",
        }
        result = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=cwd or tmp_path,
            env={**os.environ, "PATH": path, **settings, **(env or {})},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=600,
        )
        assert not check or result.returncode == 0, f"{command}\n{result.stderr}"
        return result

    return run

"""Real Dask schedulers and workers, on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from distributed import Client

import rsfrank
from reference import planes, with_noise
from rsfrank.engine import cluster

DT = 0.004
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(folder, *arguments, **env):
    process = subprocess.Popen(
        [sys.executable, "-m", "dask", *arguments, *LOOPBACK],
        cwd=folder,
        env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)} | env,
        stderr=subprocess.DEVNULL,
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def worker(folder, address, **env):
    return dask(folder, "worker", address, "--nthreads", "1", "--no-nanny", **env)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def scheduler(tmp_path):
    """A client of a scheduler that has no workers yet, and whose file is scheduler.json."""
    file = tmp_path / "scheduler.json"
    with dask(tmp_path, "scheduler", "--port", "0", "--scheduler-file", str(file)) as process:
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        with Client(json.loads(file.read_text())["address"], timeout=5) as client:
            client.process = process
            yield client


@pytest.fixture
def noisy(tmp_path):
    data = with_noise(planes((70, 24)), 0)
    rsfrank.io.write(tmp_path / "noisy.rsf", data, d1=DT)
    return data


def test_every_way_of_naming_a_cluster_gives_the_local_result(scheduler, noisy, shell, tmp_path):
    address = scheduler.scheduler.address
    with worker(tmp_path, address):
        scheduler.wait_for_workers(1)
        for where in (address, "scheduler.json", "local"):
            result = shell(f"< noisy.rsf sfdrr scheduler={where} noise=n.rsf > out.rsf")
            assert result.stderr == ""
            found = [rsfrank.io.read(tmp_path / name).data for name in ("out.rsf", "n.rsf")]
            np.testing.assert_array_equal(found, rsfrank.drr(noisy, DT, noise=True))

        options = {"mask": noisy[..., 0] < 0.2, "robust": True, "niter": 2, "ranks": True}
        remote = rsfrank.autorank(noisy, DT, scheduler=scheduler, **options)
        for found, expected in zip(remote, rsfrank.autorank(noisy, DT, **options), strict=True):
            np.testing.assert_array_equal(found, expected)


def test_a_local_cluster_runs_from_a_bare_script_and_leaves_nothing(noisy, shell, tmp_path):
    (tmp_path / "scratch").mkdir()
    call = "rsfrank.drr(rsfrank.io.read('noisy.rsf'), scheduler='local', threads=1)"
    (tmp_path / "script.py").write_text(f"import rsfrank\nprint({call}.shape)")
    result = shell(f"TMPDIR=$PWD/scratch '{sys.executable}' script.py")
    assert (result.stdout, result.stderr) == (f"{noisy.shape}\n", "")
    assert not list((tmp_path / "scratch").iterdir())


def test_a_worker_killed_mid_run_changes_nothing(scheduler, noisy, tmp_path, monkeypatch):
    address = scheduler.scheduler.address
    data = np.stack([noisy] * 12)
    with worker(tmp_path, address) as doomed, worker(tmp_path, address):
        scheduler.wait_for_workers(2)
        result, calls = cluster.Cluster._result, []

        def result_then_kill(self, future):
            calls.append(future)
            if len(calls) == 3:
                doomed.kill()
            return result(self, future)

        monkeypatch.setattr(cluster.Cluster, "_result", result_then_kill)
        found = rsfrank.odrr(data, DT, scheduler=scheduler)
        assert len(calls) > 10
        assert len(scheduler.nthreads()) == 1
    np.testing.assert_array_equal(found, rsfrank.odrr(data, DT))


def test_a_worker_with_another_version_is_named(scheduler, noisy, shell, tmp_path):
    other = tmp_path / "elsewhere" / "rsfrank"
    other.mkdir(parents=True)
    (other / "__init__.py").touch()
    (other / "version.py").write_text("VERSION = '0.0.1'")
    with worker(tmp_path, scheduler.scheduler.address, PYTHONPATH=str(other.parent)):
        scheduler.wait_for_workers(1)
        result = shell("< noisy.rsf sfdrr scheduler=scheduler.json > out.rsf", check=False)
    [line] = result.stderr.splitlines()
    assert result.returncode == 1
    assert f"has rsfrank 0.0.1 but this is {rsfrank.__version__}" in line


def test_a_cluster_without_workers_is_an_error(scheduler, noisy, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.3)
    with pytest.raises(rsfrank.InputError, match="no workers"):
        rsfrank.drr(noisy, DT, scheduler=scheduler)


def test_an_unreachable_scheduler_is_one_line(noisy, shell, tmp_path):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        for where, cause in ((address, "no Dask scheduler answers"), ("no.json", "scheduler file")):
            result = shell(f"< noisy.rsf sfdrr scheduler={where} > out.rsf", check=False)
            [line] = result.stderr.splitlines()
            assert result.returncode == 1
            assert cause in line
    assert not Path(tmp_path / "out.rsf@").exists()

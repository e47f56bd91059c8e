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
from distributed import Client, LocalCluster

import rsfrank
from reference import planes, with_noise
from rsfrank.engine.running import cluster
from rsfrank.engine.running.schedule import in_order
from rsfrank.methods.drr import Drr

DT = 0.004
TLS = "DASK_DISTRIBUTED__COMM__TLS__"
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

        for source, route in (
            ("< noisy.rsf", "read the file"),
            ("sfrrnoise < noisy.rsf |", "travel"),
        ):
            assert route in shell(f"{source} sfdrr scheduler={address} verb=y > out.rsf").stderr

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


def test_a_slow_task_and_a_slow_download_are_waited_for(scheduler, tmp_path):
    class SlowToSend:
        def __reduce__(self):
            time.sleep(2.5)
            return str, ("arrived",)

    def slow():
        time.sleep(1.2)
        return SlowToSend()

    with worker(tmp_path, scheduler.scheduler.address):
        scheduler.wait_for_workers(1)
        with cluster.connect(scheduler, None) as remote:
            assert remote._is_direct
            assert remote.submit(slow).result() == "arrived"


def test_a_worker_that_joins_late_is_given_work(scheduler, tmp_path):
    def meet():
        """Returns once six tasks run together, which the first worker's share cannot."""
        (tmp_path / f"{os.urandom(8).hex()}.started").touch()
        deadline = time.monotonic() + 120
        while len(list(tmp_path.glob("*.started"))) < 6 and time.monotonic() < deadline:
            time.sleep(0.02)
        return len(list(tmp_path.glob("*.started")))

    address = scheduler.scheduler.address
    with worker(tmp_path, address):
        scheduler.wait_for_workers(1)
        with cluster.connect(scheduler, None) as remote:
            assert remote.in_flight(100) < 6
            starts = ((number, remote.submit(meet)) for number in range(8))
            with dask(tmp_path, "worker", address, "--nthreads", "8", "--no-nanny"):
                results = list(in_order(starts, lambda: remote.in_flight(100)))
    assert [number for number, _ in results] == list(range(8))
    assert min(count for _, count in results) >= 6


def test_an_adaptive_cluster_is_woken_and_waited_for(noisy, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.1)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    options |= {"scheduler_kwargs": {"dashboard": False}, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=0, **options) as manager:
        manager.adapt(minimum=0, maximum=1, wait_count=100)
        with pytest.warns(UserWarning, match="waiting for its cluster manager"):
            found = rsfrank.drr(noisy, DT, scheduler=manager.scheduler_address)
    np.testing.assert_array_equal(found, rsfrank.drr(noisy, DT))


def test_a_local_cluster_replaces_its_only_worker(noisy, tmp_path):
    class DiesOnce(Drr):
        def weights(self, parts):
            if not (tmp_path / "died").exists():
                (tmp_path / "died").touch()
                os._exit(1)
            return super().weights(parts)

    found = rsfrank.denoise(noisy, DT, method=DiesOnce(), scheduler="local", threads=1)
    assert (tmp_path / "died").exists()
    np.testing.assert_array_equal(found, rsfrank.drr(noisy, DT))


@pytest.mark.parametrize(
    ("setting", "cause"),
    [("", "needs certificates"), (f"{TLS}CA_FILE=no.pem {TLS}CLIENT__CERT=no.pem", "TLS files")],
)
def test_tls_without_its_settings_is_one_line(noisy, shell, setting, cause):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tls://127.0.0.1:{unanswered.getsockname()[1]}"
        result = shell(f"{setting} sfdrr scheduler={address} < noisy.rsf > out.rsf", check=False)
    [line] = result.stderr.splitlines()
    assert result.returncode == 1
    assert cause in line


def test_a_cluster_without_workers_is_an_error(scheduler, noisy, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.3)
    with pytest.raises(rsfrank.InputError, match="no workers"):
        rsfrank.drr(noisy, DT, scheduler=scheduler)
    wait_until(lambda: not scheduler.who_has())  # No task is left behind.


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


def test_local_workers_import_nothing_from_the_working_directory(shell, tmp_path):
    for name in ("signal", "dask"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('imported')")
    rsfrank.io.write(tmp_path / "in.rsf", planes((12,)), d1=DT)
    assert not shell("< in.rsf sfdrr scheduler=local threads=1 > out.rsf").stderr

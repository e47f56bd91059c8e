"""A Dask cluster on this machine, for `scheduler=local`."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from rsfrank.errors import InputError

LOOPBACK = "127.0.0.1"
WATCH_SECONDS = 0.5
# As `python -m dask`, which would first look for every module in the working directory.
WORKER = "import sys; sys.path[:] = {!a}; import runpy; runpy.run_module('dask', {{}}, '__main__')"

# The scheduler shares our process and has no dashboard, so it need not measure itself.
UNWATCHED = {
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.worker.profile.enabled": False,
}


@contextmanager
def local_cluster(workers: int) -> Iterator[str]:
    """Gives the scheduler's address, once all the workers have joined it.

    We start the workers as commands. Dask's own way would run the user's script again in each,
    and would wait for busy ones when a signal asks us to stop. We also replace any that die.
    """
    import dask
    from distributed import LocalCluster

    with ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        stack.enter_context(dask.config.set({"temporary-directory": scratch} | UNWATCHED))
        cluster = LocalCluster(
            n_workers=0,
            processes=False,
            protocol="tcp",
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
        )
        stack.enter_context(cluster)
        command = [
            sys.executable,
            "-c",
            WORKER.format(_worker_path()),
            "worker",
            cluster.scheduler_address,
        ]
        command += ["--host", LOOPBACK, "--dashboard-address", f"{LOOPBACK}:0", "--no-dashboard"]
        command += ["--nthreads", "1", "--no-nanny", "--memory-limit", "0"]
        command += ["--death-timeout", "10", "--local-directory", scratch]
        environment = os.environ | {
            "DASK_TEMPORARY_DIRECTORY": scratch,
            "OPENBLAS_NUM_THREADS": "1",
            "MKL_NUM_THREADS": "1",
        }
        unused = subprocess.DEVNULL
        start = partial(
            subprocess.Popen, command, env=environment, stdin=unused, stdout=unused, stderr=unused
        )
        started: list[subprocess.Popen[Any]] = []
        stack.callback(_end, started)
        started.extend(start() for _ in range(workers))
        while len(cluster.scheduler.workers) < workers:
            if any(worker.poll() is not None for worker in started):
                raise InputError(
                    "a local Dask worker would not start; try fewer threads= or no scheduler="
                )
            time.sleep(0.05)
        stack.enter_context(_replacing_the_dead(started, start))
        yield cluster.scheduler_address


def _worker_path() -> list[str]:
    """Our own path. The user's folder comes last, since it may hold a signal.py or a random.py."""
    script = getattr(sys.modules.get("__main__"), "__file__", None) or "script"
    own = {Path.cwd(), Path(script).resolve().parent}
    folders = [Path(each).resolve() for each in sys.path]
    return [str(each) for each in sorted(folders, key=own.__contains__)]


@contextmanager
def _replacing_the_dead(
    workers: list[subprocess.Popen[Any]], start: Callable[[], subprocess.Popen[Any]]
) -> Iterator[None]:
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(WATCH_SECONDS):
            for index, worker in enumerate(workers):
                if worker.poll() is not None:
                    with suppress(OSError):  # If there is no room now, there may be next time.
                        workers[index] = start()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _end(workers: list[subprocess.Popen[Any]]) -> None:
    for worker in workers:
        worker.kill()
    for worker in workers:
        worker.wait()

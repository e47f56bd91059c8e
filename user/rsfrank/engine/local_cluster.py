"""A Dask cluster on this machine, for `scheduler=local`."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from rsfrank.errors import InputError

LOOPBACK = "127.0.0.1"


@contextmanager
def local_cluster(workers: int) -> Iterator[str]:
    """Gives the scheduler's address, once all the workers have joined it.

    We start the workers as commands. Dask's own way would run the user's script again in each,
    and would wait for busy ones when a signal asks us to stop.
    """
    import dask
    from distributed import LocalCluster

    with ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        stack.enter_context(dask.config.set({"temporary-directory": scratch}))
        cluster = LocalCluster(
            n_workers=0,
            processes=False,
            protocol="tcp",
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
        )
        stack.enter_context(cluster)
        command = [sys.executable, "-m", "dask", "worker", cluster.scheduler_address]
        command += ["--host", LOOPBACK, "--dashboard-address", f"{LOOPBACK}:0", "--no-dashboard"]
        command += ["--nthreads", "1", "--no-nanny", "--memory-limit", "0"]
        command += ["--death-timeout", "10", "--local-directory", scratch]
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(sys.path),
            "DASK_TEMPORARY_DIRECTORY": scratch,
            "OPENBLAS_NUM_THREADS": "1",
            "MKL_NUM_THREADS": "1",
        }
        unused = subprocess.DEVNULL
        started = []
        for _ in range(workers):
            started.append(
                subprocess.Popen(
                    command, env=environment, stdin=unused, stdout=unused, stderr=unused
                )
            )
            stack.callback(started[-1].wait)
            stack.callback(started[-1].kill)
        while len(cluster.scheduler.workers) < workers:
            if any(worker.poll() is not None for worker in started):
                raise InputError("a local Dask worker would not start; try `dask worker --help`")
            time.sleep(0.05)
        yield cluster.scheduler_address

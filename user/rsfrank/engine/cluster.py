"""Running blocks on a Dask cluster. Blocks travel with their tasks, so no files are shared."""

from __future__ import annotations

import logging
import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rsfrank.engine.block import Block, BlockFilter, Shares
from rsfrank.engine.budget import default_threads
from rsfrank.engine.local_cluster import local_cluster
from rsfrank.errors import InputError
from rsfrank.version import VERSION

if TYPE_CHECKING:
    from distributed import Client, Future

CONNECT_SECONDS = 5
WORKER_SECONDS = 30  # how long a cluster may be without workers


@contextmanager
def connect(scheduler: Any, threads: int | None) -> Iterator[Cluster]:
    """`scheduler` is a Dask client, an address, a scheduler file or "local"."""
    try:
        import distributed
    except ImportError:
        raise InputError("scheduler= needs Dask; install rsfrank with its cluster extra") from None

    with ExitStack() as stack:
        client = scheduler
        if not isinstance(scheduler, distributed.Client):
            stack.enter_context(_quiet())
            client = _own_client(stack, scheduler, threads)
        yield Cluster(client)


class Cluster:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.threads = self._wait_for_threads()

    def submit(
        self, block_filter: BlockFilter, wanted: frozenset[str], block: Block
    ) -> Callable[[], Shares]:
        """The scheduler keeps the task, so it can give a lost worker's block to another."""
        import cloudpickle  # unlike pickle, it can send a method that a script defines

        job = cloudpickle.dumps((block_filter, block, wanted))
        with warnings.catch_warnings(), self._reporting_loss():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self.client.submit(_portable_task(VERSION), job, pure=False)
        return partial(self._result, future)

    def _result(self, future: Future) -> Shares:
        with self._reporting_loss():
            while True:
                try:
                    result = future.result(timeout=2)
                    break
                except TimeoutError:
                    self._wait_for_threads()
        future.release()
        if isinstance(result, str):
            raise InputError(result)
        return Shares(*result)

    def _wait_for_threads(self) -> int:
        deadline = time.monotonic() + WORKER_SECONDS
        while not (threads := sum(self.client.nthreads().values())):
            if time.monotonic() > deadline:
                raise InputError(
                    f"the Dask scheduler has had no workers for {WORKER_SECONDS} s; "
                    "start some with `dask worker`"
                )
            time.sleep(0.2)
        return int(threads)

    @contextmanager
    def _reporting_loss(self) -> Iterator[None]:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        try:
            yield
        except KilledWorker:
            raise InputError(
                "Dask workers keep dying on one block; give them more memory or use smaller tiles"
            ) from None
        except Exception as error:
            if isinstance(error, (CancelledError, OSError)) or self.client.status != "running":
                raise InputError("the Dask scheduler was lost; restart it and run again") from None
            raise


def _portable_task(version: str) -> Callable[[bytes], Any]:
    """A nested function travels as code, so even a worker without rsfrank can say what is wrong."""

    def rsfrank_block(job: bytes) -> Any:
        import pickle

        try:
            from rsfrank.version import VERSION as theirs
        except ImportError:
            return f"a Dask worker has no rsfrank; install version {version} on every worker"
        if theirs != version:
            return (
                f"a Dask worker has rsfrank {theirs} but this is {version}; "
                "install the same version everywhere"
            )
        from rsfrank.engine.traces import filter_block

        return filter_block(*pickle.loads(job))

    return rsfrank_block


def _own_client(stack: ExitStack, scheduler: Any, threads: int | None) -> Client:
    from distributed import Client

    if not isinstance(scheduler, (str, os.PathLike)):
        raise InputError("scheduler= must be a Dask client, an address, a scheduler file or local")
    address: Any = os.fspath(scheduler)
    if address == "local":
        address = stack.enter_context(local_cluster(threads or default_threads()))
    elif ":" not in address or Path(address).exists():
        address = _address_in(Path(address))
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {address}; start one with `dask scheduler` "
            "or correct scheduler="
        ) from None
    stack.callback(client.close)
    return client


def _address_in(path: Path) -> str:
    import json

    try:
        return str(json.loads(path.read_bytes())["address"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"scheduler={path} is not a Dask scheduler file; give one, tcp://HOST:PORT or local"
        ) from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for failures that we report in one line."""
    logger = logging.getLogger("distributed")
    loggers = [logger, logger.getChild("client")]
    levels = [each.level for each in loggers]
    for each in loggers:
        each.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for each, level in zip(loggers, levels, strict=True):
            each.setLevel(level)

"""Running work on a Dask cluster whose workers may come and go."""

from __future__ import annotations

import asyncio
import concurrent.futures
import time
import warnings
from collections.abc import Callable, Coroutine, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from rsfrank.engine.running.client import CONNECT_SECONDS, own_client
from rsfrank.engine.running.schedule import Pending
from rsfrank.errors import InputError, warn_caller
from rsfrank.version import VERSION

if TYPE_CHECKING:
    from distributed import Client, Future

WORKER_SECONDS = 30  # how long a cluster may be without workers
LOOK_SECONDS = 1  # between counts of the workers

TASKS_PER_THREAD = 3
# An adaptive cluster grows until the tasks that wait would take it five seconds.
ADAPTIVE_TASKS_PER_THREAD = 32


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
            client = stack.enter_context(own_client(scheduler, threads))
        cluster = Cluster(client, is_local=scheduler == "local")
        stack.callback(cluster.abandon)
        cluster.greet()
        yield cluster


class Cluster:
    def __init__(self, client: Client, is_local: bool) -> None:
        self.client, self._is_local = client, is_local
        self._downloads: dict[Future, concurrent.futures.Future[Any]] = {}
        self._unfinished: set[Future] = set()
        self._submitted = self._threads = 0
        self._counted = self._last_seen = time.monotonic()
        self._has_warned = self._is_direct = False
        with self._reporting_loss():
            self._may_grow = self._is_managed()

    def greet(self) -> None:
        """A first task wakes an adaptive cluster, and shows whether we can reach the workers."""
        greeting = self._start(bool)
        self._outcome(greeting)
        self._is_direct = self._is_reachable(greeting)
        greeting.release()

    def abandon(self) -> None:
        """Takes back the tasks of a run that has failed, since the cluster may outlive it."""
        for download in self._downloads.values():
            download.cancel()
        for future in self._unfinished:
            future.release()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Pending:
        """The scheduler keeps the task, so it can give a lost worker's to another."""
        future = self._start(function, *arguments)
        return Pending(partial(self._result, future), partial(self._is_ready, future))

    def threads(self) -> int:
        """Those of all the workers, as counted a moment ago."""
        if not self._threads or time.monotonic() > self._counted + LOOK_SECONDS:
            with self._reporting_loss():
                self._threads = sum(self.client.nthreads().values())
            self._counted = time.monotonic()
            if self._threads:
                self._last_seen = self._counted
        return self._threads

    def in_flight(self, fitting: int, fitting_binds: bool = True) -> int:
        """How many tasks to keep under way, if `fitting` of them fit in our memory."""
        threads = max(self.threads(), 1)
        depth = ADAPTIVE_TASKS_PER_THREAD if self._may_grow else TASKS_PER_THREAD
        least = 1 if fitting_binds else TASKS_PER_THREAD * threads
        return max(min(depth * threads, fitting), least)

    def _start(self, function: Callable[..., Any], *arguments: Any) -> Future:
        import cloudpickle  # unlike pickle, it can send a method that a script defines

        job = cloudpickle.dumps((function, arguments))
        self._submitted += 1
        with warnings.catch_warnings(), self._reporting_loss():
            warnings.filterwarnings("ignore", "Sending large graph")
            # Results are taken in order, so the earliest task is the most urgent.
            future: Future = self.client.submit(
                _portable_task(VERSION), job, pure=False, priority=-self._submitted
            )
        self._unfinished.add(future)
        return future

    def _is_ready(self, future: Future) -> bool:
        """The download runs on Dask's own thread. Dask's timeouts would cancel it half way."""
        if future not in self._downloads:
            with self._reporting_loss():
                self._downloads[future] = self._download(future)
        if concurrent.futures.wait([self._downloads[future]], LOOK_SECONDS).done:
            return True
        self._require_workers()
        return False

    def _outcome(self, future: Future) -> Any:
        while not self._is_ready(future):
            pass
        with self._reporting_loss():
            complaint, result = self._downloads.pop(future).result()
        self._unfinished.remove(future)
        self._last_seen = time.monotonic()
        if complaint:
            raise InputError(complaint)
        return result

    def _result(self, future: Future) -> Any:
        result = self._outcome(future)
        future.release()
        return result

    def _download(self, future: Future) -> concurrent.futures.Future[Any]:
        async def gather() -> Any:
            return await self.client.gather(future, direct=self._is_direct, asynchronous=True)

        return self._in_background(gather())

    def _in_background(self, work: Coroutine[Any, Any, Any]) -> concurrent.futures.Future[Any]:
        loop: Any = self.client.loop
        return asyncio.run_coroutine_threadsafe(work, loop.asyncio_loop)

    def _is_reachable(self, finished: Future) -> bool:
        """Whether results can come straight from the workers. If not, the scheduler relays them."""
        if self.client.direct_to_workers is False:
            return False

        async def identify() -> None:
            holders = await self.client.scheduler.who_has(keys=[finished.key])
            await self.client.rpc(next(iter(holders[finished.key]))).identity()

        attempt = self._in_background(identify())
        concurrent.futures.wait([attempt], CONNECT_SECONDS / 2)
        return not attempt.cancel() and attempt.exception() is None

    def _is_managed(self) -> bool:
        """Whether a cluster manager, such as dask-jobqueue's, may yet bring workers."""
        if self._is_local:
            return False
        manager = self.client.cluster
        if manager is not None:
            return bool(getattr(manager, "_adaptive", True) or manager.plan - manager.observed)
        return bool(self.client.get_metadata(["cluster-manager-info"], default=None))

    def _require_workers(self) -> None:
        import dask

        given = dask.config.get("distributed.scheduler.no-workers-timeout", None)
        seconds = dask.utils.parse_timedelta(given) if given else WORKER_SECONDS
        if self.threads() or time.monotonic() < self._last_seen + seconds:
            return
        finding = f"the Dask scheduler has had no workers for {seconds:g} s"
        with self._reporting_loss():
            may_come = not given and (self._may_grow or self._is_managed())
        if self._is_local:
            raise InputError(f"{finding}, as ours keep dying; try fewer threads= or no scheduler=")
        if not may_come:
            raise InputError(f"{finding}; start some with `dask worker`")
        if not self._has_warned:
            self._has_warned = True
            warn_caller(UserWarning(f"{finding}; waiting for its cluster manager to bring some"))

    @contextmanager
    def _reporting_loss(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker:
            raise InputError(
                "Dask workers keep dying on one block; give them more memory or use smaller tiles"
            ) from None
        except InputError:
            raise
        except Exception as error:
            lost = (concurrent.futures.CancelledError, asyncio.TimeoutError, OSError)
            if isinstance(error, lost) or self.client.status != "running":
                raise InputError("the Dask scheduler was lost; restart it and run again") from None
            if type(error).__name__ == "NoWorkerError":  # the scheduler's own limit on waiting
                raise InputError("the Dask scheduler has no workers; start some") from None
            raise


def _portable_task(version: str) -> Callable[[bytes], tuple[str, Any]]:
    """A nested function travels as code, so even a worker without rsfrank can say what is wrong."""

    def rsfrank_block(job: bytes) -> tuple[str, Any]:
        import pickle

        try:
            from rsfrank.version import VERSION as theirs
        except ImportError:
            return f"a Dask worker has no rsfrank; install version {version} on every worker", None
        if theirs != version:
            finding = f"a Dask worker has rsfrank {theirs} but this is {version}"
            return f"{finding}; install the same version everywhere", None
        from rsfrank.engine.running.blas import one_blas_thread

        function, arguments = pickle.loads(job)
        with one_blas_thread():
            return "", function(*arguments)

    return rsfrank_block

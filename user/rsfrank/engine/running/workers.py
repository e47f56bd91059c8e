"""Running blocks on this machine's threads."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from rsfrank.engine.filtering.block import Block, BlockFilter, BlockOutput
from rsfrank.engine.filtering.traces import filter_block
from rsfrank.engine.running.blas import one_blas_thread
from rsfrank.engine.running.budget import Budget
from rsfrank.engine.running.progress import Progress
from rsfrank.engine.running.schedule import Pending
from rsfrank.linalg.solver import ParallelMap


@contextmanager
def local_workers(
    block_filter: BlockFilter,
    wanted: frozenset[str],
    budget: Budget,
    advance: Callable[[float], object],
) -> Iterator[Callable[[Block], Pending]]:
    """Gives the function that starts work on a block."""
    # A filter may say how often it uses `parallel_map` in a block, which steadies the time left.
    progress = Progress(advance, getattr(block_filter, "rounds_per_block", None))

    def work(block: Block, parallel_map: ParallelMap) -> BlockOutput:
        with progress.block(parallel_map) as counting:
            return filter_block(block_filter, block, wanted, counting)

    with ExitStack() as stack:
        stack.enter_context(one_blas_thread())
        if budget.threads == 1:
            yield lambda block: Pending(partial(work, block, map))
        else:
            team = _Team(budget.threads)
            stack.callback(team.stop)
            yield lambda block: Pending(team.pool.submit(work, block, team.parallel_map).result)


class _Team:
    """Threads take whole blocks, and those that find none help with the blocks under way."""

    def __init__(self, threads: int) -> None:
        from concurrent.futures import ThreadPoolExecutor

        self.pool, self._threads = ThreadPoolExecutor(threads), threads
        self._stopped = threading.Event()

    def parallel_map(self, work: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        """Like `map`. The caller works while it waits, so calls may nest without a deadlock."""
        from concurrent.futures import CancelledError, Future

        left: deque[tuple[Any, Future[Any]]] = deque((item, Future()) for item in items)
        results = deque(result for _, result in left)

        def do_one() -> bool:
            try:
                item, result = left.popleft()
            except IndexError:
                return False
            try:
                if self._stopped.is_set():
                    raise CancelledError
                result.set_result(work(item))
            except BaseException as error:
                result.set_exception(error)
            return True

        def help_out() -> None:
            while do_one():
                pass

        # A cancelled helper stays in the pool's queue, and must not keep the arrays alive.
        jobs = [help_out]
        count = min(self._threads, len(left)) - 1
        helpers = [self.pool.submit(lambda: jobs[0]()) for _ in range(count)]
        try:
            while results:
                while not results[0].done() and do_one():
                    pass
                yield results.popleft().result()
        finally:
            left.clear()
            for helper in helpers:
                helper.cancel()
            jobs.clear()

    def stop(self) -> None:
        self._stopped.set()
        self.pool.shutdown(wait=False, cancel_futures=True)

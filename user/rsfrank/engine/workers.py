"""Running blocks on this machine's threads."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np

from rsfrank.engine.block import Block, BlockFilter, Shares
from rsfrank.engine.budget import Budget
from rsfrank.engine.traces import filter_block

Submit = Callable[[Block], Callable[[], Shares]]
"""Starts work on a block, and returns the function that waits for its result."""


@contextmanager
def local_workers(
    block_filter: BlockFilter, wanted: frozenset[str], budget: Budget
) -> Iterator[Submit]:
    work = partial(filter_block, block_filter, wanted=wanted)
    # Once glibc has seen a large array freed, it keeps smaller ones for reuse instead of returning
    # them to the system, whose page faults would cost a tenth of the run.
    np.empty(30 * 2**20, np.uint8)
    with ExitStack() as stack:
        if any(os.environ.get(name) != "1" for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")):
            from threadpoolctl import threadpool_limits

            # Also with one thread of ours: BLAS rounds differently with another thread count.
            stack.enter_context(threadpool_limits(1))
        if budget.threads == 1:
            yield lambda block: partial(work, block)
            return

        from concurrent.futures import ThreadPoolExecutor

        pool = ThreadPoolExecutor(budget.threads)
        stack.callback(pool.shutdown, wait=False, cancel_futures=True)
        if budget.blocks < 2 * budget.threads:
            # Too few blocks to keep the threads busy, so they share each block's slices instead.
            yield lambda block: partial(work, block, spread=pool.map)
        else:
            yield lambda block: pool.submit(work, block).result

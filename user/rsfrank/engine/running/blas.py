"""Holds BLAS to one thread, since it rounds differently with another count and would fight ours."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_lock, _limit, _users = threading.Lock(), ExitStack(), 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit is the whole process's, so it lasts until the last thread that wants it is done.

    The environment cannot say whether it is needed: Dask changes that after BLAS has read it.
    """
    global _users
    with _lock:
        if not _users:
            with suppress(ImportError):  # A Madagascar user directory may lack it; see `launch`.
                from threadpoolctl import threadpool_limits

                _limit.enter_context(threadpool_limits(1))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()

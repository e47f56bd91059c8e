"""How far a run has come, in blocks and in fractions of those under way."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from rsfrank.linalg.solver import ParallelMap

FIRST_GUESS = 10  # rounds in a block, if its filter does not say and none has finished yet
SURE = 0.8  # Beyond this share of the expected rounds, the bar slows so as never to reach the end.


class Progress:
    """Counts each call that a filter makes to `parallel_map` as a round of work."""

    def __init__(self, advance: Callable[[float], object], rounds: float | None = None) -> None:
        self._advance, self._rounds = advance, rounds or FIRST_GUESS
        self._lock = threading.Lock()

    @contextmanager
    def block(self, parallel_map: ParallelMap) -> Iterator[ParallelMap]:
        """Gives a `parallel_map` that moves the bar, which has moved by one block at the end."""
        rounds = shown = 0.0

        def count(part: float) -> None:
            nonlocal rounds, shown
            with self._lock:
                rounds += part
                done = rounds / self._rounds
                if done > SURE:
                    done = 1 - (1 - SURE) ** 2 / (1 - 2 * SURE + done)
                if done > shown:
                    self._advance(done - shown)
                    shown = done

        def counting(work: Callable[[Any], Any], items: Iterable[Any]) -> Iterable[Any]:
            listed = list(items)

            def counted(item: Any) -> Any:
                result = work(item)
                count(1 / len(listed))
                return result

            return parallel_map(counted, listed)

        yield counting
        with self._lock:
            self._rounds = rounds or self._rounds
            self._advance(1 - shown)

"""Ending promptly, and tidily, on Ctrl-C, `kill`, a lost terminal or a batch system's limit."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from typing import NoReturn

_REQUESTS_TO_STOP = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
# Batch systems send these as a job nears its limits. They are fatal unless a script handles them.
_FATAL_BY_DEFAULT = (signal.SIGXCPU, signal.SIGUSR1, signal.SIGUSR2, signal.SIGALRM, signal.SIGQUIT)
_SECONDS_TO_ANSWER = 0.3
_SECONDS_TO_UNWIND = 2.0


class _Stopped(BaseException):
    """Unwinds the program, so that its `with` blocks close what they opened."""


@contextlib.contextmanager
def cleanup_on_signal(cleanup: Callable[[], None]) -> Iterator[None]:
    """Within the block, a signal to stop runs `cleanup` and ends the process.

    Python answers signals only between the main thread's steps, and unwinding may wait for busy
    workers. So a watcher ends the process if the main thread is slow at either.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = {each: signal.getsignal(each) for each in _REQUESTS_TO_STOP + _FATAL_BY_DEFAULT}
    watched = [each for each in _REQUESTS_TO_STOP if previous[each] not in (signal.SIG_IGN, None)]
    watched += [each for each in _FATAL_BY_DEFAULT if previous[each] == signal.SIG_DFL]
    answered: list[int] = []

    def stop(number: int, _frame: object) -> None:
        if answered:
            end(number)
        answered.append(number)
        raise _Stopped

    def end(number: int) -> NoReturn:
        cleanup()
        if threading.current_thread() is threading.main_thread():
            # Dying of the signal itself is what tells a shell loop or SCons to stop too.
            signal.signal(number, signal.SIG_DFL)
            os.kill(os.getpid(), number)
        os._exit(128 + number)

    def watch() -> None:
        while received := os.read(read_end, 1):
            if received[0] in watched:
                time.sleep(_SECONDS_TO_ANSWER)
                time.sleep(_SECONDS_TO_UNWIND if answered else 0)
                end(received[0])
        os.close(read_end)

    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    previous_wakeup = signal.set_wakeup_fd(write_end)
    threading.Thread(target=watch, daemon=True).start()
    try:
        for number in watched:
            signal.signal(number, stop)
        yield
    finally:
        if answered:
            end(answered[0])
        for number in watched:
            signal.signal(number, previous[number])
        signal.set_wakeup_fd(previous_wakeup)
        os.close(write_end)

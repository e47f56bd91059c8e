"""Ending at once, and tidily, on Ctrl-C, `kill` or a lost terminal."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator

_GRACE = 0.3  # Seconds that the main thread gets to answer a signal itself.


@contextlib.contextmanager
def cleanup_on_signal(cleanup: Callable[[], None]) -> Iterator[None]:
    """Within the block, a signal to stop runs `cleanup` and ends the process.

    Raising an exception instead would wait for busy worker threads. And Python answers signals
    only between the main thread's steps, so a watcher takes over if that is deep in a long SVD.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    stops = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    previous = {number: signal.getsignal(number) for number in stops}
    watched = [number for number in stops if previous[number] not in (signal.SIG_IGN, None)]

    def stop(number: int, _frame: object) -> None:
        cleanup()
        # Dying of the signal itself is what tells a shell loop or SCons to stop too.
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)
        os._exit(128 + number)  # A container's first process cannot be killed that way.

    def watch() -> None:
        while received := os.read(read_end, 1):
            if received[0] in watched:
                time.sleep(_GRACE)
                cleanup()
                os._exit(128 + received[0])
        os.close(read_end)

    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    previous_wakeup = signal.set_wakeup_fd(write_end)
    threading.Thread(target=watch, daemon=True).start()
    for number in watched:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in watched:
            signal.signal(number, previous[number])
        signal.set_wakeup_fd(previous_wakeup)
        os.close(write_end)

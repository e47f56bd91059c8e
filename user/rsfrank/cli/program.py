"""A command: its documentation, its parameter table and the function that does the work."""

import contextlib
import os
import select
import signal
import stat
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

from rsfrank.cli import arguments
from rsfrank.cli.call import STDIN, STDOUT, Call, DryRunOver
from rsfrank.cli.interface import Interface
from rsfrank.cli.manual import page
from rsfrank.cli.messages import say
from rsfrank.cli.signals import cleanup_on_signal
from rsfrank.errors import InputError
from rsfrank.version import VERSION

_TOO_BIG = ("array is too big", "Maximum allowed dimension", "Maximum allowed size")


@dataclass(frozen=True)
class Program(Interface):
    """A program in Madagascar's manner: an interface, and the function `run` that does the work.

    A script runs it with `sys.exit(PROGRAM.main())`.
    """

    _: KW_ONLY
    run: Callable[[Call], None]

    def manual(self) -> str:
        """The page that the program prints when it is run bare."""
        return page(self)

    def main(self, argv: Sequence[str] | None = None) -> int:
        """Runs with the words `argv`, by default the command line's, and returns the status."""
        status = self._status(list(sys.argv[1:] if argv is None else argv))
        if status and argv is None and sum(not each.daemon for each in threading.enumerate()) > 1:
            os._exit(status)  # Python would wait for workers whose results are no longer wanted.
        return status

    def _status(self, words: list[str]) -> int:
        try:
            if "--version" in words:
                print(f"{self.name} (rsfrank {VERSION})")
            elif {"--help", "-h"} & set(words) or not (words or (self.stdin and _has_input())):
                encoding = sys.stdout.encoding or "ascii"
                print(self.manual().encode(encoding, "replace").decode(encoding), end="")
            else:
                self._run(words)
            _flush_stdout()
        except BrokenPipeError:
            _abandon_stdout()
            return 128 + signal.SIGPIPE
        except KeyboardInterrupt:  # Once the run has begun, cleanup_on_signal handles this.
            return 128 + signal.SIGINT
        except Exception as error:
            if (explanation := _explain(error)) is None:
                raise
            say(self.name, explanation)
            with contextlib.suppress(OSError):
                _flush_stdout()
            return 1
        return 0

    def _run(self, words: Sequence[str]) -> None:
        parsed = arguments.parse(words, self.name, self.params, self.positional)
        call = Call(self, parsed)
        for message in parsed.warnings:
            call.warn(message)
        with cleanup_on_signal(call._discard), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: call.warn(str(message))
            try:
                with contextlib.suppress(DryRunOver):
                    self.run(call)
                _flush_stdout()
                call._commit()
            except BrokenPipeError:
                for output in call._stale_outputs():
                    call.warn(f"{output} is from an earlier run: the pipe closed before the end")
                raise
            finally:
                call._close()


def _has_input() -> bool:
    """Whether there are data on stdin, found without reading any of them."""
    try:
        status = os.fstat(STDIN)
    except OSError:
        return False
    if stat.S_ISREG(status.st_mode):
        return status.st_size > 0
    if stat.S_ISCHR(status.st_mode):  # Stdin is a terminal or /dev/null.
        return False
    import fcntl
    import termios

    select.select([STDIN], [], [])
    return any(fcntl.ioctl(STDIN, termios.FIONREAD, bytes(4)))


def _explain(error: Exception) -> str | None:
    """One line for the user on a failure, or None if it is a bug and needs its traceback."""
    if isinstance(error, InputError):
        return str(error)
    # NumPy raises ValueError for an array whose size cannot even be counted.
    if isinstance(error, MemoryError) or str(error).startswith(_TOO_BIG):
        detail = f" ({error})" if isinstance(error, MemoryError) and str(error) else ""
        return f"out of memory{detail}; use smaller sizes, or a window of the data"
    if isinstance(error, ModuleNotFoundError):
        package = str(error.name).partition(".")[0]
        return f"{package} is not installed; run {sys.executable} -m pip install {package}"
    if isinstance(error, OSError):
        cause = error.strerror or str(error)
        return f"{error.filename}: {cause}" if error.filename else cause
    return None


def _flush_stdout() -> None:
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        _abandon_stdout()
        raise


def _abandon_stdout() -> None:
    """Python flushes stdout once more as it exits, and would print a second complaint."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), STDOUT)

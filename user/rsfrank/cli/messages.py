"""What a program tells its user on stderr: messages and progress."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from importlib.util import find_spec

from rsfrank.io.text import one_line


def say(program: str, message: str) -> None:
    """One line on stderr, under the program's name. A closed stderr must not end the run."""
    with contextlib.suppress(OSError, ValueError):
        if sys.stderr is not None:
            print(f"{program}: {one_line(message)}", file=sys.stderr, flush=True)


@contextlib.contextmanager
def progress_bar(program: str, total: int, *, quiet: bool) -> Iterator[Callable[..., object]]:
    """Gives `advance(n=1)`, which draws the time left if stderr is a terminal."""
    is_watched = sys.stderr is not None and sys.stderr.isatty() and not quiet
    if not (is_watched and find_spec("tqdm")):
        yield lambda n=1: None
        return
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}% |{bar}| {elapsed} gone, {remaining} left"
    # Some terminals report no size, and tqdm would then draw nothing.
    columns, rows = os.get_terminal_size(sys.stderr.fileno())
    style = {"bar_format": layout, "ncols": (columns or 80) - 1, "nrows": rows or 24}
    with tqdm(total=total, desc=program, delay=1, leave=False, **style) as bar:
        yield bar.update

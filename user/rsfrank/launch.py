"""Entry points of the installed commands: `rsfrank.launch.mssa()` runs sfmssa."""

import gc
import os
from collections.abc import Callable

from rsfrank import programs


def __getattr__(name: str) -> Callable[[], int]:
    if name not in programs.names():
        raise AttributeError(f"rsfrank has no program sf{name}")

    def main() -> int:
        # Our threads split the work, so a BLAS pool would only slow the start and fight them.
        # BLAS reads these as NumPy loads, which is why the program is imported after them.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        os.environ.setdefault("MKL_NUM_THREADS", "1")
        # Imports make many objects and no garbage. Searching them would cost 5 % of a short run.
        gc.disable()
        try:
            program = programs.load(name)
        finally:
            gc.freeze()
            gc.enable()
        return program.main()

    return main

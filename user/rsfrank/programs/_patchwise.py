"""What sfrrinterp and sfrrdeblend share: the engine's parameters, and the run through it."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from rsfrank.cli import Call
from rsfrank.engine.planning.settings import Settings
from rsfrank.engine.running.budget import MEGABYTE
from rsfrank.engine.running.slab import spilling
from rsfrank.engine.running.stream import Source, open_stream
from rsfrank.errors import InputError
from rsfrank.fill.patchwise import Patchwise
from rsfrank.io import Axis, Reader
from rsfrank.programs._gaps import panels_with_gaps

HELD = 2**24  # samples; a larger input goes to a temporary file


def write_patchwise(
    call: Call, method: Patchwise, axes: Sequence[Axis], source: Callable[[], Source]
) -> None:
    """`source` is called once the output is known to fit, since it may read the whole input."""
    call.record(**method.resolved())
    sink = call.output(axes=axes)
    if call.dryrun:
        return
    if sink.binary is not None:
        _require_room(Path(sink.binary).parent, sink.size, "the output", "make it smaller")
    with (
        open_stream(method, source(), frozenset({"filtered"}), call["scheduler"]) as stream,
        call.progress(stream.budget.blocks) as advance,
    ):
        findings = stream.run({"filtered": sink.write}, call.say, advance)
    for warning in findings.warnings(axes):
        call.warn(str(warning))


def all_traces(data: Reader, settings: Settings | None = None) -> np.ndarray:
    """The input's traces, (trace, time), to be taken in any order. Missing samples are NaN."""
    settings = settings or Settings()
    shape = (data.size // data.shape[-1], data.shape[-1])
    if data.size <= HELD:
        return np.concatenate(list(panels_with_gaps(data, settings))).reshape(shape)
    _require_room(Path(tempfile.gettempdir()), data.size, "the input", "set TMPDIR elsewhere")
    with spilling(), tempfile.TemporaryFile() as file:
        for piece in panels_with_gaps(data, settings):
            file.write(piece.tobytes())
        file.flush()
        return np.memmap(file, np.float32, "r", shape=shape)


def _require_room(folder: Path, samples: int, what: str, cure: str) -> None:
    free = shutil.disk_usage(folder).free
    if 4 * samples > free:
        raise InputError(
            f"{what} is too large: it takes {4 * samples // MEGABYTE} MB, and {folder} has "
            f"{free // MEGABYTE} MB free; make room, or {cure}"
        )

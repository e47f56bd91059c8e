"""What sfrrnmo and sfrrbin share: the file of coordinates, and their memory."""

import numpy as np

from rsfrank.cli import Call, Param
from rsfrank.fill.regrid import require_positions
from rsfrank.prestack.keys import column_keys

MEMSIZE = Param("memsize", "int", None, "megabytes for data; the rest waits in TMPDIR", minimum=1)


def read_coord(call: Call, traces: int | None) -> tuple[np.ndarray, list[str]]:
    """A row for each of the `traces`, or for as many as there are, and the key of each column.

    Open stdin first: by then an earlier program of the pipeline has written the file.
    """
    file = call.input("coord")
    rows = file.size // file.axes[0].n if len(file.axes) > 1 else file.size
    is_one_row = len(file.axes) == 1 and "," in file.axes[0].label
    values = file.read(np.float64).reshape(1, -1) if is_one_row else file.read(np.float64)
    coord = require_positions(values, traces or (1 if is_one_row else rows), file.name)
    return coord, column_keys(file.axes[0].label, coord.shape[1])

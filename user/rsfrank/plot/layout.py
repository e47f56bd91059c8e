"""Which cell of a figure holds a panel of which group."""

import math
import re

from rsfrank.errors import InputError


def group_rows(count: int, layout: str | None, columns: int | None) -> list[list[int]]:
    """Rows of equal length that hold each cell's group, from 1, or 0 where the cell is empty."""
    if layout is None:
        columns = min(count, columns or math.ceil(count / math.ceil(count / 4)))
        rows = ["1" * min(columns, count - start) for start in range(0, count, columns)]
    elif not re.fullmatch(r"[1-9.]+(/[1-9.]+)*", layout):
        raise InputError(f"layout={layout} must be digits and dots in rows, as in 111/.22")
    else:
        rows = layout.split("/")
    width = max(map(len, rows))
    groups = [[int(cell) for cell in row.ljust(width, ".").replace(".", "0")] for row in rows]
    cells = sum(group > 0 for row in groups for group in row)
    if cells != count:
        raise InputError(f"layout={layout} has {cells} panels, but stdin and with= give {count}")
    return groups

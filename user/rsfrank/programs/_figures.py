"""What sfrrplot and sfrrqc share: choosing slices, and saving the figure."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from rsfrank.cli import Call, Param
from rsfrank.errors import InputError
from rsfrank.io.staging import writing
from rsfrank.plot.view import Limits

if TYPE_CHECKING:
    from rsfrank.plot.sheet import Sheet

# Matplotlib logs as it loads if it must build its font cache, or has no home folder for it.
logging.getLogger("matplotlib").setLevel(logging.ERROR)

AXES = range(1, 6)
FRAME_HELP = "sample, from 0, at which axis # is cut"
FILE_PARAMS = (
    Param("pdf", "path", None, "PDF file to write"),
    Param("png", "path", None, "PNG file to write"),
    Param("title", "string", None, "heading of the figure"),
    Param("note", "string", None, "footnote, such as which data and what noise are shown"),
)
LIMIT_PARAMS = tuple(
    Param(f"{end}{k}", "float", None, f"{word} coordinate shown on axis {k}")
    for k in AXES[:3]
    for end, word in (("min", "least"), ("max", "greatest"))
)


def limits(call: Call) -> dict[int, Limits]:
    """The zoom, by axis number."""
    return {k: (call[f"min{k}"], call[f"max{k}"]) for k in AXES[:3]}


def open_files(call: Call) -> dict[str, Path]:
    """Where to write each format asked for. A bad name shows here, before any work is done."""
    files = {name: call.output_path(name) for name in ("pdf", "png") if call[name]}
    if not files:
        raise InputError("name the picture: give pdf=FILE, png=FILE or both")
    return files


def save(call: Call, sheet: Sheet, files: dict[str, Path]) -> None:
    """Draws the sheet into the files from `open_files`."""
    for (name, path), picture in zip(files.items(), sheet.render(list(files)), strict=True):
        with writing(f"{name}={call[name]}"):
            path.write_bytes(picture)

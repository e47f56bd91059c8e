"""A table of time and velocity, as an editor, a spreadsheet or Seismic Unix saves it."""

import re

import numpy as np

from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.io import text

_COMMENT = re.compile(r"(#|%|!|//).*")
_TIME = re.compile(r"t|t0|tnmo|twtt?|.*time.*", re.IGNORECASE)
_VELOCITY = re.compile(r"v|v_?(nmo|rms|stack).*|.*vel.*", re.IGNORECASE)
_MILLISECONDS = re.compile(r"(?<![a-z/])(ms|msec|milliseconds?)(?![a-z])", re.IGNORECASE)
_LATEST_PICK = 30  # seconds; no reflection is later


def read_picks(raw: bytes, name: str, end: float) -> np.ndarray:
    """Rows of seconds and velocity. `end` is the time of the data's last sample."""
    content = text.incremental_decoder(raw[:8]).decode(raw, final=True).replace("\ufeff", "")
    lists = [re.search(rf"\b{key}=(\S+)", content) for key in ("tnmo", "vnmo")]
    if lists[0] and lists[1]:
        times, speeds = (each[1].split(",") for each in lists if each)
        if len(times) != len(speeds):
            raise InputError(
                f"{name} has {len(times)} times and {len(speeds)} velocities; pair them"
            )
        content = "\n".join(map(" ".join, zip(times, speeds, strict=True)))
    heading, rows = _rows(content, name)
    picks = rows[:, _columns(heading, rows.shape[1], name)]
    last = picks[:, 0].max()
    if last > max(_LATEST_PICK, 10 * end) or (_names_milliseconds(heading) and last > 10 * end):
        picks[:, 0] /= 1000
        if not _names_milliseconds(heading):
            warn_caller(DataWarning(f"{name} has times up to {last:g}, which are taken as ms"))
    return picks


def _names_milliseconds(heading: str) -> bool:
    # After "velocity", ms is m/s in a name that may hold no slash.
    return any(_MILLISECONDS.search(each) for each in _names(heading) if not _is(_VELOCITY, each))


def _rows(content: str, name: str) -> tuple[str, np.ndarray]:
    """The last line of words before the numbers, and the numbers."""
    heading, rows = "", list[list[float]]()
    for number, line in enumerate(content.splitlines(), 1):
        words = _words(_COMMENT.sub("", line))
        values = [value for word in words if (value := text.to_float(word)) is not None]
        if values and len(values) == len(words) == len(rows[0] if rows else words):
            rows.append(values)
        elif words and (rows or (text.to_float(words[0]) is not None and len(words) == 2)):
            raise InputError(
                f"line {number} of {name} is '{text.shown(line.strip())}'; give each line a time "
                "and a velocity, as in 0.5 1800"
            )
        elif not rows and re.search("[A-Za-z]", line):
            heading = line.lstrip("#%!/ \t")
    if not rows:
        raise InputError(f"{name} has no numbers; give lines of time and velocity, as in 0.5 1800")
    return heading, np.array(rows)


def _words(line: str) -> list[str]:
    """A comma between digits is a decimal point if something else parts the columns."""
    line = line.replace('"', " ").strip()
    parts = re.split(r"[;|\s]+", line.strip(";|"))
    if len(parts) > 1 and all(re.fullmatch(r"[-+]?\d+(,\d+)?", part) for part in parts):
        return [part.replace(",", ".") for part in parts]
    return [word for word in re.split(r"[,;|\s]+", line) if word]


def _names(heading: str) -> list[str]:
    """The columns' names, each with its unit."""
    if re.search(r"[,;|\t]", heading):
        return [each.strip(' "') for each in re.split(r"[,;|\t]", heading)]
    return re.findall(r"[^\s(\[]+(?:\s*[(\[].*?[)\]])?", heading)


def _is(pattern: re.Pattern[str], name: str) -> bool:
    return bool(pattern.fullmatch(re.sub(r"\s*[(\[].*|[_ ](ms|s)$", "", name)))


def _columns(heading: str, count: int, name: str) -> list[int]:
    """Where time and velocity are: as the heading says, or else in that order."""
    names = _names(heading)
    found = [[k for k, each in enumerate(names) if _is(kind, each)] for kind in (_TIME, _VELOCITY)]
    if len(names) == count and all(len(each) == 1 for each in found) and found[0] != found[1]:
        return [found[0][0], found[1][0]]
    if count != 2:
        raise InputError(
            f"{name} has {count} numbers on a line; give two, time and velocity, or an RSF file "
            "for velocities that change along the line"
        )
    return [0, 1]

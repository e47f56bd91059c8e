"""A table of time and velocity, as an editor, a spreadsheet or Seismic Unix saves it."""

import re
import unicodedata

import numpy as np

from rsfrank.errors import DataWarning, InputError, warn_caller
from rsfrank.io import text

_COMMENT = re.compile(r"(#|%|!|//).*")
_TIME = re.compile(r"t|t0|tnmo|twtt?|.*time.*", re.IGNORECASE)
_VELOCITY = re.compile(r"v|v_?(nmo|rms|stack).*|.*vel.*", re.IGNORECASE)
_MILLISECONDS = re.compile(r"(?<![a-z/])(ms|msec|milliseconds?)(?![a-z])", re.IGNORECASE)
_FAILED_CELL = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?)")
_NO_NUMBER = re.compile(r"[-+]?(nan|inf|infinity|n/?a|null|none|\?|-)|\S*\d\S*", re.IGNORECASE)
_INTERVAL = re.compile(r"\b(v_?int|int(erval)?[ _.]*vel)", re.IGNORECASE)
_DEPTH = re.compile(r"z|tvd|.*depth.*", re.IGNORECASE)
_LATEST_PICK = 30  # seconds; no reflection is later


def read_picks(raw: bytes, name: str, end: float) -> np.ndarray:
    """Rows of seconds and velocity. `end` is the time of the data's last sample."""
    content = text.incremental_decoder(raw[:8]).decode(raw, final=True).replace("\ufeff", "")
    content = _FAILED_CELL.sub("nan", unicodedata.normalize("NFKC", content))
    lists = [re.search(rf"\b{key}=(\S+)", content) for key in ("tnmo", "vnmo")]
    if lists[0] and lists[1]:
        times, speeds = (each[1].split(",") for each in lists if each)
        if len(times) != len(speeds):
            raise InputError(
                f"{name} has {len(times)} times and {len(speeds)} velocities; pair them"
            )
        content = "\n".join(map(" ".join, zip(times, speeds, strict=True)))
    heading, rows = _rows(content, name)
    _require_rms_in_time(heading, name)
    picks = rows[:, _columns(heading, rows.shape[1], name)]
    last = picks[:, 0].max()
    if last > max(_LATEST_PICK, 10 * end) or (_names_milliseconds(heading) and last > 10 * end):
        picks[:, 0] /= 1000
        if not _names_milliseconds(heading):
            warn_caller(DataWarning(f"{name} has times up to {last:g}, which are taken as ms"))
    return picks


def _require_rms_in_time(heading: str, name: str) -> None:
    times, speeds = _named(heading)
    if speeds and not times and any(_is(_DEPTH, each) for each in _names(heading)):
        raise InputError(f"{name} has velocities against depth; give RMS ones against two-way time")
    if _INTERVAL.search(heading) and not re.search("rms|nmo|stack", heading, re.IGNORECASE):
        raise InputError(f"{name} has interval velocities; give RMS or stacking ones")


def _names_milliseconds(heading: str) -> bool:
    # After "velocity", ms is m/s in a name that may hold no slash.
    return any(_MILLISECONDS.search(each) for each in _names(heading) if not _is(_VELOCITY, each))


def _rows(content: str, name: str) -> tuple[str, np.ndarray]:
    """The last line of words before the numbers, and the numbers."""
    heading, rows = "", list[list[float]]()
    for number, line in enumerate(content.splitlines(), 1):
        words = _words(_COMMENT.sub("", line))
        if (columns := _named_columns(heading)) and len(_names(heading)) > (
            used := max(columns) + 1
        ):
            is_remark = len(words) > used and text.to_float(words[used]) is None
            words = words[:used] if is_remark else words
        values = [value for word in words if (value := text.to_float(word)) is not None]
        if values and len(values) == len(words) == len(rows[0] if rows else words):
            rows.append(values)
        elif words and (rows or _is_spoilt_row(words, bool(columns))):
            raise InputError(
                f"line {number} of {name} is '{text.shown(line.strip())}'; give each line a time "
                "and a velocity, as in 0.5 1800, with no mark between thousands"
            )
        elif not rows and re.search("[A-Za-z]", line):
            heading = line.lstrip("#%!/ \t")
    if not rows:
        raise InputError(f"{name} has no numbers; give lines of time and velocity, as in 0.5 1800")
    return heading, np.array(rows)


def _is_spoilt_row(words: list[str], follows_names: bool) -> bool:
    """Tells a first pick with a bad number from a title, so that it is not passed over."""
    is_number = [text.to_float(word) is not None for word in words]
    if follows_names and is_number[-1]:
        return True
    return len(words) == 2 and (is_number[0] or (is_number[1] and _is(_NO_NUMBER, words[0])))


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


def _named(heading: str) -> list[list[int]]:
    """The columns that are named as times, and those named as velocities."""
    names = _names(heading)
    return [[k for k, each in enumerate(names) if _is(kind, each)] for kind in (_TIME, _VELOCITY)]


def _named_columns(heading: str) -> list[int]:
    """The columns of time and velocity, if the heading leaves no doubt."""
    times, speeds = _named(heading)
    return times + speeds if len(times) == len(speeds) == 1 and times != speeds else []


def _columns(heading: str, count: int, name: str) -> list[int]:
    """Where time and velocity are: as the heading says, or else in that order."""
    columns = _named_columns(heading)
    if columns and max(columns) < count <= len(_names(heading)):
        return columns
    if count != 2:
        raise InputError(
            f"{name} has {count} numbers on a line; give two, time and velocity, with no mark "
            "between thousands, or an RSF file for velocities that change along the line"
        )
    return [0, 1]

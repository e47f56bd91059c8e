"""The block that a program appends to a header.

Settings are recorded as `sfmssa.rank=3`. The prefix keeps a parameter such as `n1` or `mask`
from being taken for a property of the data, by us or by any later program.
"""

import os
import pwd
import re
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from rsfrank.errors import InputError
from rsfrank.io import text
from rsfrank.io.header import MAX_AXES, Axis, Header
from rsfrank.params.words import spell
from rsfrank.version import VERSION

# Madagascar reads a header in lines of 4096 bytes, and a character may take four.
_LONGEST_VALUE = 960
_ESCAPED = re.compile('[\x00-\x1f\x7f\x85\u2028\u2029\ufeff"=]|%(?=[0-9A-F]{2}|u[0-9A-F]{4})')


def block(program: str, settings: Mapping[str, object], keys: Mapping[str, object]) -> str:
    """Who ran what and when, then the settings, then the keys that describe the new data."""
    try:
        user = pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        user = ""
    folder = "/".join(Path.cwd().parts[1:][-3:])
    fields = [f"rsfrank-{VERSION}", program, f"{folder}:", f"{user}@{os.uname().nodename}"]
    title = "\t".join(re.sub('["=]', "_", text.one_line(field)) for field in fields)
    lines = [f"{title}\t{time.ctime()}", ""]
    for key, value in settings.items():
        if value is not None and (isinstance(value, str) or spell(value)):
            lines += _setting_lines(f"{program}.{key}", value)
    lines += [f"\t{_checked(key)}={_word(key, value)}" for key, value in keys.items()]
    return "\n".join(lines) + "\n\n"


def _checked(key: str) -> str:
    if not re.fullmatch(r'[^\s"=\x00-\x1f]{1,100}', key):
        raise InputError(f"'{text.shown(key)}' cannot be a header key; use letters and digits")
    return key


def _word(key: str, value: object) -> str:
    spelled = spell(value)
    if len(spelled) > _LONGEST_VALUE:
        raise InputError(f"{key}= is too long for a header; keep it to {_LONGEST_VALUE} characters")
    # Madagascar reads a quoted number as zero.
    is_numeric = all(text.to_float(item) is not None for item in spelled.split(","))
    is_plain = (is_numeric or spelled in ("y", "n")) and not re.search(r"[^!-~]", spelled)
    return spelled if is_plain else text.quote(spelled)


def _setting_lines(key: str, value: object) -> list[str]:
    """Escapes make a setting exact and inert; a long one goes on in lines `key+=`."""

    def escape(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"%{code:02X}" if code < 256 else f"%u{code:04X}"

    spelled = _ESCAPED.sub(escape, spell(value))
    if re.fullmatch(r"[\w.,+/-]{1,200}", spelled, re.ASCII):
        return [f"\t{key}={spelled}"]
    starts = range(0, len(spelled) or 1, _LONGEST_VALUE)
    return [f'\t{key}{"+" * (i > 0)}="{spelled[i : i + _LONGEST_VALUE]}"' for i in starts]


def recorded_settings(history: str, program: str) -> dict[str, str] | None:
    """The settings of the last run of `program` in a header, or None if it never ran."""
    blocks = re.split(r"^rsfrank-\S+\t(\S+)\t.*$", history, flags=re.MULTILINE)
    runs = [body for name, body in zip(blocks[1::2], blocks[2::2], strict=True) if name == program]
    if not runs:
        return None
    settings: dict[str, str] = {}
    for word, value in text.assignments(runs[-1]):
        if word.startswith(f"{program}."):
            key = word.removeprefix(f"{program}.").removesuffix("+")
            settings[key] = settings.get(key, "") + value if word.endswith("+") else value
    escaped = re.compile("%([0-9A-F]{2})|%u(2028|2029|FEFF)")
    return {
        key: escaped.sub(lambda match: chr(int(match[1] or match[2], 16)), value)
        for key, value in settings.items()
    }


def axis_keys(axes: Sequence[Axis], inherited: Header) -> dict[str, object]:
    """The keys that turn the axes of `inherited` into `axes`.

    Every n# is written, since Madagascar's programs disagree about a gap. An unchanged axis
    gets nothing more, so that a missing d1 is not passed on as d1=1.
    """
    if not 1 <= len(axes) <= MAX_AXES or min(axis.n for axis in axes) < 1:
        lengths = [axis.n for axis in axes]
        raise InputError(f"an RSF file has 1 to {MAX_AXES} axes, none empty, and not {lengths}")
    keys: dict[str, object] = {}
    for number, axis in enumerate(axes, 1):
        keys[f"n{number}"] = int(axis.n)
        old = inherited.axis(number)
        is_new = f"n{number}" not in inherited
        if is_new or (axis.d, axis.o) != (old.d, old.o):
            keys |= {f"d{number}": axis.d, f"o{number}": axis.o}
        if axis.label != old.label:
            keys[f"label{number}"] = axis.label
        if axis.unit != old.unit:
            keys[f"unit{number}"] = axis.unit
    # A key cannot be deleted, so an axis that has gone is set to one sample.
    last = max((n for n in range(1, MAX_AXES + 1) if f"n{n}" in inherited), default=0)
    return keys | {f"n{number}": 1 for number in range(len(axes) + 1, last + 1)}

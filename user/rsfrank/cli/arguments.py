"""From the words of a command line, and the par= files that it names, to values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rsfrank.errors import InputError
from rsfrank.io import history, text
from rsfrank.io.reader import header_bytes
from rsfrank.params import Param

# Madagascar's library reads these for every program, and its flows pass them unasked.
COMMON = (
    Param("datapath", "string", None, "prefix of the names of new binaries"),
    Param("out", "path", None, "the binary of stdout; out=stdout packs it behind the header"),
    Param("--out", "path", None, "the same as out="),
    Param("--dryrun", "bool", False, "write the header of stdout, and stop"),
)
_WITHOUT_EFFECT = ("tmpdatapath", "--readwrite")


@dataclass
class Arguments:
    """A parsed command line."""

    values: dict[str, Any] = field(default_factory=dict)
    common: dict[str, Any] = field(default_factory=dict)
    given: set[str] = field(default_factory=set)
    par_files: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def parse(
    words: Sequence[str], program: str, params: Sequence[Param], positional: str | None = None
) -> Arguments:
    """The last assignment wins. Words without `=` extend the list `positional`, if there is one."""
    result = Arguments()
    names = [param.name for param in params]
    known = [*names, *(param.name for param in COMMON), *_WITHOUT_EFFECT, "par"]
    typed: dict[str, tuple[str, str]] = {}  # Each key's text, and where it came from.
    files = []
    for word in words:
        key, equals, value = word.partition("=")
        if re.fullmatch('"[^"]*"', value):
            value = value[1:-1]
        if not equals and positional and not word.startswith("--"):
            files.append(word)
        elif not equals and word in names:
            raise InputError(f"{word} has no value; write {word}=VALUE, without spaces")
        elif not equals or not key:
            result.warnings.append(f"ignoring '{text.shown(word)}': parameters are key=value")
        elif key == "par":
            result.par_files.append(value)
            found = _read_par_file(value, program, params, result.warnings)
            typed |= {key: (item, f" (in {value})") for key, item in found.items()}
        elif key in known:
            typed[key] = (value, "")
        else:
            result.warnings.append(f"ignoring unknown {text.shown(key)}={_nearest(key, known)}")

    result.values = {param.name: _value(param, typed) for param in params}
    result.common = {p.name: p.default if p.name in names else _value(p, typed) for p in COMMON}
    result.given = set(names) & set(typed)
    if positional and files:
        result.values[positional] = (*(result.values[positional] or ()), *files)
        result.given.add(positional)
    for param in params:
        if param.required and param.name not in result.given:
            raise InputError(f"{param.name}= is required: {param.help}")
    return result


def _value(param: Param, typed: dict[str, tuple[str, str]]) -> Any:
    if param.name not in typed:
        return param.default
    value, origin = typed[param.name]
    try:
        return param.parse(value)
    except InputError as fault:
        raise InputError(f"{fault}{origin}") from None


def _nearest(key: str, known: Sequence[str]) -> str:
    import difflib

    close = difflib.get_close_matches(key.lower().lstrip("-"), known, n=1, cutoff=0.5)
    return f"; did you mean {close[0]}=?" if close else "; run with --help for the list"


def _read_par_file(
    name: str, program: str, params: Sequence[Param], warnings: list[str]
) -> dict[str, str]:
    """The keys in a par= file. An output of `program` gives the settings that made it."""
    if not name or "\0" in name:
        raise InputError("par= has no file name; give one, or leave it out")
    try:
        raw = header_bytes(Path(name))
    except OSError as error:
        raise InputError(f"cannot read par={name}: {error.strerror}") from None
    content = text.decode(raw, f"par={name}")
    if (recorded := history.recorded_settings(content, program)) is not None:
        # The side outputs of that run are results too, and are not to be overwritten unasked.
        outputs = [param.name for param in params if param.kind == "output"]
        return {key: value for key, value in recorded.items() if key not in outputs}
    found = dict(text.assignments(content))
    warnings += _surprises(name, content, found, [param.name for param in params])
    return found


def _surprises(name: str, content: str, found: dict[str, str], keys: list[str]) -> Iterator[str]:
    """Where Madagascar's grammar, which we follow, may not do what the file's author meant."""
    uncommented = re.sub(r"(?m)(^|[ \t])#.*", "", content)
    intended = dict(text.assignments(uncommented))
    for key in filter(found.__contains__, keys):
        setting = f"{key}={text.shown(found[key])} in {name}"
        if found[key] != intended.get(key):
            yield f"{setting} applies though it follows a #; write #{key}= to turn it off"
        elif re.search(rf'(?m)^[ \t]*{re.escape(key)}=[^\s"]*[ \t]+[^\s=]+(\s|$)', uncommented):
            yield f"{setting} ends at the space; put a value with spaces in double quotes"
    if not found:
        yield f"par={name} sets nothing; it should hold key=value pairs"
    if "par" in found:
        yield f"ignoring par= in {name}: par files do not nest"

"""Turns the text of a flow, such as `mssa rank=3 | rrsnr ref=${SOURCES[1]}`, into a command."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rsfrank.errors import InputError

# Quoted text is one token, so that a pipe sign or a run of spaces inside it is left alone.
_TOKEN = re.compile(
    r"""'[^']*' | "(?:\\.|[^"\\])*" | \\. | \$\{[^}]*\} | && | \|\| | \s+ | .""", re.X | re.S
)
_FILES = re.compile(r"\$\{(SOURCE|TARGET)(S?)(?:\[([-\d:]+)\])?\}|\$(SOURCE|TARGET)(S?)\b")
_JOINTS = ("|", "&&", "||", ";")
_BROKEN_PIPE = 141


@dataclass(frozen=True)
class Stage:
    """One program, the text after it, and the sign that joins it to the next stage."""

    program: str
    arguments: str
    joint: str


@dataclass(frozen=True)
class Pipeline:
    """Stages, with the quoted names of the files on standard input and output, if any."""

    stages: tuple[Stage, ...]
    stdin: str = ""
    stdout: str = ""

    def renamed(self, programs: Sequence[str]) -> Pipeline:
        """The same pipeline with another name for each stage's program."""
        pairs = zip(self.stages, programs, strict=True)
        return replace(self, stages=tuple(replace(old, program=new) for old, new in pairs))

    def text(self) -> str:
        """The command as one would type it."""
        return self._join(forgive_broken_pipes=False)

    def script(self) -> str:
        """The command for `bash -o pipefail`.

        A program that needs only the start of its input, like sfwindow, closes the pipe on the
        one before it. That is no failure.
        """
        return self._join(forgive_broken_pipes=True)

    def _join(self, forgive_broken_pipes: bool) -> str:
        words = []
        for index, stage in enumerate(self.stages):
            command = f"{stage.program} {stage.arguments}".rstrip()
            if index == 0 and self.stdin:
                command = f"< {self.stdin} {command}"
            if index == len(self.stages) - 1 and self.stdout:
                command = f"{command} > {self.stdout}"
            if stage.joint == "|" and forgive_broken_pipes:
                command = f"{{ {command} || exit $(($? == {_BROKEN_PIPE} ? 0 : $?)); }}"
            words += [command, stage.joint]
        return " ".join(words).rstrip()


def parse(flow: str, sources: Sequence[str], targets: Sequence[str]) -> tuple[Stage, ...]:
    """The stages of `flow`, with file names in place of `$SOURCE`, `${TARGETS[1]}` and the like."""
    files = {"SOURCE": sources, "TARGET": targets}
    stages = []
    text = ""
    depth = 0  # a pipe inside parentheses belongs to the shell
    for token in [*_TOKEN.findall(_name_files(flow, files)), ""]:
        if token in ("'", '"'):
            raise InputError(f"a {token} is not closed in the flow {_short(flow)}; see Quote()")
        depth += (token == "(") - (token == ")")
        if token and (depth or token not in _JOINTS):
            text += " " if token.isspace() else token
            continue
        if not text.strip():
            raise InputError(f"a program is missing in the flow {_short(flow)}")
        program = re.match(r"""(?:'[^']*'|"[^"]*"|\\.|\S)+""", text.strip())
        assert program
        stages.append(Stage(program[0], text.strip()[program.end() :].strip(), token))
        text = ""
    return tuple(stages)


def _name_files(flow: str, files: dict[str, Sequence[str]]) -> str:
    def plain(match: re.Match[str]) -> str:
        after_key = re.search(r"=\S*$", match.string[: match.start()])
        return ("," if after_key else " ").join(map(shlex.quote, _select(match, files)))

    def in_double_quotes(match: re.Match[str]) -> str:
        return re.sub(r'(["$`\\])', r"\\\1", " ".join(_select(match, files)))

    pieces = re.split(r"""('[^']*'|"(?:\\.|[^"\\])*"|\\.)""", flow, flags=re.S)
    for index, piece in enumerate(pieces):
        if index % 2 == 0:
            pieces[index] = _FILES.sub(plain, piece)
        elif piece.startswith('"'):
            pieces[index] = _FILES.sub(in_double_quotes, piece)
    return "".join(pieces)


def _select(match: re.Match[str], files: dict[str, Sequence[str]]) -> Sequence[str]:
    kind, plural, index = match[1] or match[4], match[2] or match[5], match[3]
    names = files[kind]
    try:
        if index and ":" in index:
            return names[slice(*(int(end) if end else None for end in index.split(":")))]
        return names if plural and not index else [names[int(index or 0)]]
    except (IndexError, ValueError, TypeError):
        raise InputError(
            f"{match[0]} names no file: the flow has {len(names)} {kind.lower()}(s), counted from 0"
        ) from None


def _short(flow: str) -> str:
    return repr(" ".join(flow.split()))

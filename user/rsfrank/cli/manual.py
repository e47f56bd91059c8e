"""A program's manual page, laid out as Madagascar's sfdoc does."""

import re
import textwrap

from rsfrank.cli.interface import Interface
from rsfrank.params import Param
from rsfrank.params.words import spell
from rsfrank.version import VERSION

_INDENT = "    "
_WIDTH = 96
_WIDEST = 100  # A row of a table may be as long as a line of source.
_COMMON = (
    "par=FILE reads parameters from a text file, or from the history of an earlier output. "
    "datapath=, --out= and --dryrun=y work as in Madagascar."
)


def page(program: Interface) -> str:
    """The whole page."""
    usage = [program.name, *["< in.rsf"] * program.stdin, *["> out.rsf"] * program.stdout]
    usage += [_assignment(param) for param in program.params]
    sections = {
        "NAME": _INDENT + program.name,
        "DESCRIPTION": _wrap(program.summary),
        "SYNOPSIS": _wrap(" ".join(usage)),
        "COMMENTS": textwrap.indent(comments(program), _INDENT),
        "PARAMETERS": "\n".join([*map(_entry, program.params), "", _wrap(_COMMON)]),
        "EXAMPLE": textwrap.indent(example(program), _INDENT),
        "VERSION": f"{_INDENT}rsfrank {VERSION}",
    }
    return "".join(f"{title}\n{body}\n" for title, body in sections.items() if body)


def comments(program: Interface) -> str:
    """The description, wrapped. A table or a list, and any paragraph that fits, keeps its lines."""
    paragraphs = textwrap.dedent(program.description).strip().split("\n\n")
    return "\n\n".join(map(_paragraph, paragraphs))


def _paragraph(text: str) -> str:
    lines = text.split("\n")
    if re.search(r"^\s|^[-*] |^\d+\. |\w  ", text, re.MULTILINE):
        return "\n".join(line if len(line) <= _WIDEST else _wrap(line, "") for line in lines)
    return text if max(map(len, lines)) <= _WIDTH else _wrap(text, "")


def example(program: Interface) -> str:
    """The example, without the indentation of the source file."""
    return textwrap.dedent(program.example).strip()


def default_text(param: Param) -> str:
    """The default as it would be typed; empty if there is none."""
    return "" if param.default is None else spell(param.default)


def _assignment(param: Param) -> str:
    return f"{param.name}={default_text(param)}"


def _entry(param: Param) -> str:
    notes = [f"[{param.allowed}]"] * bool(param.allowed) + ["(required)"] * param.required
    heading = " ".join([f"{_INDENT}{param.kind:<7}", _assignment(param), *notes])
    return f"{heading}\n{_wrap(param.help, _INDENT * 4)}"


def _wrap(text: str, indent: str = _INDENT) -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
